<?xml version="1.0" encoding="UTF-8"?>
<!--
  Clause: TS 23.280 10.9.2.2, 10.9.2.3, 10.9.3.10
  Tests: profile

  SIPp is the partner's LMS, and answers a request. What else it sends is refused and changes nothing. It plays the
  desk and a local device too. The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="partner-request">
  <Global variables="everything,request,report,outcome"/>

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
      </Report>
    </location-info>
  ]]></send>
  <recv response="200" response_txn="t1"/>

  <!-- Nobody has asked for anything yet. -->
  <send retrans="500" start_txn="t2"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:lms@partner.example.net>;tag=[pid]-2
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 2 MESSAGE
    P-Asserted-Identity: <sip:lms@partner.example.net>
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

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
        <reporter xmlns="urn:x-mcxloc:1"><user id="sip:pia-[pid]@partner.example.net"/></reporter>
      </Report>
    </location-info>
  ]]></send>
  <recv response="403" response_txn="t2">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="nobody has asked"/>
    </action>
  </recv>

  <!-- The desk asks for a partner's user, and the request is passed on in its name. -->
  <send retrans="500" start_txn="t3"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:desk@mc.example.org>;tag=[pid]-3
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 3 MESSAGE
    P-Asserted-Identity: <sip:desk@mc.example.org>
    Accept: application/vnd.mcxloc+xml
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Request RequestId="q1">
        <targets xmlns="urn:x-mcxloc:1">
          <user id="sip:pia-[pid]@partner.example.net"/>
        </targets>
      </Request>
    </location-info>
  ]]></send>
  <recv response="200" response_txn="t3"/>
  <label id="wait1"/>
  <nop test="request" next="check1"/>
  <pause milliseconds="10" next="wait1"/>
  <label id="check1"/>
  <nop>
    <action>
      <ereg search_in="var" variable="request" check_it="true" assign_to="seen"
            regexp="To: &lt;sip:lms@partner.example.net&gt;"/>
      <ereg search_in="var" variable="request" check_it="true" assign_to="seen"
            regexp="P-Asserted-Identity: &lt;sip:lms@mc.example.org&gt;"/>
      <ereg search_in="var" variable="request" check_it="true" assign_to="seen"
            regexp="requester [^&gt;]*id=&quot;sip:desk@mc.example.org&quot;"/>
      <ereg search_in="var" variable="request" check_it="true" assign_to="seen"
            regexp="sip:pia-[0-9]+@partner.example.net"/>
      <ereg search_in="var" variable="request" check_it="true" assign_to="seen,asked"
            regexp="RequestId=&quot;([^&quot;]+)&quot;"/>
      <assign assign_to="passed1" value="1"/>
    </action>
  </nop>
  <nop condexec="passed1" condexec_inverse="true">
    <action><error message="a check failed on: [$request]"/></action>
  </nop>

  <!-- An answer to another request is refused. -->
  <send retrans="500" start_txn="t4"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:lms@partner.example.net>;tag=[pid]-4
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 4 MESSAGE
    P-Asserted-Identity: <sip:lms@partner.example.net>
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Report ReportID="other" ReportType="NonEmergency">
        <CurrentLocation>
          <CurrentCoordinate>
            <longitude type="Normal"><threebytes>107003</threebytes></longitude>
            <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
          </CurrentCoordinate>
          <anyExt><locTimestamp>2020-03-01T09:03:00Z</locTimestamp></anyExt>
        </CurrentLocation>
        <reporter xmlns="urn:x-mcxloc:1"><user id="sip:pia-[pid]@partner.example.net"/></reporter>
      </Report>
    </location-info>
  ]]></send>
  <recv response="403" response_txn="t4">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="nobody has asked"/>
    </action>
  </recv>

  <!-- So is one about another of its users. -->
  <send retrans="500" start_txn="t5"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:lms@partner.example.net>;tag=[pid]-5
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 5 MESSAGE
    P-Asserted-Identity: <sip:lms@partner.example.net>
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Report ReportID="[$asked]" ReportType="NonEmergency">
        <CurrentLocation>
          <CurrentCoordinate>
            <longitude type="Normal"><threebytes>107004</threebytes></longitude>
            <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
          </CurrentCoordinate>
          <anyExt><locTimestamp>2020-03-01T09:04:00Z</locTimestamp></anyExt>
        </CurrentLocation>
        <reporter xmlns="urn:x-mcxloc:1"><user id="sip:quin@partner.example.net"/></reporter>
      </Report>
    </location-info>
  ]]></send>
  <recv response="403" response_txn="t5">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="nobody has asked"/>
    </action>
  </recv>

  <!-- So is one about a third system's user. -->
  <send retrans="500" start_txn="t6"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:lms@partner.example.net>;tag=[pid]-6
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 6 MESSAGE
    P-Asserted-Identity: <sip:lms@partner.example.net>
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Report ReportID="[$asked]" ReportType="NonEmergency">
        <CurrentLocation>
          <CurrentCoordinate>
            <longitude type="Normal"><threebytes>107005</threebytes></longitude>
            <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
          </CurrentCoordinate>
          <anyExt><locTimestamp>2020-03-01T09:05:00Z</locTimestamp></anyExt>
        </CurrentLocation>
        <reporter xmlns="urn:x-mcxloc:1"><user id="sip:eve@elsewhere.example.net"/></reporter>
      </Report>
    </location-info>
  ]]></send>
  <recv response="403" response_txn="t6">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="only for the users of its own domain"/>
    </action>
  </recv>

  <!-- So is one about a user of this system. -->
  <send retrans="500" start_txn="t7"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:lms@partner.example.net>;tag=[pid]-7
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 7 MESSAGE
    P-Asserted-Identity: <sip:lms@partner.example.net>
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Report ReportID="[$asked]" ReportType="NonEmergency">
        <CurrentLocation>
          <CurrentCoordinate>
            <longitude type="Normal"><threebytes>107006</threebytes></longitude>
            <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
          </CurrentCoordinate>
          <anyExt><locTimestamp>2020-03-01T09:06:00Z</locTimestamp></anyExt>
        </CurrentLocation>
        <reporter xmlns="urn:x-mcxloc:1"><user id="sip:ana-[pid]@mc.example.org"/></reporter>
      </Report>
    </location-info>
  ]]></send>
  <recv response="403" response_txn="t7">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="only for the users of its own domain"/>
    </action>
  </recv>

  <!-- The desk gets the proper answer, and nothing else. -->
  <send retrans="500" start_txn="t8"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:lms@partner.example.net>;tag=[pid]-8
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 8 MESSAGE
    P-Asserted-Identity: <sip:lms@partner.example.net>
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Report ReportID="[$asked]" ReportType="NonEmergency">
        <CurrentLocation>
          <CurrentCoordinate>
            <longitude type="Normal"><threebytes>107007</threebytes></longitude>
            <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
          </CurrentCoordinate>
          <anyExt><locTimestamp>2020-03-01T09:07:00Z</locTimestamp></anyExt>
        </CurrentLocation>
        <reporter xmlns="urn:x-mcxloc:1"><user id="sip:pia-[pid]@partner.example.net"/></reporter>
      </Report>
    </location-info>
  ]]></send>
  <recv response="200" response_txn="t8"/>
  <label id="wait2"/>
  <nop test="outcome" next="check2"/>
  <pause milliseconds="10" next="wait2"/>
  <label id="check2"/>
  <nop>
    <action>
      <ereg search_in="var" variable="outcome" check_it="true" assign_to="seen"
            regexp="To: &lt;sip:desk@mc.example.org&gt;"/>
      <ereg search_in="var" variable="outcome" check_it="true" assign_to="seen"
            regexp="id=&quot;q1&quot;"/>
      <ereg search_in="var" variable="outcome" check_it_inverse="true" assign_to="seen"
            regexp="&lt;status"/>
      <ereg search_in="var" variable="report" check_it="true" assign_to="seen"
            regexp="ReportID=&quot;q1&quot;"/>
      <ereg search_in="var" variable="report" check_it="true" assign_to="seen"
            regexp="&lt;mcptt-reporting-uri&gt;sip:pia-[0-9]+@partner.example.net&lt;"/>
      <ereg search_in="var" variable="everything" check_it="true" assign_to="seen"
            regexp="&gt;107007&lt;"/>
      <ereg search_in="var" variable="everything" check_it_inverse="true" assign_to="seen"
            regexp="&lt;CurrentLocation.*&lt;CurrentLocation"/>
      <assign assign_to="passed2" value="1"/>
    </action>
  </nop>
  <nop condexec="passed2" condexec_inverse="true">
    <action><error message="a check failed on: [$everything]"/></action>
  </nop>

  <!-- Ana is still where she said. -->
  <nop><action><assign assign_to="report" value="0"/></action></nop>
  <send retrans="500" start_txn="t9"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:desk@mc.example.org>;tag=[pid]-9
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 9 MESSAGE
    P-Asserted-Identity: <sip:desk@mc.example.org>
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Request RequestId="q9">
        <targets xmlns="urn:x-mcxloc:1"><user id="sip:ana-[pid]@mc.example.org"/></targets>
      </Request>
    </location-info>
  ]]></send>
  <recv response="200" response_txn="t9"/>
  <label id="wait3"/>
  <nop test="report" next="check3"/>
  <pause milliseconds="10" next="wait3"/>
  <label id="check3"/>
  <nop>
    <action>
      <ereg search_in="var" variable="report" check_it="true" assign_to="seen"
            regexp="ReportID=&quot;q9&quot;"/>
      <ereg search_in="var" variable="report" check_it="true" assign_to="seen"
            regexp="&gt;107001&lt;"/>
      <assign assign_to="passed3" value="1"/>
    </action>
  </nop>
  <nop condexec="passed3" condexec_inverse="true">
    <action><error message="a check failed on: [$report]"/></action>
  </nop>

  <Reference variables="seen"/>
</scenario>
