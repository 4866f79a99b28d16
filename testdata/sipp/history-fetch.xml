<?xml version="1.0" encoding="UTF-8"?>
<!--
  Clause: TS 23.280 10.9.2.13, 10.9.2.14, 10.9.3.9.2
  Tests: profile

  A client asks for a history. SIPp is also the device that it is fetched from. The same request again causes no
  fetch. The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="history-fetch">
  <Global variables="everything,report,fetch,history"/>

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
            <longitude type="Normal"><threebytes>107003</threebytes></longitude>
            <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
          </CurrentCoordinate>
          <anyExt><locTimestamp>2020-03-01T09:03:00Z</locTimestamp></anyExt>
        </CurrentLocation>
        <reporter xmlns="urn:x-mcxloc:1" label="cab radio"/>
      </Report>
    </location-info>
  ]]></send>
  <recv response="200" response_txn="t2"/>

  <!-- The desk asks, and the server asks the device under an ID of its own. -->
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
      <ereg search_in="var" variable="fetch" check_it_inverse="true" assign_to="seen"
            regexp="id=&quot;h1-"/>
      <assign assign_to="passed1" value="1"/>
    </action>
  </nop>
  <nop condexec="passed1" condexec_inverse="true">
    <action><error message="a check failed on: [$fetch]"/></action>
  </nop>

  <!-- The device answers in two messages. The server has the fix of minute 3 already. -->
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
          <TriggerId>periodic</TriggerId>
          <CurrentLocation>
            <CurrentCoordinate>
              <longitude type="Normal"><threebytes>107003</threebytes></longitude>
              <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
            </CurrentCoordinate>
            <anyExt><locTimestamp>2020-03-01T09:03:00Z</locTimestamp></anyExt>
          </CurrentLocation>
          <history-indicator xmlns="urn:x-mcxloc:1"/>
        </Report>
      </location-info>
    </history-report>
  ]]></send>
  <recv response="200" response_txn="t4"/>
  <send retrans="500" start_txn="t5"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ana-[pid]@mc.example.org>;tag=[pid]-5
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 5 MESSAGE
    P-Asserted-Identity: <sip:ana-[pid]@mc.example.org>
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <history-report xmlns="urn:x-mcxloc:1" id="[$transfer]" seq="2" last="true">
      <reporter label="cab radio"><user id="sip:ana-[pid]@mc.example.org"/></reporter>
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
    </history-report>
  ]]></send>
  <recv response="200" response_txn="t5"/>

  <!-- The desk gets each fix once, newest first. -->
  <label id="wait2"/>
  <nop test="history" next="check2"/>
  <pause milliseconds="10" next="wait2"/>
  <label id="check2"/>
  <nop>
    <action>
      <ereg search_in="var" variable="history" check_it="true" assign_to="seen"
            regexp="To: &lt;sip:desk@mc.example.org&gt;"/>
      <ereg search_in="var" variable="history" check_it="true" assign_to="seen"
            regexp="&lt;history-report [^&gt;]*id=&quot;h1-[0-9]+&quot;"/>
      <ereg search_in="var" variable="history" check_it_inverse="true" assign_to="seen"
            regexp="complete=&quot;false&quot;"/>
      <ereg search_in="var" variable="everything" check_it="true" assign_to="seen"
            regexp="&gt;107004&lt;.*&gt;107003&lt;.*&gt;107002&lt;.*&gt;107001&lt;"/>
      <ereg search_in="var" variable="everything" check_it_inverse="true" assign_to="seen"
            regexp="&lt;CurrentLocation.*&lt;CurrentLocation.*&lt;CurrentLocation.*&lt;CurrentLocation.*&lt;CurrentLocation"/>
      <ereg search_in="var" variable="everything" check_it="true" assign_to="seen"
            regexp="seq=&quot;1&quot;"/>
      <ereg search_in="var" variable="everything" check_it="true" assign_to="seen"
            regexp="label=&quot;cab radio&quot;"/>
      <ereg search_in="var" variable="everything" check_it="true" assign_to="seen"
            regexp="&gt;2020-03-01T09:01:00Z&lt;"/>
      <assign assign_to="passed2" value="1"/>
    </action>
  </nop>
  <nop condexec="passed2" condexec_inverse="true">
    <action><error message="a check failed on: [$everything]"/></action>
  </nop>

  <!-- It asks again. A fetch would come before the answer, which would wait for it. -->
  <nop>
    <action>
      <assign assign_to="history" value="0"/>
      <assignstr assign_to="everything" value="-"/>
    </action>
  </nop>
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

    <history-request xmlns="urn:x-mcxloc:1" id="h1-[pid]">
      <targets><user id="sip:ana-[pid]@mc.example.org"/></targets>
    </history-request>
  ]]></send>
  <recv response="200" response_txn="t6"/>
  <label id="wait3"/>
  <nop test="history" next="check3"/>
  <pause milliseconds="10" next="wait3"/>
  <label id="check3"/>
  <nop>
    <action>
      <ereg search_in="var" variable="history" check_it="true" assign_to="seen"
            regexp="To: &lt;sip:desk@mc.example.org&gt;"/>
      <ereg search_in="var" variable="history" check_it="true" assign_to="seen"
            regexp="&lt;history-report [^&gt;]*id=&quot;h1-[0-9]+&quot;"/>
      <ereg search_in="var" variable="history" check_it_inverse="true" assign_to="seen"
            regexp="complete=&quot;false&quot;"/>
      <ereg search_in="var" variable="everything" check_it="true" assign_to="seen"
            regexp="&gt;107004&lt;.*&gt;107003&lt;.*&gt;107002&lt;.*&gt;107001&lt;"/>
      <ereg search_in="var" variable="everything" check_it_inverse="true" assign_to="seen"
            regexp="&lt;CurrentLocation.*&lt;CurrentLocation.*&lt;CurrentLocation.*&lt;CurrentLocation.*&lt;CurrentLocation"/>
      <ereg search_in="var" variable="everything" check_it_inverse="true" assign_to="seen"
            regexp="&lt;history-request"/>
      <assign assign_to="passed3" value="1"/>
    </action>
  </nop>
  <nop condexec="passed3" condexec_inverse="true">
    <action><error message="a check failed on: [$everything]"/></action>
  </nop>

  <!-- History has not displaced the live position, though it holds a later one. -->
  <nop><action><assign assign_to="report" value="0"/></action></nop>
  <send retrans="500" start_txn="t7"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:desk@mc.example.org>;tag=[pid]-7
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 7 MESSAGE
    P-Asserted-Identity: <sip:desk@mc.example.org>
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Request RequestId="q9">
        <targets xmlns="urn:x-mcxloc:1"><user id="sip:ana-[pid]@mc.example.org"/></targets>
      </Request>
    </location-info>
  ]]></send>
  <recv response="200" response_txn="t7"/>
  <label id="wait4"/>
  <nop test="report" next="check4"/>
  <pause milliseconds="10" next="wait4"/>
  <label id="check4"/>
  <nop>
    <action>
      <ereg search_in="var" variable="report" check_it="true" assign_to="seen"
            regexp="ReportID=&quot;q9&quot;"/>
      <ereg search_in="var" variable="report" check_it="true" assign_to="seen"
            regexp="&gt;107003&lt;"/>
      <assign assign_to="passed4" value="1"/>
    </action>
  </nop>
  <nop condexec="passed4" condexec_inverse="true">
    <action><error message="a check failed on: [$report]"/></action>
  </nop>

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
