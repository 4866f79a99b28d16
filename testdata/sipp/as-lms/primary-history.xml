<?xml version="1.0" encoding="UTF-8"?>
<!--
  Clause: TS 23.280 10.9.2.13, 10.9.2.14, 10.9.3.10
  Tests: profile

  SIPp is the LMS of the primary system, partner.example.net, and asks for a history. It plays the device too. The
  messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="primary-history">
  <Global variables="everything,fetch,history"/>

  <!-- Ana registers and reports. Each longitude here ends in the minute of its measurement. -->
  <send retrans="500" start_txn="t1"><![CDATA[
    REGISTER sip:mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ana-[pid]@mc.example.org>;tag=[pid]-1
    To: <sip:ana-[pid]@mc.example.org>
    Call-ID: [call_id]
    CSeq: 1 REGISTER
    P-Asserted-Identity: <sip:ana-[pid]@mc.example.org>
    Contact: <sip:radio@[local_ip]:[local_port];transport=[transport]>
    Expires: 60
    Content-Length: 0

  ]]></send>
  <recv response="200" response_txn="t1"/>
  <send retrans="500" start_txn="t2"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ana-[pid]@mc.example.org>;tag=[pid]-2
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 2 MESSAGE
    P-Asserted-Identity: <sip:ana-[pid]@mc.example.org>
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Report ReportType="NonEmergency">
        <TriggerId>periodic</TriggerId>
        <CurrentLocation>
          <CurrentCoordinate>
            <longitude type="Normal"><threebytes>107005</threebytes></longitude>
            <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
          </CurrentCoordinate>
          <anyExt><locTimestamp>2020-03-01T09:05:00Z</locTimestamp></anyExt>
        </CurrentLocation>
        <reporter xmlns="urn:x-mcxloc:1" label="cab radio"/>
      </Report>
    </location-info>
  ]]></send>
  <recv response="200" response_txn="t2"/>

  <!-- The device is asked for the span. -->
  <send retrans="500" start_txn="t3"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:lms@partner.example.net>;tag=[pid]-3
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 3 MESSAGE
    P-Asserted-Identity: <sip:lms@partner.example.net>
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <history-request xmlns="urn:x-mcxloc:1" id="h1-[pid]" start="2020-03-01T09:03:00Z">
      <requester id="sip:desk-[pid]@partner.example.net"/>
      <targets><user id="sip:ana-[pid]@mc.example.org"/></targets>
    </history-request>
  ]]></send>
  <recv response="200" response_txn="t3"/>
  <label id="wait1"/>
  <nop test="fetch" next="check1"/>
  <pause milliseconds="10" next="wait1"/>
  <label id="check1"/>
  <nop>
    <action>
      <ereg search_in="var" variable="fetch" check_it="true" assign_to="seen"
            regexp="To: &lt;sip:ana-[0-9]+@mc.example.org&gt;"/>
      <ereg search_in="var" variable="fetch" check_it="true" assign_to="seen"
            regexp="&lt;user id=&quot;sip:ana-[0-9]+@mc.example.org&quot;"/>
      <ereg search_in="var" variable="fetch" check_it="true" assign_to="seen,transfer"
            regexp="&lt;history-request [^&gt;]*id=&quot;([^&quot;]+)&quot;"/>
      <ereg search_in="var" variable="fetch" check_it="true" assign_to="seen"
            regexp="start=&quot;2020-03-01T09:03:00Z&quot;"/>
      <assign assign_to="passed1" value="1"/>
    </action>
  </nop>
  <nop condexec="passed1" condexec_inverse="true">
    <action><error message="a check failed on: [$fetch]"/></action>
  </nop>
  <send retrans="500" start_txn="t4"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ana-[pid]@mc.example.org>;tag=[pid]-4
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 4 MESSAGE
    P-Asserted-Identity: <sip:ana-[pid]@mc.example.org>
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <history-report xmlns="urn:x-mcxloc:1" id="[$transfer]" seq="1" last="true">
      <reporter label="cab radio"><user id="sip:ana-[pid]@mc.example.org"/></reporter>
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
    </history-report>
  ]]></send>
  <recv response="200" response_txn="t4"/>

  <!-- The primary system gets the live fix and the stored ones. -->
  <label id="wait2"/>
  <nop test="history" next="check2"/>
  <pause milliseconds="10" next="wait2"/>
  <label id="check2"/>
  <nop>
    <action>
      <ereg search_in="var" variable="history" check_it="true" assign_to="seen"
            regexp="To: &lt;sip:lms@partner.example.net&gt;"/>
      <ereg search_in="var" variable="history" check_it="true" assign_to="seen"
            regexp="&lt;history-report [^&gt;]*id=&quot;h1-[0-9]+&quot;"/>
      <ereg search_in="var" variable="history" check_it_inverse="true" assign_to="seen"
            regexp="complete=&quot;false&quot;"/>
      <ereg search_in="var" variable="everything" check_it="true" assign_to="seen"
            regexp="&gt;107005&lt;.*&gt;107004&lt;.*&gt;107003&lt;"/>
      <ereg search_in="var" variable="everything" check_it_inverse="true" assign_to="seen"
            regexp="&lt;CurrentLocation.*&lt;CurrentLocation.*&lt;CurrentLocation.*&lt;CurrentLocation"/>
      <ereg search_in="var" variable="history" check_it="true" assign_to="seen"
            regexp="&lt;requester id=&quot;sip:desk-[0-9]+@partner.example.net&quot;"/>
      <assign assign_to="passed2" value="1"/>
    </action>
  </nop>
  <nop condexec="passed2" condexec_inverse="true">
    <action><error message="a check failed on: [$everything]"/></action>
  </nop>

  <!-- Ana leaves. -->
  <send retrans="500" start_txn="t5"><![CDATA[
    REGISTER sip:mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ana-[pid]@mc.example.org>;tag=[pid]-5
    To: <sip:ana-[pid]@mc.example.org>
    Call-ID: [call_id]
    CSeq: 5 REGISTER
    P-Asserted-Identity: <sip:ana-[pid]@mc.example.org>
    Contact: <sip:radio@[local_ip]:[local_port];transport=[transport]>
    Expires: 0
    Content-Length: 0

  ]]></send>
  <recv response="200" response_txn="t5"/>

  <Reference variables="seen"/>
</scenario>
