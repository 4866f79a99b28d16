<?xml version="1.0" encoding="UTF-8"?>
<!--
  Clause: TS 23.280 10.9.2.5, 10.9.2.7, 10.9.3.6.1; RFC 6665
  Tests: profile

  An MC service server subscribes, and is notified without the UE label. The messages are made up. docs/sipp.md says
  how to run this.
-->
<scenario name="subscribe-server">

  <!-- Nothing is known of Ana yet. -->
  <send retrans="500" start_txn="t1"><![CDATA[
    SUBSCRIBE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:mcs@mc.example.org>;tag=[pid]-dialog
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 1 SUBSCRIBE
    P-Asserted-Identity: <sip:mcs@mc.example.org>
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Accept: application/vnd.mcxloc+xml
    Expires: 60
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <subscription xmlns="urn:x-mcxloc:1" interval="0">
      <targets><user id="sip:ana-[pid]@mc.example.org"/></targets>
    </subscription>
  ]]></send>
  <recv response="200" response_txn="t1" rrs="true">
    <action>
      <ereg search_in="hdr" header="Expires:" check_it="true" assign_to="seen"
            regexp="^ *60$"/>
      <ereg search_in="hdr" header="To:" check_it="true" assign_to="notifier"
            regexp=".*;tag=.*"/>
    </action>
  </recv>
  <recv request="NOTIFY">
    <action>
      <ereg search_in="hdr" header="Subscription-State:" check_it="true" assign_to="seen"
            regexp="active"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;status target=&quot;sip:ana-[0-9]+@mc.example.org&quot; result=&quot;ok&quot;"/>
      <ereg search_in="body" check_it_inverse="true" assign_to="seen"
            regexp="&lt;Report"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>

  <!-- She reports from a labelled device. Its 200 may come before or after the NOTIFY, so it has another Call-ID,
       and SIPp discards the 200. -->
  <send><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ana-[pid]@mc.example.org>;tag=[pid]-2
    To: <sip:lms@mc.example.org>
    Call-ID: aside-2-[call_id]
    CSeq: 2 MESSAGE
    P-Asserted-Identity: <sip:ana-[pid]@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Report ReportType="NonEmergency">
        <TriggerId>periodic</TriggerId>
        <CurrentLocation>
          <CurrentCoordinate>
            <longitude type="Normal"><threebytes>106931</threebytes></longitude>
            <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
          </CurrentCoordinate>
        </CurrentLocation>
        <reporter xmlns="urn:x-mcxloc:1" label="cab radio"/>
      </Report>
    </location-info>
  ]]></send>
  <recv request="NOTIFY">
    <action>
      <ereg search_in="hdr" header="Subscription-State:" check_it="true" assign_to="seen"
            regexp="active"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;mcptt-reporting-uri&gt;sip:ana-[0-9]+@"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;longitude[^&gt;]*&gt;&lt;threebytes&gt;106931&lt;.*&lt;latitude[^&gt;]*&gt;&lt;threebytes&gt;4553932&lt;"/>
      <ereg search_in="body" check_it_inverse="true" assign_to="seen"
            regexp="cab radio"/>
      <ereg search_in="body" check_it_inverse="true" assign_to="seen"
            regexp="subscriber="/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>

  <!-- The MC service server unsubscribes. -->
  <send retrans="500" start_txn="t3"><![CDATA[
    SUBSCRIBE [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:mcs@mc.example.org>;tag=[pid]-dialog
    To:[$notifier]
    Call-ID: [call_id]
    CSeq: 3 SUBSCRIBE
    P-Asserted-Identity: <sip:mcs@mc.example.org>
    [routes]
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Accept: application/vnd.mcxloc+xml
    Expires: 0
    Content-Length: 0

  ]]></send>
  <recv response="200" response_txn="t3"/>
  <recv request="NOTIFY">
    <action>
      <ereg search_in="hdr" header="Subscription-State:" check_it="true" assign_to="seen"
            regexp="terminated"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>

  <Reference variables="seen"/>
</scenario>
