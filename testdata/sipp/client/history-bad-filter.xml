<?xml version="1.0" encoding="UTF-8"?>
<!--
  Title: a start after the end gets 400
  Clause: TS 23.280 10.9.2.13
  Tests: profile

  The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="client/history-bad-filter">
  <Global variables="run,domain,lms,user"/>
  <nop condexec="run" condexec_inverse="true"><action><assignstr assign_to="run" value="[pid]"/></action></nop>
  <nop condexec="domain" condexec_inverse="true"><action><assignstr assign_to="domain" value="mc.example.org"/></action></nop>
  <nop condexec="lms" condexec_inverse="true"><action><assignstr assign_to="lms" value="sip:lms@[$domain]"/></action></nop>
  <nop condexec="user" condexec_inverse="true"><action><assignstr assign_to="user" value="sip:ana@[$domain]"/></action></nop>

  <nop><action><log message="step: the request gets 400"/></action></nop>
  <send retrans="500" start_txn="t1"><![CDATA[
    MESSAGE [$user] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$lms]>;tag=[pid]-1
    To: <[$user]>
    Call-ID: [call_id]
    CSeq: 1 MESSAGE
    P-Asserted-Identity: <[$lms]>
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <history-request xmlns="urn:x-mcxloc:1" id="h[$run]" start="2020-03-01T09:02:00Z" end="2020-03-01T09:01:00Z">
      <targets><user id="[$user]"/></targets>
    </history-request>
  ]]></send>
  <recv response="400" response_txn="t1"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="[[:cntrl:]]Warning *: *.*start"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted a Warning that names the start, in: [$got]"/></action></nop>

  <nop><action><log message="done"/></action></nop>
</scenario>
