<?xml version="1.0" encoding="UTF-8"?>
<!--
  Clause: TS 23.280 10.9.2.5 to 10.9.2.9, 10.9.3.10
  Tests: profile

  SIPp is the LMS of the primary system, partner.example.net, and subscribes for its desk, cancels a target and
  unsubscribes. It plays the devices too. The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="primary-subscribe">
  <Global variables="cancelled"/>

  <!-- Ana reports. -->
  <send retrans="500" start_txn="t1"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ana-[pid]@mc.example.org>;tag=[pid]-1
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 1 MESSAGE
    P-Asserted-Identity: <sip:ana-[pid]@mc.example.org>
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Report ReportType="NonEmergency">
        <TriggerId>distance</TriggerId>
        <CurrentLocation>
          <CurrentCoordinate>
            <longitude type="Normal"><threebytes>107001</threebytes></longitude>
            <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
          </CurrentCoordinate>
          <anyExt><locTimestamp>2020-03-01T09:01:00Z</locTimestamp></anyExt>
        </CurrentLocation>
      </Report>
    </location-info>
  ]]></send>
  <recv response="200" response_txn="t1"/>

  <!-- The first NOTIFY holds both statuses and her position. -->
  <send retrans="500" start_txn="t2"><![CDATA[
    SUBSCRIBE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:lms@partner.example.net>;tag=[pid]-dialog
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 2 SUBSCRIBE
    P-Asserted-Identity: <sip:lms@partner.example.net>
    Contact: <sip:lms@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Accept: application/vnd.mcxloc+xml
    Expires: 60
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <subscription xmlns="urn:x-mcxloc:1" interval="0">
      <requester id="sip:desk-[pid]@partner.example.net"/>
      <targets><user id="sip:ana-[pid]@mc.example.org"/><user id="sip:ben-[pid]@mc.example.org"/></targets>
    </subscription>
  ]]></send>
  <recv response="200" response_txn="t2" rrs="true">
    <action>
      <ereg search_in="hdr" header="To:" assign_to="notifier"
            regexp=".*"/>
      <ereg search_in="hdr" header="Expires:" check_it="true" assign_to="seen"
            regexp="^ *60$"/>
    </action>
  </recv>
  <recv request="NOTIFY">
    <action>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;status target=&quot;sip:ana-[0-9]+@mc.example.org&quot; result=&quot;ok&quot;"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;status target=&quot;sip:ben-[0-9]+@mc.example.org&quot; result=&quot;ok&quot;"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&gt;107001&lt;"/>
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

  <!-- Ben reports. A request whose 200 races a NOTIFY has another Call-ID, and SIPp discards that 200. -->
  <send><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ben-[pid]@mc.example.org>;tag=[pid]-3
    To: <sip:lms@mc.example.org>
    Call-ID: aside-3-[call_id]
    CSeq: 3 MESSAGE
    P-Asserted-Identity: <sip:ben-[pid]@mc.example.org>
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Report ReportType="NonEmergency">
        <TriggerId>distance</TriggerId>
        <CurrentLocation>
          <CurrentCoordinate>
            <longitude type="Normal"><threebytes>107002</threebytes></longitude>
            <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
          </CurrentCoordinate>
          <anyExt><locTimestamp>2020-03-01T09:02:00Z</locTimestamp></anyExt>
        </CurrentLocation>
      </Report>
    </location-info>
  ]]></send>
  <recv request="NOTIFY">
    <action>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;mcptt-reporting-uri&gt;sip:ben-[0-9]+@mc.example.org&lt;"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&gt;107002&lt;"/>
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

  <!-- The primary system cancels Ben. -->
  <send><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:lms@partner.example.net>;tag=[pid]-4
    To: <sip:lms@mc.example.org>
    Call-ID: aside-4-[call_id]
    CSeq: 4 MESSAGE
    P-Asserted-Identity: <sip:lms@partner.example.net>
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <cancel-subscription xmlns="urn:x-mcxloc:1" id="c1">
      <requester id="sip:desk-[pid]@partner.example.net"/>
      <targets><user id="sip:ben-[pid]@mc.example.org"/></targets>
    </cancel-subscription>
  ]]></send>
  <recv request="NOTIFY">
    <action>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;status target=&quot;sip:ben-[0-9]+@mc.example.org&quot; result=&quot;refused&quot;"/>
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
            regexp="To: &lt;sip:lms@partner.example.net&gt;"/>
      <ereg search_in="var" variable="cancelled" check_it="true" assign_to="seen"
            regexp="id=&quot;c1&quot;"/>
      <ereg search_in="var" variable="cancelled" check_it="true" assign_to="seen"
            regexp="&lt;status target=&quot;sip:ben-[0-9]+@mc.example.org&quot; result=&quot;ok&quot;"/>
      <assign assign_to="passed1" value="1"/>
    </action>
  </nop>
  <nop condexec="passed1" condexec_inverse="true">
    <action><error message="a check failed on: [$cancelled]"/></action>
  </nop>

  <!-- Ben's report is acknowledged before Ana's is sent, so it would be notified first. -->
  <send retrans="500" start_txn="t5"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ben-[pid]@mc.example.org>;tag=[pid]-5
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 5 MESSAGE
    P-Asserted-Identity: <sip:ben-[pid]@mc.example.org>
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Report ReportType="NonEmergency">
        <TriggerId>distance</TriggerId>
        <CurrentLocation>
          <CurrentCoordinate>
            <longitude type="Normal"><threebytes>107003</threebytes></longitude>
            <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
          </CurrentCoordinate>
          <anyExt><locTimestamp>2020-03-01T09:03:00Z</locTimestamp></anyExt>
        </CurrentLocation>
      </Report>
    </location-info>
  ]]></send>
  <recv response="200" response_txn="t5"/>
  <send><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ana-[pid]@mc.example.org>;tag=[pid]-6
    To: <sip:lms@mc.example.org>
    Call-ID: aside-6-[call_id]
    CSeq: 6 MESSAGE
    P-Asserted-Identity: <sip:ana-[pid]@mc.example.org>
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Report ReportType="NonEmergency">
        <TriggerId>distance</TriggerId>
        <CurrentLocation>
          <CurrentCoordinate>
            <longitude type="Normal"><threebytes>107004</threebytes></longitude>
            <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
          </CurrentCoordinate>
          <anyExt><locTimestamp>2020-03-01T09:04:00Z</locTimestamp></anyExt>
        </CurrentLocation>
      </Report>
    </location-info>
  ]]></send>
  <recv request="NOTIFY">
    <action>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&gt;107004&lt;"/>
      <ereg search_in="body" check_it_inverse="true" assign_to="seen"
            regexp="&gt;107003&lt;"/>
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

  <!-- It unsubscribes. -->
  <send retrans="500" start_txn="t7"><![CDATA[
    SUBSCRIBE [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:lms@partner.example.net>;tag=[pid]-dialog
    To:[$notifier]
    Call-ID: [call_id]
    CSeq: 7 SUBSCRIBE
    P-Asserted-Identity: <sip:lms@partner.example.net>
    [routes]
    Contact: <sip:lms@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Accept: application/vnd.mcxloc+xml
    Expires: 0
    Content-Length: 0

  ]]></send>
  <recv response="200" response_txn="t7"/>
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
