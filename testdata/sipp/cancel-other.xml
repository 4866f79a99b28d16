<?xml version="1.0" encoding="UTF-8"?>
<!--
  Clause: TS 23.280 10.9.2.8, 10.9.2.9, 10.9.3.7
  Tests: profile

  Only an authorised user can cancel the subscription of another. The messages are made up. docs/sipp.md says how to
  run this.
-->
<scenario name="cancel-other">
  <Global variables="cancelled"/>

  <!-- The desk subscribes to Ana. -->
  <send retrans="500" start_txn="t1"><![CDATA[
    SUBSCRIBE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:desk@mc.example.org>;tag=[pid]-dialog
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 1 SUBSCRIBE
    P-Asserted-Identity: <sip:desk@mc.example.org>
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Accept: application/vnd.mcxloc+xml
    Expires: 60
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <subscription xmlns="urn:x-mcxloc:1" interval="0">
      <targets><user id="sip:ana-[pid]@mc.example.org"/></targets>
    </subscription>
  ]]></send>
  <recv response="200" response_txn="t1" rrs="true">
    <action>
      <ereg search_in="hdr" header="Expires:" check_it="true" assign_to="seen"
            regexp="^ *60$"/>
      <ereg search_in="hdr" header="To:" check_it="true" assign_to="notifier"
            regexp=".*;tag=.*"/>
    </action>
  </recv>
  <recv request="NOTIFY">
    <action>
      <ereg search_in="hdr" header="Subscription-State:" check_it="true" assign_to="seen"
            regexp="active"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;status target=&quot;sip:ana-[0-9]+@mc.example.org&quot; result=&quot;ok&quot;"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>

  <!-- Ben has no right to cancel that. -->
  <send retrans="500" start_txn="t2"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ben-[pid]@mc.example.org>;tag=[pid]-2
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 2 MESSAGE
    P-Asserted-Identity: <sip:ben-[pid]@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <cancel-subscription xmlns="urn:x-mcxloc:1" id="c1" owner="sip:desk@mc.example.org">
      <targets><user id="sip:ana-[pid]@mc.example.org"/></targets>
    </cancel-subscription>
  ]]></send>
  <recv response="403" response_txn="t2">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="399 [^ ]+ &quot;193 "/>
    </action>
  </recv>

  <!-- The chief has. Its 200 may come before or after the NOTIFY, so it has another Call-ID, and SIPp discards the
       200. -->
  <send><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:chief@mc.example.org>;tag=[pid]-3
    To: <sip:lms@mc.example.org>
    Call-ID: aside-3-[call_id]
    CSeq: 3 MESSAGE
    P-Asserted-Identity: <sip:chief@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <cancel-subscription xmlns="urn:x-mcxloc:1" id="c2" owner="sip:desk@mc.example.org">
      <targets><user id="sip:ana-[pid]@mc.example.org"/></targets>
    </cancel-subscription>
  ]]></send>
  <recv request="NOTIFY">
    <action>
      <ereg search_in="hdr" header="Subscription-State:" check_it="true" assign_to="seen"
            regexp="terminated;reason=rejected"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;status target=&quot;sip:ana-[0-9]+@mc.example.org&quot; result=&quot;refused&quot;"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>
  <label id="wait1"/>
  <nop test="cancelled" next="check1"/>
  <pause milliseconds="10" next="wait1"/>
  <label id="check1"/>
  <nop>
    <action>
      <ereg search_in="var" variable="cancelled" check_it="true" assign_to="seen"
            regexp="To: &lt;sip:chief@"/>
      <ereg search_in="var" variable="cancelled" check_it="true" assign_to="seen"
            regexp="id=&quot;c2&quot;"/>
      <ereg search_in="var" variable="cancelled" check_it="true" assign_to="seen"
            regexp="&lt;status target=&quot;sip:ana-[0-9]+@mc.example.org&quot; result=&quot;ok&quot;"/>
      <assign assign_to="passed1" value="1"/>
    </action>
  </nop>
  <nop condexec="passed1" condexec_inverse="true">
    <action><error message="a check failed on: [$cancelled]"/></action>
  </nop>

  <!-- The dialog is gone. -->
  <send retrans="500" start_txn="t4"><![CDATA[
    SUBSCRIBE [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:desk@mc.example.org>;tag=[pid]-dialog
    To:[$notifier]
    Call-ID: [call_id]
    CSeq: 4 SUBSCRIBE
    P-Asserted-Identity: <sip:desk@mc.example.org>
    [routes]
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Accept: application/vnd.mcxloc+xml
    Expires: 60
    Content-Length: 0

  ]]></send>
  <recv response="481" response_txn="t4"/>

  <Reference variables="seen"/>
</scenario>
