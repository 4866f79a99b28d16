<?xml version="1.0" encoding="UTF-8"?>
<!--
  Title: the cancel of a transfer that does not run is refused
  Clause: TS 23.280 10.9.2.15, 10.9.2.16, 10.9.3.9.4
  Tests: profile

  The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="client/history-cancel">
  <Global variables="run,domain,lms,user,inbox"/>
  <nop condexec="run" condexec_inverse="true"><action><assignstr assign_to="run" value="[pid]"/></action></nop>
  <nop condexec="domain" condexec_inverse="true"><action><assignstr assign_to="domain" value="mc.example.org"/></action></nop>
  <nop condexec="lms" condexec_inverse="true"><action><assignstr assign_to="lms" value="sip:lms@[$domain]"/></action></nop>
  <nop condexec="user" condexec_inverse="true"><action><assignstr assign_to="user" value="sip:ana@[$domain]"/></action></nop>

  <nop><action><log message="step: the response comes"/></action></nop>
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

    <history-cancel xmlns="urn:x-mcxloc:1" id="h[$run]">
      <targets><user id="[$user]"/></targets>
    </history-cancel>
  ]]></send>
  <recv response="200" response_txn="t1"/>
  <label id="wait1"/>
  <nop test="came" next="came1"><action>
    <assignstr assign_to="got" value="-"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="^.*[|]([^|]*&lt;history-cancel-response [^|]*)"/>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="&lt;history-cancel-response [^&gt;]*id=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot;"/>
    <assignstr assign_to="wanted" value="h[$run]"/>
    <strcmp assign_to="found" variable="value" variable2="wanted"/>
    <test assign_to="came" variable="found" compare="equal" value="0"/>
  </action></nop>
  <pause milliseconds="20" next="wait1"/>
  <label id="came1"/>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="&lt;status target=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot; result=&quot;refused&quot;"/>
    <strcmp assign_to="found" variable="value" variable2="user"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the status refused for [$user], found [$value] in: [$got]"/></action></nop>

  <nop><action><log message="done"/></action></nop>
</scenario>
