<?xml version="1.0" encoding="UTF-8"?>
<!--
  Clause: TS 23.280 10.9.2.2, 10.9.2.3, 10.9.3.2
  Tests: profile

  An MC service server asks for a fresh position, and gets it without the UE label. SIPp plays the device too. The
  messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="request-refresh-server">
  <Global variables="request,report,everything"/>

  <!-- Ana registers, and the server holds a position of hers. -->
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
  <recv response="200" response_txn="t2"/>

  <!-- The request must not be answered from the store. -->
  <send retrans="500" start_txn="t3"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:mcs@mc.example.org>;tag=[pid]-3
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 3 MESSAGE
    P-Asserted-Identity: <sip:mcs@mc.example.org>
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/resource-lists+xml

    <resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists">
      <list><entry uri="sip:ana-[pid]@mc.example.org"/></list>
    </resource-lists>
    --part
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0"><Request RequestId="q1" refresh="true"/></location-info>
    --part--
  ]]></send>
  <recv response="200" response_txn="t3"/>

  <!-- The device is asked, under an ID of the server's. -->
  <label id="wait1"/>
  <nop test="request" next="check1"/>
  <pause milliseconds="10" next="wait1"/>
  <label id="check1"/>
  <nop>
    <action>
      <ereg search_in="var" variable="request" check_it="true" assign_to="seen"
            regexp="P-Asserted-Identity: &lt;sip:lms@mc.example.org&gt;"/>
      <ereg search_in="var" variable="request" check_it="true" assign_to="seen"
            regexp="&lt;mcptt-request-uri[^&gt;]*&gt;&lt;mcpttURI&gt;sip:ana-[0-9]+@"/>
      <ereg search_in="var" variable="request" check_it="true" assign_to="seen"
            regexp="refresh=&quot;true&quot;"/>
      <ereg search_in="var" variable="request" check_it="true" assign_to="seen,poll"
            regexp="RequestId=&quot;([^&quot;]+)&quot;"/>
      <assign assign_to="passed1" value="1"/>
    </action>
  </nop>
  <nop condexec="passed1" condexec_inverse="true">
    <action><error message="a check failed on: [$request]"/></action>
  </nop>

  <!-- It answers from somewhere else. -->
  <send retrans="500" start_txn="t4"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ana-[pid]@mc.example.org>;tag=[pid]-4
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 4 MESSAGE
    P-Asserted-Identity: <sip:ana-[pid]@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Report ReportID="[$poll]" ReportType="NonEmergency">
        <CurrentLocation>
          <CurrentCoordinate>
            <longitude type="Normal"><threebytes>107397</threebytes></longitude>
            <latitude type="Normal"><threebytes>4554024</threebytes></latitude>
          </CurrentCoordinate>
        </CurrentLocation>
        <reporter xmlns="urn:x-mcxloc:1" label="cab radio"/>
      </Report>
    </location-info>
  ]]></send>
  <recv response="200" response_txn="t4"/>

  <!-- The requester gets that position, under its own ID. -->
  <label id="wait2"/>
  <nop test="report" next="check2"/>
  <pause milliseconds="10" next="wait2"/>
  <label id="check2"/>
  <nop>
    <action>
      <ereg search_in="var" variable="report" check_it="true" assign_to="seen"
            regexp="To: &lt;sip:mcs@"/>
      <ereg search_in="var" variable="report" check_it="true" assign_to="seen"
            regexp="ReportID=&quot;q1&quot;"/>
      <ereg search_in="var" variable="report" check_it="true" assign_to="seen"
            regexp="&lt;mcptt-reporting-uri&gt;sip:ana-[0-9]+@"/>
      <ereg search_in="var" variable="report" check_it="true" assign_to="seen"
            regexp="&lt;longitude[^&gt;]*&gt;&lt;threebytes&gt;107397&lt;.*&lt;latitude[^&gt;]*&gt;&lt;threebytes&gt;4554024&lt;"/>
      <ereg search_in="var" variable="report" check_it_inverse="true" assign_to="seen"
            regexp="cab radio"/>
      <ereg search_in="var" variable="everything" check_it_inverse="true" assign_to="seen"
            regexp="&gt;106931&lt;"/>
      <assign assign_to="passed2" value="1"/>
    </action>
  </nop>
  <nop condexec="passed2" condexec_inverse="true">
    <action><error message="a check failed on: [$report]"/></action>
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
