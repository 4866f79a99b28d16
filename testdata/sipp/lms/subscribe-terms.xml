<?xml version="1.0" encoding="UTF-8"?>
<!--
  Title: an unknown event package gets 489, and too short a time 423
  Clause: TS 23.280 10.9.2.5; RFC 6665 4.2.1
  Tests: profile

  The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="lms/subscribe-terms">
  <Global variables="run,domain,lms,user,desk"/>
  <nop condexec="run" condexec_inverse="true"><action><assignstr assign_to="run" value="[pid]"/></action></nop>
  <nop condexec="domain" condexec_inverse="true"><action><assignstr assign_to="domain" value="mc.example.org"/></action></nop>
  <nop condexec="lms" condexec_inverse="true"><action><assignstr assign_to="lms" value="sip:lms@[$domain]"/></action></nop>
  <nop condexec="user" condexec_inverse="true"><action><assignstr assign_to="user" value="sip:ana-[$run]@[$domain]"/></action></nop>
  <nop condexec="desk" condexec_inverse="true"><action><assignstr assign_to="desk" value="sip:desk-[$run]@[$domain]"/></action></nop>

  <nop><action><log message="step: the package dialog gets 489"/></action></nop>
  <send retrans="500" start_txn="t1"><![CDATA[
    SUBSCRIBE [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$desk]>;tag=[pid]-1
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 1 SUBSCRIBE
    P-Asserted-Identity: <[$desk]>
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: dialog
    Accept: application/vnd.mcxloc+xml
    Expires: 60
    Content-Length: 0

  ]]></send>
  <recv response="489" response_txn="t1"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="[[:cntrl:]]Allow-Events *: *.*mcx-location"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted mcx-location in Allow-Events, in: [$got]"/></action></nop>

  <nop><action><log message="step: Expires 1 gets 423"/></action></nop>
  <send retrans="500" start_txn="t2"><![CDATA[
    SUBSCRIBE [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$desk]>;tag=[pid]-2
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 2 SUBSCRIBE
    P-Asserted-Identity: <[$desk]>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Accept: application/vnd.mcxloc+xml
    Expires: 1
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <subscription xmlns="urn:x-mcxloc:1" interval="0">
      <targets><user id="[$user]"/></targets>
    </subscription>
  ]]></send>
  <recv response="423" response_txn="t2"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="[[:cntrl:]]Min-Expires *: *[1-9]"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted Min-Expires, in: [$got]"/></action></nop>

  <nop><action><log message="done"/></action></nop>
</scenario>
