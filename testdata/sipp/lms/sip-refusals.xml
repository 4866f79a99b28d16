<?xml version="1.0" encoding="UTF-8"?>
<!--
  Title: an unknown media type or method is refused, with a list of those that are served
  Clause: TS 23.280 10.9.2; RFC 3261 8.2; RFC 6665 4.2.1
  Tests: standard

  The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="lms/sip-refusals">
  <Global variables="run,domain,lms,user"/>
  <nop condexec="run" condexec_inverse="true"><action><assignstr assign_to="run" value="[pid]"/></action></nop>
  <nop condexec="domain" condexec_inverse="true"><action><assignstr assign_to="domain" value="mc.example.org"/></action></nop>
  <nop condexec="lms" condexec_inverse="true"><action><assignstr assign_to="lms" value="sip:lms@[$domain]"/></action></nop>
  <nop condexec="user" condexec_inverse="true"><action><assignstr assign_to="user" value="sip:ana-[$run]@[$domain]"/></action></nop>

  <nop><action><log message="step: plain text gets 415"/></action></nop>
  <send retrans="500" start_txn="t1"><![CDATA[
    MESSAGE [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$user]>;tag=[pid]-1
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 1 MESSAGE
    P-Asserted-Identity: <[$user]>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
    Content-Type: text/plain
    Content-Length: [len]

    I am at the depot.
  ]]></send>
  <recv response="415" response_txn="t1"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="[[:cntrl:]]Accept *: *.*mcptt-location-info"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the location media type in Accept, in: [$got]"/></action></nop>

  <nop><action><log message="step: INFO gets 405"/></action></nop>
  <send retrans="500" start_txn="t2"><![CDATA[
    INFO [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$user]>;tag=[pid]-2
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 2 INFO
    P-Asserted-Identity: <[$user]>
    Content-Length: 0

  ]]></send>
  <recv response="405" response_txn="t2"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="[[:cntrl:]]Allow *: *.*MESSAGE"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted MESSAGE in Allow, in: [$got]"/></action></nop>

  <nop><action><log message="done"/></action></nop>
</scenario>
