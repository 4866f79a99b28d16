<?xml version="1.0" encoding="UTF-8"?>
<!--
  Title: a client that registers is sent its reporting configuration
  Clause: TS 23.280 10.9.2.1, 10.9.3.1; TS 24.379 13.2.2
  Tests: standard
  Needs: a default reporting configuration, and a REGISTER that reaches the LMS

  The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="lms/configuration">
  <Global variables="run,domain,lms,user,inbox"/>
  <nop condexec="run" condexec_inverse="true"><action><assignstr assign_to="run" value="[pid]"/></action></nop>
  <nop condexec="domain" condexec_inverse="true"><action><assignstr assign_to="domain" value="mc.example.org"/></action></nop>
  <nop condexec="lms" condexec_inverse="true"><action><assignstr assign_to="lms" value="sip:lms@[$domain]"/></action></nop>
  <nop condexec="user" condexec_inverse="true"><action><assignstr assign_to="user" value="sip:ana-[$run]@[$domain]"/></action></nop>

  <nop><action><log message="given: the user can register"/></action></nop>
  <send retrans="500" start_txn="t1"><![CDATA[
    REGISTER sip:[$domain] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$user]>;tag=[pid]-1
    To: <[$user]>
    Call-ID: [call_id]
    CSeq: 1 REGISTER
    P-Asserted-Identity: <[$user]>
    Contact: <sip:radio@[local_ip]:[local_port];transport=[transport]>
    Expires: 60
    Content-Length: 0

  ]]></send>
  <recv response="200" response_txn="t1"/>

  <nop><action><log message="step: a configuration comes"/></action></nop>
  <label id="wait1"/>
  <nop test="found" next="came1"><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="[|]([^|]*[&lt;:]Configuration[[:space:]/&gt;][^|]*)"/>
  </action></nop>
  <pause milliseconds="20" next="wait1"/>
  <label id="came1"/>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="mcptt-request-uri[^&gt;]*&gt;[^&lt;]*&lt;[^&gt;]*mcpttURI&gt;[[:space:]]*([^&lt;&gt;&quot;;[:space:]]+)"/>
    <strcmp assign_to="found" variable="value" variable2="user"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted an info body that names [$user], found [$value] in: [$got]"/></action></nop>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="[[:cntrl:]]P-Asserted-Identity *: *[^&lt;]*&lt;([^&lt;&gt;&quot;;[:space:]]+)"/>
    <strcmp assign_to="found" variable="value" variable2="lms"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the asserted identity [$lms], found [$value] in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="[[:cntrl:]](Accept-Contact|a) *: *[^[:cntrl:]]*icsi[.]mcptt"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the MCPTT service in Accept-Contact, in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="application/vnd[.]3gpp[.]mcptt-location-info[+]xml"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the location media type, in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="[&lt;:]TriggeringCriteria[[:space:]/&gt;]"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted triggering criteria, in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="[&lt;:]GeographicalAreaChange[[:space:]/&gt;]"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted GeographicalAreaChange, even if empty, in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="[&lt;:]minimumIntervalLength[^&gt;]*&gt;[[:space:]]*[1-9][0-9]*[[:space:]]*&lt;"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted a minimum interval of 1 s or more, in: [$got]"/></action></nop>

  <nop><action><log message="step: the user de-registers"/></action></nop>
  <send retrans="500" start_txn="t2"><![CDATA[
    REGISTER sip:[$domain] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$user]>;tag=[pid]-2
    To: <[$user]>
    Call-ID: [call_id]
    CSeq: 2 REGISTER
    P-Asserted-Identity: <[$user]>
    Contact: <sip:radio@[local_ip]:[local_port];transport=[transport]>
    Expires: 0
    Content-Length: 0

  ]]></send>
  <recv response="200" response_txn="t2"/>

  <nop><action><log message="done"/></action></nop>
</scenario>
