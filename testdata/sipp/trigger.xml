<?xml version="1.0" encoding="UTF-8"?>
<!--
  Clause: TS 23.280 10.9.2.4, 10.9.3.3, 10.9.3.7
  Tests: profile

  A client sets a trigger on another user. It reaches the device as a configuration, and the report that it causes
  comes back. A cancel removes it. The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="trigger">
  <Global variables="configuration,report,outcome,cancelled"/>

  <!-- Ana registers, and gets the default configuration. -->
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
  <label id="wait1"/>
  <nop test="configuration" next="check1"/>
  <pause milliseconds="10" next="wait1"/>
  <label id="check1"/>
  <nop>
    <action>
      <ereg search_in="var" variable="configuration" check_it="true" assign_to="seen"
            regexp="TriggerId=&quot;periodic&quot;&gt;30&lt;"/>
      <ereg search_in="var" variable="configuration" check_it_inverse="true" assign_to="seen"
            regexp="&quot;fast&quot;"/>
      <assign assign_to="passed1" value="1"/>
    </action>
  </nop>
  <nop condexec="passed1" condexec_inverse="true">
    <action><error message="a check failed on: [$configuration]"/></action>
  </nop>

  <!-- The desk asks for a report every 5 s, which is added to the default. -->
  <nop><action><assign assign_to="configuration" value="0"/></action></nop>
  <send retrans="500" start_txn="t2"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:desk@mc.example.org>;tag=[pid]-2
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 2 MESSAGE
    P-Asserted-Identity: <sip:desk@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <reporting-trigger xmlns="urn:x-mcxloc:1" id="t1">
      <targets><user id="sip:ana-[pid]@mc.example.org"/></targets>
      <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
        <Configuration>
          <TriggeringCriteria><PeriodicReport TriggerId="fast">5</PeriodicReport></TriggeringCriteria>
        </Configuration>
      </location-info>
    </reporting-trigger>
  ]]></send>
  <recv response="200" response_txn="t2"/>
  <label id="wait2"/>
  <nop test="configuration" next="check2"/>
  <pause milliseconds="10" next="wait2"/>
  <label id="check2"/>
  <nop>
    <action>
      <ereg search_in="var" variable="configuration" check_it="true" assign_to="seen"
            regexp="&lt;mcptt-request-uri[^&gt;]*&gt;&lt;mcpttURI&gt;sip:ana-[0-9]+@"/>
      <ereg search_in="var" variable="configuration" check_it="true" assign_to="seen"
            regexp="&lt;Configuration ConfigScope=&quot;Full&quot;"/>
      <ereg search_in="var" variable="configuration" check_it="true" assign_to="seen"
            regexp="&lt;PeriodicReport TriggerId=&quot;fast&quot;&gt;5&lt;"/>
      <ereg search_in="var" variable="configuration" check_it="true" assign_to="seen"
            regexp="TriggerId=&quot;periodic&quot;&gt;30&lt;"/>
      <assign assign_to="passed2" value="1"/>
    </action>
  </nop>
  <nop condexec="passed2" condexec_inverse="true">
    <action><error message="a check failed on: [$configuration]"/></action>
  </nop>
  <label id="wait3"/>
  <nop test="outcome" next="check3"/>
  <pause milliseconds="10" next="wait3"/>
  <label id="check3"/>
  <nop>
    <action>
      <ereg search_in="var" variable="outcome" check_it="true" assign_to="seen"
            regexp="id=&quot;t1&quot;"/>
      <ereg search_in="var" variable="outcome" check_it="true" assign_to="seen"
            regexp="&lt;status target=&quot;sip:ana-[0-9]+@mc.example.org&quot; result=&quot;ok&quot;"/>
      <assign assign_to="passed3" value="1"/>
    </action>
  </nop>
  <nop condexec="passed3" condexec_inverse="true">
    <action><error message="a check failed on: [$outcome]"/></action>
  </nop>

  <!-- It fires, and the desk gets the report. -->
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
        <TriggerId>fast</TriggerId>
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
  <label id="wait4"/>
  <nop test="report" next="check4"/>
  <pause milliseconds="10" next="wait4"/>
  <label id="check4"/>
  <nop>
    <action>
      <ereg search_in="var" variable="report" check_it="true" assign_to="seen"
            regexp="To: &lt;sip:desk@"/>
      <ereg search_in="var" variable="report" check_it="true" assign_to="seen"
            regexp="&lt;TriggerId&gt;fast&lt;"/>
      <ereg search_in="var" variable="report" check_it="true" assign_to="seen"
            regexp="&lt;mcptt-reporting-uri&gt;sip:ana-[0-9]+@"/>
      <ereg search_in="var" variable="report" check_it="true" assign_to="seen"
            regexp="&lt;longitude[^&gt;]*&gt;&lt;threebytes&gt;106931&lt;.*&lt;latitude[^&gt;]*&gt;&lt;threebytes&gt;4553932&lt;"/>
      <assign assign_to="passed4" value="1"/>
    </action>
  </nop>
  <nop condexec="passed4" condexec_inverse="true">
    <action><error message="a check failed on: [$report]"/></action>
  </nop>

  <!-- The desk cancels, and the default alone is left. -->
  <nop><action><assign assign_to="configuration" value="0"/></action></nop>
  <send retrans="500" start_txn="t4"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:desk@mc.example.org>;tag=[pid]-4
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 4 MESSAGE
    P-Asserted-Identity: <sip:desk@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <cancel-subscription xmlns="urn:x-mcxloc:1" id="c1">
      <targets><user id="sip:ana-[pid]@mc.example.org"/></targets>
    </cancel-subscription>
  ]]></send>
  <recv response="200" response_txn="t4"/>
  <label id="wait5"/>
  <nop test="configuration" next="check5"/>
  <pause milliseconds="10" next="wait5"/>
  <label id="check5"/>
  <nop>
    <action>
      <ereg search_in="var" variable="configuration" check_it="true" assign_to="seen"
            regexp="&lt;Configuration ConfigScope=&quot;Full&quot;"/>
      <ereg search_in="var" variable="configuration" check_it="true" assign_to="seen"
            regexp="&lt;PeriodicReport TriggerId=&quot;periodic&quot;&gt;30&lt;"/>
      <ereg search_in="var" variable="configuration" check_it_inverse="true" assign_to="seen"
            regexp="&quot;fast&quot;"/>
      <assign assign_to="passed5" value="1"/>
    </action>
  </nop>
  <nop condexec="passed5" condexec_inverse="true">
    <action><error message="a check failed on: [$configuration]"/></action>
  </nop>
  <label id="wait6"/>
  <nop test="cancelled" next="check6"/>
  <pause milliseconds="10" next="wait6"/>
  <label id="check6"/>
  <nop>
    <action>
      <ereg search_in="var" variable="cancelled" check_it="true" assign_to="seen"
            regexp="id=&quot;c1&quot;"/>
      <ereg search_in="var" variable="cancelled" check_it="true" assign_to="seen"
            regexp="&lt;status target=&quot;sip:ana-[0-9]+@mc.example.org&quot; result=&quot;ok&quot;"/>
      <assign assign_to="passed6" value="1"/>
    </action>
  </nop>
  <nop condexec="passed6" condexec_inverse="true">
    <action><error message="a check failed on: [$cancelled]"/></action>
  </nop>

  <!-- She leaves. -->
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
