<?xml version="1.0" encoding="UTF-8"?>
<!--
  Title: a bad filter gets a 400 that names it
  Clause: TS 23.280 10.9.2.13
  Tests: profile

  The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="lms/history-bad-filter">
  <Global variables="run,domain,lms,user,desk"/>
  <nop condexec="run" condexec_inverse="true"><action><assignstr assign_to="run" value="[pid]"/></action></nop>
  <nop condexec="domain" condexec_inverse="true"><action><assignstr assign_to="domain" value="mc.example.org"/></action></nop>
  <nop condexec="lms" condexec_inverse="true"><action><assignstr assign_to="lms" value="sip:lms@[$domain]"/></action></nop>
  <nop condexec="user" condexec_inverse="true"><action><assignstr assign_to="user" value="sip:ana-[$run]@[$domain]"/></action></nop>
  <nop condexec="desk" condexec_inverse="true"><action><assignstr assign_to="desk" value="sip:desk-[$run]@[$domain]"/></action></nop>

  <nop><action><log message="step: a start after the end gets 400"/></action></nop>
  <send retrans="500" start_txn="t1"><![CDATA[
    MESSAGE [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$desk]>;tag=[pid]-1
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 1 MESSAGE
    P-Asserted-Identity: <[$desk]>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <history-request xmlns="urn:x-mcxloc:1" id="h[$run]" start="2020-03-01T09:02:00Z" end="2020-03-01T09:01:00Z">
      <targets><user id="[$user]"/></targets>
    </history-request>
  ]]></send>
  <recv response="400" response_txn="t1"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="[[:cntrl:]]Warning *: *[^[:cntrl:]]*start"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted a Warning that names the start, in: [$got]"/></action></nop>

  <nop><action><log message="step: a negative count gets 400"/></action></nop>
  <send retrans="500" start_txn="t2"><![CDATA[
    MESSAGE [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$desk]>;tag=[pid]-2
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 2 MESSAGE
    P-Asserted-Identity: <[$desk]>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <history-request xmlns="urn:x-mcxloc:1" id="h[$run]" count="-1">
      <targets><user id="[$user]"/></targets>
    </history-request>
  ]]></send>
  <recv response="400" response_txn="t2"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="[[:cntrl:]]Warning *: *[^[:cntrl:]]*count"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted a Warning that names the count, in: [$got]"/></action></nop>

  <nop><action><log message="step: an end on no day of the calendar gets 400"/></action></nop>
  <send retrans="500" start_txn="t3"><![CDATA[
    MESSAGE [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$desk]>;tag=[pid]-3
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 3 MESSAGE
    P-Asserted-Identity: <[$desk]>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <history-request xmlns="urn:x-mcxloc:1" id="h[$run]" end="2020-02-30T09:00:00Z">
      <targets><user id="[$user]"/></targets>
    </history-request>
  ]]></send>
  <recv response="400" response_txn="t3"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="[[:cntrl:]]Warning *: *[^[:cntrl:]]*end"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted a Warning that names the end, in: [$got]"/></action></nop>

  <nop><action><log message="done"/></action></nop>
</scenario>
