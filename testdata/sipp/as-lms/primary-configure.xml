<?xml version="1.0" encoding="UTF-8"?>
<!--
  Clause: TS 23.280 10.9.2.17, 10.9.2.18, 10.9.3.10.5
  Tests: profile

  SIPp is the LMS of the primary system, partner.example.net, and sets and ends a temporary configuration. It plays
  the device too. The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="primary-configure">
  <Global variables="outcome,temporary,configured"/>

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

  <!-- It asks for a day, and the device is asked for the two hours that lms.yaml allows. -->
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

    <temporary-configuration xmlns="urn:x-mcxloc:1" id="t1" expires-in="86400">
      <requester id="sip:desk-[pid]@partner.example.net"/>
      <targets><user id="sip:ana-[pid]@mc.example.org"/></targets>
      <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
        <Configuration>
          <TriggeringCriteria><PeriodicReport TriggerId="aid">5</PeriodicReport></TriggeringCriteria>
        </Configuration>
      </location-info>
    </temporary-configuration>
  ]]></send>
  <recv response="200" response_txn="t3"/>
  <label id="wait1"/>
  <nop test="temporary" next="check1"/>
  <pause milliseconds="10" next="wait1"/>
  <label id="check1"/>
  <nop>
    <action>
      <ereg search_in="var" variable="temporary" check_it="true" assign_to="seen"
            regexp="To: &lt;sip:ana-[0-9]+@mc.example.org&gt;"/>
      <ereg search_in="var" variable="temporary" check_it="true" assign_to="seen"
            regexp="expires-in=&quot;7200&quot;"/>
      <ereg search_in="var" variable="temporary" check_it="true" assign_to="seen"
            regexp="&lt;requester id=&quot;sip:desk-[0-9]+@partner.example.net&quot;"/>
      <ereg search_in="var" variable="temporary" check_it="true" assign_to="seen"
            regexp="&lt;PeriodicReport TriggerId=&quot;aid&quot;&gt;5&lt;"/>
      <ereg search_in="var" variable="temporary" check_it="true" assign_to="seen,asked"
            regexp="&lt;temporary-configuration [^&gt;]*id=&quot;([^&quot;]+)&quot;"/>
      <assign assign_to="passed1" value="1"/>
    </action>
  </nop>
  <nop condexec="passed1" condexec_inverse="true">
    <action><error message="a check failed on: [$temporary]"/></action>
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

    <temporary-configuration-response xmlns="urn:x-mcxloc:1" id="[$asked]">
      <requester id="sip:desk-[pid]@partner.example.net"/>
      <reporter label="cab radio"><user id="sip:ana-[pid]@mc.example.org"/></reporter>
      <parameter name="non-emergency-triggers" status="applied"/>
      <parameter name="emergency-triggers" status="unchanged"/>
      <parameter name="expiry" status="applied"/>
    </temporary-configuration-response>
  ]]></send>
  <recv response="200" response_txn="t4"/>
  <label id="wait2"/>
  <nop test="configured" next="check2"/>
  <pause milliseconds="10" next="wait2"/>
  <label id="check2"/>
  <nop>
    <action>
      <ereg search_in="var" variable="configured" check_it="true" assign_to="seen"
            regexp="To: &lt;sip:lms@partner.example.net&gt;"/>
      <ereg search_in="var" variable="configured" check_it="true" assign_to="seen"
            regexp="id=&quot;t1&quot;"/>
      <ereg search_in="var" variable="configured" check_it="true" assign_to="seen"
            regexp="&lt;user id=&quot;sip:ana-[0-9]+@mc.example.org&quot;"/>
      <ereg search_in="var" variable="configured" check_it="true" assign_to="seen"
            regexp="name=&quot;non-emergency-triggers&quot; status=&quot;applied&quot;"/>
      <ereg search_in="var" variable="configured" check_it="true" assign_to="seen"
            regexp="name=&quot;emergency-triggers&quot; status=&quot;unchanged&quot;"/>
      <ereg search_in="var" variable="configured" check_it="true" assign_to="seen"
            regexp="name=&quot;expiry&quot; status=&quot;adjusted&quot;"/>
      <assign assign_to="passed2" value="1"/>
    </action>
  </nop>
  <nop condexec="passed2" condexec_inverse="true">
    <action><error message="a check failed on: [$configured]"/></action>
  </nop>
  <label id="wait3"/>
  <nop test="outcome" next="check3"/>
  <pause milliseconds="10" next="wait3"/>
  <label id="check3"/>
  <nop>
    <action>
      <ereg search_in="var" variable="outcome" check_it="true" assign_to="seen"
            regexp="id=&quot;t1&quot;"/>
      <ereg search_in="var" variable="outcome" check_it_inverse="true" assign_to="seen"
            regexp="&lt;status"/>
      <assign assign_to="passed3" value="1"/>
    </action>
  </nop>
  <nop condexec="passed3" condexec_inverse="true">
    <action><error message="a check failed on: [$outcome]"/></action>
  </nop>

  <!-- A request without a configuration restores the original. -->
  <nop>
    <action>
      <assign assign_to="temporary" value="0"/>
      <assign assign_to="configured" value="0"/>
      <assign assign_to="outcome" value="0"/>
    </action>
  </nop>
  <send retrans="500" start_txn="t5"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:lms@partner.example.net>;tag=[pid]-5
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 5 MESSAGE
    P-Asserted-Identity: <sip:lms@partner.example.net>
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <temporary-configuration xmlns="urn:x-mcxloc:1" id="t2">
      <requester id="sip:desk-[pid]@partner.example.net"/>
      <targets><user id="sip:ana-[pid]@mc.example.org"/></targets>
    </temporary-configuration>
  ]]></send>
  <recv response="200" response_txn="t5"/>
  <label id="wait4"/>
  <nop test="temporary" next="check4"/>
  <pause milliseconds="10" next="wait4"/>
  <label id="check4"/>
  <nop>
    <action>
      <ereg search_in="var" variable="temporary" check_it="true" assign_to="seen"
            regexp="To: &lt;sip:ana-[0-9]+@mc.example.org&gt;"/>
      <ereg search_in="var" variable="temporary" check_it_inverse="true" assign_to="seen"
            regexp="&lt;Configuration"/>
      <ereg search_in="var" variable="temporary" check_it="true" assign_to="seen,asked"
            regexp="&lt;temporary-configuration [^&gt;]*id=&quot;([^&quot;]+)&quot;"/>
      <assign assign_to="passed4" value="1"/>
    </action>
  </nop>
  <nop condexec="passed4" condexec_inverse="true">
    <action><error message="a check failed on: [$temporary]"/></action>
  </nop>
  <send retrans="500" start_txn="t6"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ana-[pid]@mc.example.org>;tag=[pid]-6
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 6 MESSAGE
    P-Asserted-Identity: <sip:ana-[pid]@mc.example.org>
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <temporary-configuration-response xmlns="urn:x-mcxloc:1" id="[$asked]">
      <requester id="sip:desk-[pid]@partner.example.net"/>
      <reporter label="cab radio"><user id="sip:ana-[pid]@mc.example.org"/></reporter>
      <parameter name="non-emergency-triggers" status="restored"/>
      <parameter name="emergency-triggers" status="unchanged"/>
      <parameter name="expiry" status="restored"/>
    </temporary-configuration-response>
  ]]></send>
  <recv response="200" response_txn="t6"/>
  <label id="wait5"/>
  <nop test="configured" next="check5"/>
  <pause milliseconds="10" next="wait5"/>
  <label id="check5"/>
  <nop>
    <action>
      <ereg search_in="var" variable="configured" check_it="true" assign_to="seen"
            regexp="id=&quot;t2&quot;"/>
      <ereg search_in="var" variable="configured" check_it="true" assign_to="seen"
            regexp="name=&quot;non-emergency-triggers&quot; status=&quot;restored&quot;"/>
      <assign assign_to="passed5" value="1"/>
    </action>
  </nop>
  <nop condexec="passed5" condexec_inverse="true">
    <action><error message="a check failed on: [$configured]"/></action>
  </nop>
  <label id="wait6"/>
  <nop test="outcome" next="check6"/>
  <pause milliseconds="10" next="wait6"/>
  <label id="check6"/>
  <nop>
    <action>
      <ereg search_in="var" variable="outcome" check_it="true" assign_to="seen"
            regexp="id=&quot;t2&quot;"/>
      <ereg search_in="var" variable="outcome" check_it_inverse="true" assign_to="seen"
            regexp="&lt;status"/>
      <assign assign_to="passed6" value="1"/>
    </action>
  </nop>
  <nop condexec="passed6" condexec_inverse="true">
    <action><error message="a check failed on: [$outcome]"/></action>
  </nop>

  <!-- Ana leaves. -->
  <send retrans="500" start_txn="t7"><![CDATA[
    REGISTER sip:mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ana-[pid]@mc.example.org>;tag=[pid]-7
    To: <sip:ana-[pid]@mc.example.org>
    Call-ID: [call_id]
    CSeq: 7 REGISTER
    P-Asserted-Identity: <sip:ana-[pid]@mc.example.org>
    Contact: <sip:radio@[local_ip]:[local_port];transport=[transport]>
    Expires: 0
    Content-Length: 0

  ]]></send>
  <recv response="200" response_txn="t7"/>

  <Reference variables="seen"/>
</scenario>
