<?xml version="1.0" encoding="UTF-8"?>
<!--
  Clause: TS 23.280 10.9.2.11, 10.9.2.12, 10.9.3.9.3
  Tests: profile

  A client and an MC service server ask what a device has stored. SIPp plays the device too. The messages are made up.
  docs/sipp.md says how to run this.
-->
<scenario name="history-status">
  <Global variables="outcome,survey,summary"/>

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

  <!-- The desk asks, and gets what the device says. -->
  <send retrans="500" start_txn="t3"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:desk@mc.example.org>;tag=[pid]-3
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 3 MESSAGE
    P-Asserted-Identity: <sip:desk@mc.example.org>
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <history-status-request xmlns="urn:x-mcxloc:1" id="s1">
      <targets><user id="sip:ana-[pid]@mc.example.org"/></targets>
    </history-status-request>
  ]]></send>
  <recv response="200" response_txn="t3"/>
  <label id="wait1"/>
  <nop test="survey" next="check1"/>
  <pause milliseconds="10" next="wait1"/>
  <label id="check1"/>
  <nop>
    <action>
      <ereg search_in="var" variable="survey" check_it="true" assign_to="seen"
            regexp="To: &lt;sip:ana-[0-9]+@mc.example.org&gt;"/>
      <ereg search_in="var" variable="survey" check_it="true" assign_to="seen,asked"
            regexp="&lt;history-status-request [^&gt;]*id=&quot;([^&quot;]+)&quot;"/>
      <assign assign_to="passed1" value="1"/>
    </action>
  </nop>
  <nop condexec="passed1" condexec_inverse="true">
    <action><error message="a check failed on: [$survey]"/></action>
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

    <history-status xmlns="urn:x-mcxloc:1" id="[$asked]" count="4"
                    oldest="2020-03-01T09:01:00Z" newest="2020-03-01T09:04:00Z">
      <reporter label="cab radio"><user id="sip:ana-[pid]@mc.example.org"/></reporter>
      <event id="distance"/>
    </history-status>
  ]]></send>
  <recv response="200" response_txn="t4"/>
  <label id="wait2"/>
  <nop test="summary" next="check2"/>
  <pause milliseconds="10" next="wait2"/>
  <label id="check2"/>
  <nop>
    <action>
      <ereg search_in="var" variable="summary" check_it="true" assign_to="seen"
            regexp="To: &lt;sip:desk@mc.example.org&gt;"/>
      <ereg search_in="var" variable="summary" check_it="true" assign_to="seen"
            regexp="id=&quot;s1&quot;"/>
      <ereg search_in="var" variable="summary" check_it="true" assign_to="seen"
            regexp="count=&quot;4&quot;"/>
      <ereg search_in="var" variable="summary" check_it="true" assign_to="seen"
            regexp="oldest=&quot;2020-03-01T09:01:00Z&quot; newest=&quot;2020-03-01T09:04:00Z&quot;"/>
      <ereg search_in="var" variable="summary" check_it="true" assign_to="seen"
            regexp="&lt;user id=&quot;sip:ana-[0-9]+@mc.example.org&quot;"/>
      <ereg search_in="var" variable="summary" check_it="true" assign_to="seen"
            regexp="&lt;event id=&quot;distance&quot;"/>
      <ereg search_in="var" variable="summary" check_it="true" assign_to="seen"
            regexp="label=&quot;cab radio&quot;"/>
      <assign assign_to="passed2" value="1"/>
    </action>
  </nop>
  <nop condexec="passed2" condexec_inverse="true">
    <action><error message="a check failed on: [$summary]"/></action>
  </nop>
  <label id="wait3"/>
  <nop test="outcome" next="check3"/>
  <pause milliseconds="10" next="wait3"/>
  <label id="check3"/>
  <nop>
    <action>
      <ereg search_in="var" variable="outcome" check_it="true" assign_to="seen"
            regexp="id=&quot;s1&quot;"/>
      <ereg search_in="var" variable="outcome" check_it_inverse="true" assign_to="seen"
            regexp="&lt;status"/>
      <assign assign_to="passed3" value="1"/>
    </action>
  </nop>
  <nop condexec="passed3" condexec_inverse="true">
    <action><error message="a check failed on: [$outcome]"/></action>
  </nop>
  <nop><action><assign assign_to="outcome" value="0"/></action></nop>

  <!-- The device is asked anew for the MC service server, which is not told the UE label. -->
  <nop>
    <action>
      <assign assign_to="survey" value="0"/>
      <assign assign_to="summary" value="0"/>
    </action>
  </nop>
  <send retrans="500" start_txn="t5"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:mcs@mc.example.org>;tag=[pid]-5
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 5 MESSAGE
    P-Asserted-Identity: <sip:mcs@mc.example.org>
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <history-status-request xmlns="urn:x-mcxloc:1" id="s2">
      <targets><user id="sip:ana-[pid]@mc.example.org"/></targets>
    </history-status-request>
  ]]></send>
  <recv response="200" response_txn="t5"/>
  <label id="wait4"/>
  <nop test="survey" next="check4"/>
  <pause milliseconds="10" next="wait4"/>
  <label id="check4"/>
  <nop>
    <action>
      <ereg search_in="var" variable="survey" check_it="true" assign_to="seen"
            regexp="To: &lt;sip:ana-[0-9]+@mc.example.org&gt;"/>
      <ereg search_in="var" variable="survey" check_it="true" assign_to="seen,asked"
            regexp="&lt;history-status-request [^&gt;]*id=&quot;([^&quot;]+)&quot;"/>
      <assign assign_to="passed4" value="1"/>
    </action>
  </nop>
  <nop condexec="passed4" condexec_inverse="true">
    <action><error message="a check failed on: [$survey]"/></action>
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

    <history-status xmlns="urn:x-mcxloc:1" id="[$asked]" count="7"
                    oldest="2020-03-01T09:01:00Z" newest="2020-03-01T09:04:00Z">
      <reporter label="cab radio"><user id="sip:ana-[pid]@mc.example.org"/></reporter>
      <event id="distance"/>
    </history-status>
  ]]></send>
  <recv response="200" response_txn="t6"/>
  <label id="wait5"/>
  <nop test="summary" next="check5"/>
  <pause milliseconds="10" next="wait5"/>
  <label id="check5"/>
  <nop>
    <action>
      <ereg search_in="var" variable="summary" check_it="true" assign_to="seen"
            regexp="To: &lt;sip:mcs@mc.example.org&gt;"/>
      <ereg search_in="var" variable="summary" check_it="true" assign_to="seen"
            regexp="id=&quot;s2&quot;"/>
      <ereg search_in="var" variable="summary" check_it="true" assign_to="seen"
            regexp="count=&quot;7&quot;"/>
      <ereg search_in="var" variable="summary" check_it="true" assign_to="seen"
            regexp="oldest=&quot;2020-03-01T09:01:00Z&quot; newest=&quot;2020-03-01T09:04:00Z&quot;"/>
      <ereg search_in="var" variable="summary" check_it="true" assign_to="seen"
            regexp="&lt;user id=&quot;sip:ana-[0-9]+@mc.example.org&quot;"/>
      <ereg search_in="var" variable="summary" check_it="true" assign_to="seen"
            regexp="&lt;event id=&quot;distance&quot;"/>
      <ereg search_in="var" variable="summary" check_it_inverse="true" assign_to="seen"
            regexp="cab radio"/>
      <assign assign_to="passed5" value="1"/>
    </action>
  </nop>
  <nop condexec="passed5" condexec_inverse="true">
    <action><error message="a check failed on: [$summary]"/></action>
  </nop>
  <label id="wait6"/>
  <nop test="outcome" next="check6"/>
  <pause milliseconds="10" next="wait6"/>
  <label id="check6"/>
  <nop>
    <action>
      <ereg search_in="var" variable="outcome" check_it="true" assign_to="seen"
            regexp="id=&quot;s2&quot;"/>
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
