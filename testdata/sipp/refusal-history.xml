<?xml version="1.0" encoding="UTF-8"?>
<!--
  Clause: TS 23.280 10.9.2.13, 10.9.2.14
  Tests: profile

  A bad history request gets a 400 whose Warning names the fault, and a forbidden one gets 403. The messages are made
  up. docs/sipp.md says how to run this.
-->
<scenario name="refusal-history">

  <!-- The start is after the end. -->
  <send retrans="500" start_txn="t1"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:desk@mc.example.org>;tag=[pid]-1
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 1 MESSAGE
    P-Asserted-Identity: <sip:desk@mc.example.org>
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <history-request xmlns="urn:x-mcxloc:1" id="h1-[pid]" start="2020-03-01T09:02:00Z" end="2020-03-01T09:01:00Z">
      <targets><user id="sip:ana-[pid]@mc.example.org"/></targets>
    </history-request>
  ]]></send>
  <recv response="400" response_txn="t1">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="start is after end"/>
    </action>
  </recv>

  <!-- The count is negative. -->
  <send retrans="500" start_txn="t2"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:desk@mc.example.org>;tag=[pid]-2
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 2 MESSAGE
    P-Asserted-Identity: <sip:desk@mc.example.org>
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <history-request xmlns="urn:x-mcxloc:1" id="h2-[pid]" count="-1">
      <targets><user id="sip:ana-[pid]@mc.example.org"/></targets>
    </history-request>
  ]]></send>
  <recv response="400" response_txn="t2">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="count must be a whole number"/>
    </action>
  </recv>

  <!-- The start is no time. -->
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

    <history-request xmlns="urn:x-mcxloc:1" id="h3-[pid]" start="yesterday">
      <targets><user id="sip:ana-[pid]@mc.example.org"/></targets>
    </history-request>
  ]]></send>
  <recv response="400" response_txn="t3">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="start must be a time"/>
    </action>
  </recv>

  <!-- The end is on no day of the calendar. -->
  <send retrans="500" start_txn="t4"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:desk@mc.example.org>;tag=[pid]-4
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 4 MESSAGE
    P-Asserted-Identity: <sip:desk@mc.example.org>
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <history-request xmlns="urn:x-mcxloc:1" id="h4-[pid]" end="2020-02-30T09:00:00Z">
      <targets><user id="sip:ana-[pid]@mc.example.org"/></targets>
    </history-request>
  ]]></send>
  <recv response="400" response_txn="t4">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="end must be a time"/>
    </action>
  </recv>

  <!-- Ben has no right to ask. -->
  <send retrans="500" start_txn="t5"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ben@mc.example.org>;tag=[pid]-5
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 5 MESSAGE
    P-Asserted-Identity: <sip:ben@mc.example.org>
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <history-request xmlns="urn:x-mcxloc:1" id="h5-[pid]">
      <targets><user id="sip:ana-[pid]@mc.example.org"/></targets>
    </history-request>
  ]]></send>
  <recv response="403" response_txn="t5">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="&quot;19[0-9] "/>
    </action>
  </recv>

  <!-- Cleo does not share with the desk. -->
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

    <history-request xmlns="urn:x-mcxloc:1" id="h6-[pid]">
      <targets><user id="sip:cleo@mc.example.org"/></targets>
    </history-request>
  ]]></send>
  <recv response="403" response_txn="t6">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="&quot;19[0-9] "/>
    </action>
  </recv>

  <!-- Ben cannot add to Ana's history. -->
  <send retrans="500" start_txn="t7"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ben@mc.example.org>;tag=[pid]-7
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 7 MESSAGE
    P-Asserted-Identity: <sip:ben@mc.example.org>
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <history-report xmlns="urn:x-mcxloc:1" id="h7" seq="1" last="true">
      <reporter label="cab radio"><user id="sip:ana-[pid]@mc.example.org"/></reporter>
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
  <recv response="403" response_txn="t7">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="not the sender's"/>
    </action>
  </recv>

  <Reference variables="seen"/>
</scenario>
