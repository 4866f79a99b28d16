<?xml version="1.0" encoding="UTF-8"?>
<!--
  Clause: TS 23.280 10.9.2.2, 10.9.2.3, 10.9.3.10
  Tests: profile

  SIPp is the LMS of the primary system, partner.example.net, and asks for a position. It plays the device too. The
  messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="primary-request">
  <Global variables="everything,report,outcome"/>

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
        <reporter xmlns="urn:x-mcxloc:1" label="cab radio"/>
      </Report>
    </location-info>
  ]]></send>
  <recv response="200" response_txn="t1"/>

  <!-- It may not ask for a third system's user, nor for one of this system. -->
  <send retrans="500" start_txn="t2"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:lms@partner.example.net>;tag=[pid]-2
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 2 MESSAGE
    P-Asserted-Identity: <sip:lms@partner.example.net>
    Accept: application/vnd.mcxloc+xml
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Request RequestId="q1">
        <requester xmlns="urn:x-mcxloc:1" id="sip:eve@elsewhere.example.net"/>
        <targets xmlns="urn:x-mcxloc:1">
          <user id="sip:ana-[pid]@mc.example.org"/>
        </targets>
      </Request>
    </location-info>
  ]]></send>
  <recv response="403" response_txn="t2">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="only for the users of its own domain"/>
    </action>
  </recv>
  <send retrans="500" start_txn="t3"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:lms@partner.example.net>;tag=[pid]-3
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 3 MESSAGE
    P-Asserted-Identity: <sip:lms@partner.example.net>
    Accept: application/vnd.mcxloc+xml
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Request RequestId="q2">
        <requester xmlns="urn:x-mcxloc:1" id="sip:desk@mc.example.org"/>
        <targets xmlns="urn:x-mcxloc:1">
          <user id="sip:ana-[pid]@mc.example.org"/>
        </targets>
      </Request>
    </location-info>
  ]]></send>
  <recv response="403" response_txn="t3">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="only for the users of its own domain"/>
    </action>
  </recv>

  <!-- Its own desk gets Ana, but not Cleo, who does not share with it. -->
  <send retrans="500" start_txn="t4"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:lms@partner.example.net>;tag=[pid]-4
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 4 MESSAGE
    P-Asserted-Identity: <sip:lms@partner.example.net>
    Accept: application/vnd.mcxloc+xml
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Request RequestId="q3">
        <requester xmlns="urn:x-mcxloc:1" id="sip:desk-[pid]@partner.example.net"/>
        <targets xmlns="urn:x-mcxloc:1">
          <user id="sip:ana-[pid]@mc.example.org"/>
          <user id="sip:cleo@mc.example.org"/>
        </targets>
      </Request>
    </location-info>
  ]]></send>
  <recv response="200" response_txn="t4"/>
  <label id="wait1"/>
  <nop test="report" next="check1"/>
  <pause milliseconds="10" next="wait1"/>
  <label id="check1"/>
  <nop>
    <action>
      <ereg search_in="var" variable="report" check_it="true" assign_to="seen"
            regexp="To: &lt;sip:lms@partner.example.net&gt;"/>
      <ereg search_in="var" variable="report" check_it="true" assign_to="seen"
            regexp="ReportID=&quot;q3&quot;"/>
      <ereg search_in="var" variable="report" check_it="true" assign_to="seen"
            regexp="&lt;mcptt-reporting-uri&gt;sip:ana-[0-9]+@mc.example.org&lt;"/>
      <ereg search_in="var" variable="report" check_it="true" assign_to="seen"
            regexp="requester [^&gt;]*id=&quot;sip:desk-[0-9]+@partner.example.net&quot;"/>
      <ereg search_in="var" variable="report" check_it="true" assign_to="seen"
            regexp="&gt;107001&lt;"/>
      <assign assign_to="passed1" value="1"/>
    </action>
  </nop>
  <nop condexec="passed1" condexec_inverse="true">
    <action><error message="a check failed on: [$report]"/></action>
  </nop>
  <label id="wait2"/>
  <nop test="outcome" next="check2"/>
  <pause milliseconds="10" next="wait2"/>
  <label id="check2"/>
  <nop>
    <action>
      <ereg search_in="var" variable="outcome" check_it="true" assign_to="seen"
            regexp="id=&quot;q3&quot;"/>
      <ereg search_in="var" variable="outcome" check_it="true" assign_to="seen"
            regexp="&lt;status target=&quot;sip:cleo@mc.example.org&quot; result=&quot;refused&quot;"/>
      <ereg search_in="var" variable="everything" check_it="true" assign_to="seen"
            regexp="&gt;107001&lt;"/>
      <ereg search_in="var" variable="everything" check_it_inverse="true" assign_to="seen"
            regexp="&lt;CurrentLocation.*&lt;CurrentLocation"/>
      <assign assign_to="passed2" value="1"/>
    </action>
  </nop>
  <nop condexec="passed2" condexec_inverse="true">
    <action><error message="a check failed on: [$outcome]"/></action>
  </nop>

  <Reference variables="seen"/>
</scenario>
