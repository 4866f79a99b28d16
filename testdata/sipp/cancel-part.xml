<?xml version="1.0" encoding="UTF-8"?>
<!--
  Clause: TS 23.280 10.9.2.8, 10.9.2.9, 10.9.3.7
  Tests: profile

  A subscriber cancels one of two targets, and goes on hearing of the other alone. The messages are made up.
  docs/sipp.md says how to run this.
-->
<scenario name="cancel-part">
  <Global variables="cancelled"/>

  <!-- The desk subscribes to Ana and Ben. -->
  <send retrans="500" start_txn="t1"><![CDATA[
    SUBSCRIBE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:desk@mc.example.org>;tag=[pid]-dialog
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 1 SUBSCRIBE
    P-Asserted-Identity: <sip:desk@mc.example.org>
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Accept: application/vnd.mcxloc+xml
    Expires: 60
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <subscription xmlns="urn:x-mcxloc:1" interval="0">
      <targets><user id="sip:ana-[pid]@mc.example.org"/><user id="sip:ben-[pid]@mc.example.org"/></targets>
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
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;status target=&quot;sip:ben-[0-9]+@mc.example.org&quot; result=&quot;ok&quot;"/>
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

  <!-- It cancels Ana. Its 200 may come before or after the NOTIFY, so it has another Call-ID, and SIPp discards
       the 200. -->
  <send><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:desk@mc.example.org>;tag=[pid]-2
    To: <sip:lms@mc.example.org>
    Call-ID: aside-2-[call_id]
    CSeq: 2 MESSAGE
    P-Asserted-Identity: <sip:desk@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <cancel-subscription xmlns="urn:x-mcxloc:1" id="c1">
      <targets><user id="sip:ana-[pid]@mc.example.org"/></targets>
    </cancel-subscription>
  ]]></send>
  <recv request="NOTIFY">
    <action>
      <ereg search_in="hdr" header="Subscription-State:" check_it="true" assign_to="seen"
            regexp="active"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;status target=&quot;sip:ana-[0-9]+@mc.example.org&quot; result=&quot;refused&quot;"/>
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
  <label id="wait1"/>
  <nop test="cancelled" next="check1"/>
  <pause milliseconds="10" next="wait1"/>
  <label id="check1"/>
  <nop>
    <action>
      <ereg search_in="var" variable="cancelled" check_it="true" assign_to="seen"
            regexp="id=&quot;c1&quot;"/>
      <ereg search_in="var" variable="cancelled" check_it="true" assign_to="seen"
            regexp="&lt;status target=&quot;sip:ana-[0-9]+@mc.example.org&quot; result=&quot;ok&quot;"/>
      <ereg search_in="var" variable="cancelled" check_it_inverse="true" assign_to="seen"
            regexp="sip:ben-"/>
      <assign assign_to="passed1" value="1"/>
    </action>
  </nop>
  <nop condexec="passed1" condexec_inverse="true">
    <action><error message="a check failed on: [$cancelled]"/></action>
  </nop>

  <!-- Ana reports first. Notifications keep their order, so hers would come no later than Ben's. -->
  <send retrans="500" start_txn="t3"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ana-[pid]@mc.example.org>;tag=[pid]-3
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 3 MESSAGE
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
      </Report>
    </location-info>
  ]]></send>
  <recv response="200" response_txn="t3"/>

  <!-- Ben reports. Its 200 may come before or after the NOTIFY, so it has another Call-ID, and SIPp discards the
       200. -->
  <send><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ben-[pid]@mc.example.org>;tag=[pid]-4
    To: <sip:lms@mc.example.org>
    Call-ID: aside-4-[call_id]
    CSeq: 4 MESSAGE
    P-Asserted-Identity: <sip:ben-[pid]@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Report ReportType="NonEmergency">
        <TriggerId>periodic</TriggerId>
        <CurrentLocation>
          <CurrentCoordinate>
            <longitude type="Normal"><threebytes>107397</threebytes></longitude>
            <latitude type="Normal"><threebytes>4554024</threebytes></latitude>
          </CurrentCoordinate>
        </CurrentLocation>
      </Report>
    </location-info>
  ]]></send>
  <recv request="NOTIFY">
    <action>
      <ereg search_in="hdr" header="Subscription-State:" check_it="true" assign_to="seen"
            regexp="active"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;mcptt-reporting-uri&gt;sip:ben-[0-9]+@"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;longitude[^&gt;]*&gt;&lt;threebytes&gt;107397&lt;.*&lt;latitude[^&gt;]*&gt;&lt;threebytes&gt;4554024&lt;"/>
      <ereg search_in="body" check_it_inverse="true" assign_to="seen"
            regexp="sip:ana-"/>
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

  <!-- The desk unsubscribes. -->
  <send retrans="500" start_txn="t5"><![CDATA[
    SUBSCRIBE [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:desk@mc.example.org>;tag=[pid]-dialog
    To:[$notifier]
    Call-ID: [call_id]
    CSeq: 5 SUBSCRIBE
    P-Asserted-Identity: <sip:desk@mc.example.org>
    [routes]
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Accept: application/vnd.mcxloc+xml
    Expires: 0
    Content-Length: 0

  ]]></send>
  <recv response="200" response_txn="t5"/>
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
