<?xml version="1.0" encoding="UTF-8"?>
<!--
  Title: a server that names no type of data gets 400
  Clause: TS 23.280 10.1.5.6.1.1
  Tests: profile
  Needs: the group of the setting group, which user may join and outsider may not

  The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="msserver/group-no-types">
  <Global variables="domain,lms,mcs,group"/>
  <nop condexec="domain" condexec_inverse="true"><action><assignstr assign_to="domain" value="mc.example.org"/></action></nop>
  <nop condexec="lms" condexec_inverse="true"><action><assignstr assign_to="lms" value="sip:lms@[$domain]"/></action></nop>
  <nop condexec="mcs" condexec_inverse="true"><action><assignstr assign_to="mcs" value="sip:mcs@[$domain]"/></action></nop>
  <nop condexec="group" condexec_inverse="true"><action><assignstr assign_to="group" value="sip:grp-fire@[$domain]"/></action></nop>

  <nop><action><log message="step: the subscription gets 400"/></action></nop>
  <send retrans="500" start_txn="t1"><![CDATA[
    SUBSCRIBE [$mcs] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$lms]>;tag=[pid]-1
    To: <[$mcs]>
    Call-ID: [call_id]
    CSeq: 1 SUBSCRIBE
    P-Asserted-Identity: <[$lms]>
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: presence
    Accept: application/pidf+xml
    Expires: 0
    Content-Type: application/vnd.3gpp.mcptt-info+xml
    Content-Length: [len]

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <mcptt-request-uri type="Normal"><mcpttURI>[$group]</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
  ]]></send>
  <recv response="400" response_txn="t1"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="[[:cntrl:]]Warning *: *.*(filter|types)"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted a Warning that names the filter or the types, in: [$got]"/></action></nop>

  <nop><action><log message="done"/></action></nop>
</scenario>
