<?xml version="1.0" encoding="UTF-8"?>
<!--
  Clause: TS 23.280 10.9.2.15, 10.9.2.16, 10.9.3.9.4
  Tests: profile

  A client cancels a transfer, and the server cancels its fetch. SIPp plays the device too. The messages are made up.
  docs/sipp.md says how to run this.
-->
<scenario name="history-cancel">
  <Global variables="everything,report,fetch,history,stop,stopped"/>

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

  <!-- The desk asks, and the device sends a first part. -->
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

    <history-request xmlns="urn:x-mcxloc:1" id="h1-[pid]">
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

    <history-report xmlns="urn:x-mcxloc:1" id="[$transfer]" seq="1">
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
  <label id="wait2"/>
  <nop test="report" next="check2"/>
  <pause milliseconds="10" next="wait2"/>
  <label id="check2"/>
  <nop>
    <action>
      <ereg search_in="var" variable="report" check_it="true" assign_to="seen"
            regexp="To: &lt;sip:desk@mc.example.org&gt;"/>
      <ereg search_in="var" variable="report" check_it="true" assign_to="seen"
            regexp="&lt;history-report"/>
      <ereg search_in="var" variable="report" check_it_inverse="true" assign_to="seen"
            regexp="last=&quot;true&quot;"/>
      <assign assign_to="passed2" value="1"/>
    </action>
  </nop>
  <nop condexec="passed2" condexec_inverse="true">
    <action><error message="a check failed on: [$report]"/></action>
  </nop>

  <!-- The chief cannot cancel the desk's transfer. -->
  <send retrans="500" start_txn="t5"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:chief@mc.example.org>;tag=[pid]-5
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 5 MESSAGE
    P-Asserted-Identity: <sip:chief@mc.example.org>
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <history-cancel xmlns="urn:x-mcxloc:1" id="h1-[pid]">
      <targets><user id="sip:ana-[pid]@mc.example.org"/></targets>
    </history-cancel>
  ]]></send>
  <recv response="200" response_txn="t5"/>
  <label id="wait3"/>
  <nop test="stopped" next="check3"/>
  <pause milliseconds="10" next="wait3"/>
  <label id="check3"/>
  <nop>
    <action>
      <ereg search_in="var" variable="stopped" check_it="true" assign_to="seen"
            regexp="To: &lt;sip:chief@"/>
      <ereg search_in="var" variable="stopped" check_it="true" assign_to="seen"
            regexp="result=&quot;refused&quot;"/>
      <ereg search_in="var" variable="everything" check_it_inverse="true" assign_to="seen"
            regexp="last=&quot;true&quot;"/>
      <assign assign_to="passed3" value="1"/>
    </action>
  </nop>
  <nop condexec="passed3" condexec_inverse="true">
    <action><error message="a check failed on: [$stopped]"/></action>
  </nop>

  <!-- The desk can. Its transfer ends as incomplete, before the response. -->
  <nop><action><assign assign_to="stopped" value="0"/></action></nop>
  <send retrans="500" start_txn="t6"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:desk@mc.example.org>;tag=[pid]-6
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 6 MESSAGE
    P-Asserted-Identity: <sip:desk@mc.example.org>
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <history-cancel xmlns="urn:x-mcxloc:1" id="h1-[pid]">
      <targets><user id="sip:ana-[pid]@mc.example.org"/></targets>
    </history-cancel>
  ]]></send>
  <recv response="200" response_txn="t6"/>
  <label id="wait4"/>
  <nop test="stopped" next="check4"/>
  <pause milliseconds="10" next="wait4"/>
  <label id="check4"/>
  <nop>
    <action>
      <ereg search_in="var" variable="stopped" check_it="true" assign_to="seen"
            regexp="To: &lt;sip:desk@mc.example.org&gt;"/>
      <ereg search_in="var" variable="stopped" check_it="true" assign_to="seen"
            regexp="id=&quot;h1-[0-9]+&quot;"/>
      <ereg search_in="var" variable="stopped" check_it="true" assign_to="seen"
            regexp="&lt;status target=&quot;sip:ana-[0-9]+@mc.example.org&quot; result=&quot;ok&quot;"/>
      <ereg search_in="var" variable="history" check_it="true" assign_to="seen"
            regexp="complete=&quot;false&quot;"/>
      <assign assign_to="passed4" value="1"/>
    </action>
  </nop>
  <nop condexec="passed4" condexec_inverse="true">
    <action><error message="a check failed on: [$stopped]"/></action>
  </nop>

  <!-- The device is told to stop, and says that it has. -->
  <label id="wait5"/>
  <nop test="stop" next="check5"/>
  <pause milliseconds="10" next="wait5"/>
  <label id="check5"/>
  <nop>
    <action>
      <ereg search_in="var" variable="stop" check_it="true" assign_to="seen"
            regexp="To: &lt;sip:ana-[0-9]+@mc.example.org&gt;"/>
      <ereg search_in="var" variable="stop" check_it="true" assign_to="seen,cancelledID"
            regexp="&lt;history-cancel [^&gt;]*id=&quot;([^&quot;]+)&quot;"/>
      <assign assign_to="passed5" value="1"/>
    </action>
  </nop>
  <nop condexec="passed5" condexec_inverse="true">
    <action><error message="a check failed on: [$stop]"/></action>
  </nop>
  <nop>
    <action>
      <strcmp assign_to="difference" variable="cancelledID" variable2="transfer"/>
      <test assign_to="differs" variable="difference" compare="not_equal" value="0"/>
    </action>
  </nop>
  <nop condexec="differs">
    <action><error message="the cancel is not for the fetch [$transfer]: [$stop]"/></action>
  </nop>
  <send retrans="500" start_txn="t7"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ana-[pid]@mc.example.org>;tag=[pid]-7
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 7 MESSAGE
    P-Asserted-Identity: <sip:ana-[pid]@mc.example.org>
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <history-cancel-response xmlns="urn:x-mcxloc:1" id="[$transfer]">
      <status target="sip:ana-[pid]@mc.example.org" result="ok"/>
    </history-cancel-response>
  ]]></send>
  <recv response="200" response_txn="t7"/>

  <!-- Ana leaves. -->
  <send retrans="500" start_txn="t8"><![CDATA[
    REGISTER sip:mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ana-[pid]@mc.example.org>;tag=[pid]-8
    To: <sip:ana-[pid]@mc.example.org>
    Call-ID: [call_id]
    CSeq: 8 REGISTER
    P-Asserted-Identity: <sip:ana-[pid]@mc.example.org>
    Contact: <sip:radio@[local_ip]:[local_port];transport=[transport]>
    Expires: 0
    Content-Length: 0

  ]]></send>
  <recv response="200" response_txn="t8"/>

  <Reference variables="seen"/>
</scenario>
