<?xml version="1.0" encoding="UTF-8"?>
<!--
  Clause: TS 23.280 10.9.2.1, 10.9.2.2; RFC 3261 22
  Tests: standard

  A client that asserts nothing proves its password, to the server or to a proxy before it. The messages and the
  password are made up. docs/sipp.md says how to run this.
-->
<scenario name="digest">
  <Global variables="configuration"/>

  <!-- Erin is challenged, and registers. -->
  <send retrans="500" start_txn="t1"><![CDATA[
    REGISTER sip:mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:erin@mc.example.org>;tag=[pid]-1
    To: <sip:erin@mc.example.org>
    Call-ID: [call_id]
    CSeq: 1 REGISTER
    Contact: <sip:radio@[local_ip]:[local_port];transport=[transport]>
    Expires: 60
    Content-Length: 0

  ]]></send>
  <recv response="401" response_txn="t1" auth="true">
    <action>
      <ereg search_in="hdr" header="WWW-Authenticate:" check_it="true" assign_to="seen"
            regexp="Digest .*realm=&quot;mc.example.org&quot;"/>
    </action>
  </recv>
  <send retrans="500" start_txn="t2"><![CDATA[
    REGISTER sip:mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:erin@mc.example.org>;tag=[pid]-2
    To: <sip:erin@mc.example.org>
    Call-ID: [call_id]
    CSeq: 2 REGISTER
    [authentication username=erin password=made-up-erin]
    Contact: <sip:radio@[local_ip]:[local_port];transport=[transport]>
    Expires: 60
    Content-Length: 0

  ]]></send>
  <recv response="200" response_txn="t2"/>

  <!-- The configuration names her. -->
  <label id="wait1"/>
  <nop test="configuration" next="check1"/>
  <pause milliseconds="10" next="wait1"/>
  <label id="check1"/>
  <nop>
    <action>
      <ereg search_in="var" variable="configuration" check_it="true" assign_to="seen"
            regexp="&lt;mcptt-request-uri[^&gt;]*&gt;&lt;mcpttURI&gt;sip:erin@"/>
      <assign assign_to="passed1" value="1"/>
    </action>
  </nop>
  <nop condexec="passed1" condexec_inverse="true">
    <action><error message="a check failed on: [$configuration]"/></action>
  </nop>

  <!-- Her registration does not vouch for a report. A proxy challenges that with 407, and a server with 401. -->
  <send retrans="500" start_txn="t3"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:erin@mc.example.org>;tag=[pid]-3
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 3 MESSAGE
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
  <recv response="407" response_txn="t3" auth="true" optional="true" next="challenged"/>
  <recv response="401" response_txn="t3" auth="true"/>
  <label id="challenged"/>
  <send retrans="500" start_txn="t4"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:erin@mc.example.org>;tag=[pid]-4
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 4 MESSAGE
    [authentication username=erin password=made-up-erin]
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
  <recv response="200" response_txn="t4"/>

  <!-- She leaves. -->
  <send retrans="500" start_txn="t5"><![CDATA[
    REGISTER sip:mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:erin@mc.example.org>;tag=[pid]-5
    To: <sip:erin@mc.example.org>
    Call-ID: [call_id]
    CSeq: 5 REGISTER
    Contact: <sip:radio@[local_ip]:[local_port];transport=[transport]>
    Expires: 0
    Content-Length: 0

  ]]></send>
  <recv response="401" response_txn="t5" auth="true"/>
  <send retrans="500" start_txn="t6"><![CDATA[
    REGISTER sip:mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:erin@mc.example.org>;tag=[pid]-6
    To: <sip:erin@mc.example.org>
    Call-ID: [call_id]
    CSeq: 6 REGISTER
    [authentication username=erin password=made-up-erin]
    Contact: <sip:radio@[local_ip]:[local_port];transport=[transport]>
    Expires: 0
    Content-Length: 0

  ]]></send>
  <recv response="200" response_txn="t6"/>

  <Reference variables="seen"/>
</scenario>
