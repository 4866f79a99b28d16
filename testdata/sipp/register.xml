<?xml version="1.0" encoding="UTF-8"?>
<!--
  Clause: TS 23.280 10.9.2.1, 10.9.3.1; TS 24.379 13.2.2; RFC 3261 10
  Tests: standard

  A client registers, and is sent the reporting configuration of testdata/config/lms.yaml. The messages are made up.
  docs/sipp.md says how to run this.
-->
<scenario name="register">
  <Global variables="configuration"/>

  <!-- Ana registers. -->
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
  <recv response="200" response_txn="t1">
    <action>
      <ereg search_in="hdr" header="Contact:" check_it="true" assign_to="seen"
            regexp="&lt;sip:radio@.*;expires=60"/>
    </action>
  </recv>

  <!-- The configuration names her in its info body. -->
  <label id="wait1"/>
  <nop test="configuration" next="check1"/>
  <pause milliseconds="10" next="wait1"/>
  <label id="check1"/>
  <nop>
    <action>
      <ereg search_in="var" variable="configuration" check_it="true" assign_to="seen"
            regexp="P-Asserted-Identity: &lt;sip:lms@mc.example.org&gt;"/>
      <ereg search_in="var" variable="configuration" check_it="true" assign_to="seen"
            regexp="P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt"/>
      <ereg search_in="var" variable="configuration" check_it="true" assign_to="seen"
            regexp="Accept-Contact: [*];[+]g.3gpp.icsi-ref=.*mcptt&quot;;require;explicit"/>
      <ereg search_in="var" variable="configuration" check_it="true" assign_to="seen"
            regexp="&lt;mcptt-request-uri[^&gt;]*&gt;&lt;mcpttURI&gt;sip:ana-[0-9]+@"/>
      <ereg search_in="var" variable="configuration" check_it="true" assign_to="seen"
            regexp="&lt;Configuration ConfigScope=&quot;Full&quot;"/>
      <ereg search_in="var" variable="configuration" check_it="true" assign_to="seen"
            regexp="&lt;GeographicalCoordinate/&gt;&lt;minimumIntervalLength&gt;2&lt;"/>
      <ereg search_in="var" variable="configuration" check_it="true" assign_to="seen"
            regexp="&lt;PeriodicReport TriggerId=&quot;periodic&quot;&gt;30&lt;"/>
      <ereg search_in="var" variable="configuration" check_it="true" assign_to="seen"
            regexp="&lt;TravelledDistance TriggerId=&quot;distance&quot;&gt;50&lt;"/>
      <ereg search_in="var" variable="configuration" check_it="true" assign_to="seen"
            regexp="&lt;EnterSpecificAreaType TriggerId=&quot;yard&quot;&gt;.*&lt;longitude[^&gt;]*&gt;&lt;threebytes&gt;106255&lt;.*&lt;latitude[^&gt;]*&gt;&lt;threebytes&gt;4553150&lt;"/>
      <ereg search_in="var" variable="configuration" check_it="true" assign_to="seen"
            regexp="&lt;EmergencyTriggeringCriteria&gt;&lt;PeriodicReport[^&gt;]*&gt;5&lt;"/>
      <assign assign_to="passed1" value="1"/>
    </action>
  </nop>
  <nop condexec="passed1" condexec_inverse="true">
    <action><error message="a check failed on: [$configuration]"/></action>
  </nop>

  <!-- She leaves. -->
  <send retrans="500" start_txn="t2"><![CDATA[
    REGISTER sip:mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ana-[pid]@mc.example.org>;tag=[pid]-2
    To: <sip:ana-[pid]@mc.example.org>
    Call-ID: [call_id]
    CSeq: 2 REGISTER
    P-Asserted-Identity: <sip:ana-[pid]@mc.example.org>
    Contact: <sip:radio@[local_ip]:[local_port];transport=[transport]>
    Expires: 0
    Content-Length: 0

  ]]></send>
  <recv response="200" response_txn="t2"/>

  <Reference variables="seen"/>
</scenario>
