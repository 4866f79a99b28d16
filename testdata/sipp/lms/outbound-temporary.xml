<?xml version="1.0" encoding="UTF-8"?>
<!--
  Title: a temporary configuration for a partner's user is passed on, and so is its response
  Clause: TS 23.280 10.9.2.17, 10.9.2.18, 10.9.3.10.5
  Tests: profile
  Plays: partner
  Needs: an LMS that has SIPp as its partner's LMS

  The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="lms/outbound-temporary">
  <Global variables="run,domain,partner_domain,lms,desk,partner,partner_user,inbox"/>
  <nop condexec="run" condexec_inverse="true"><action><assignstr assign_to="run" value="[pid]"/></action></nop>
  <nop condexec="domain" condexec_inverse="true"><action><assignstr assign_to="domain" value="mc.example.org"/></action></nop>
  <nop condexec="partner_domain" condexec_inverse="true"><action><assignstr assign_to="partner_domain" value="partner.example.net"/></action></nop>
  <nop condexec="lms" condexec_inverse="true"><action><assignstr assign_to="lms" value="sip:lms@[$domain]"/></action></nop>
  <nop condexec="desk" condexec_inverse="true"><action><assignstr assign_to="desk" value="sip:desk-[$run]@[$domain]"/></action></nop>
  <nop condexec="partner" condexec_inverse="true"><action><assignstr assign_to="partner" value="sip:lms@[$partner_domain]"/></action></nop>
  <nop condexec="partner_user" condexec_inverse="true"><action><assignstr assign_to="partner_user" value="sip:pia-[$run]@[$partner_domain]"/></action></nop>

  <nop><action><log message="given: the LMS answers [$partner]"/></action></nop>
  <send retrans="500" start_txn="t1"><![CDATA[
    OPTIONS [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$partner]>;tag=[pid]-1
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 1 OPTIONS
    P-Asserted-Identity: <[$partner]>
    Content-Length: 0

  ]]></send>
  <recv response="200" response_txn="t1"/>

  <nop><action><log message="step: the request is passed on"/></action></nop>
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

    <temporary-configuration xmlns="urn:x-mcxloc:1" id="t[$run]" expires-in="600">
      <targets><user id="[$partner_user]"/></targets>
      <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
        <Configuration ConfigScope="Full">
          <TriggeringCriteria>
            <PeriodicReport TriggerId="aid">5</PeriodicReport>
            <GeographicalAreaChange/>
          </TriggeringCriteria>
        </Configuration>
      </location-info>
    </temporary-configuration>
  ]]></send>
  <recv response="200" response_txn="t2"/>
  <label id="wait1"/>
  <nop test="found" next="came1"><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="[|]([^|]*&lt;temporary-configuration [^|]*)"/>
  </action></nop>
  <pause milliseconds="20" next="wait1"/>
  <label id="came1"/>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <assignstr assign_to="asked" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,asked" regexp="&lt;temporary-configuration [^&gt;]*id=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot;"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted an id, in: [$got]"/></action></nop>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,found,value" regexp="[[:cntrl:]](To|t) *: *[^&lt;]*&lt;([^&lt;&gt;&quot;;[:space:]]+)"/>
    <strcmp assign_to="found" variable="value" variable2="partner"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the receiver [$partner], found [$value] in: [$got]"/></action></nop>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="requester [^&gt;]*id=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot;"/>
    <strcmp assign_to="found" variable="value" variable2="desk"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the requester [$desk], found [$value] in: [$got]"/></action></nop>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="&lt;user id=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot;"/>
    <strcmp assign_to="found" variable="value" variable2="partner_user"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the target [$partner_user], found [$value] in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="&quot;aid&quot;&gt;5&lt;"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the trigger aid, in: [$got]"/></action></nop>

  <nop><action><log message="step: the response reaches the desk"/></action></nop>
  <send retrans="500" start_txn="t3"><![CDATA[
    MESSAGE [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$partner]>;tag=[pid]-3
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 3 MESSAGE
    P-Asserted-Identity: <[$partner]>
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <temporary-configuration-response xmlns="urn:x-mcxloc:1" id="[$asked]">
      <requester id="[$desk]"/>
      <reporter label="cab radio"><user id="[$partner_user]"/></reporter>
      <parameter name="non-emergency-triggers" status="adjusted"/>
      <parameter name="emergency-triggers" status="unchanged"/>
    </temporary-configuration-response>
  ]]></send>
  <recv response="200" response_txn="t3"/>
  <label id="wait2"/>
  <nop test="came" next="came2"><action>
    <assignstr assign_to="got" value="-"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="^.*[|]([^|]*&lt;temporary-configuration-response [^|]*)"/>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="&lt;temporary-configuration-response [^&gt;]*id=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot;"/>
    <assignstr assign_to="wanted" value="t[$run]"/>
    <strcmp assign_to="found" variable="value" variable2="wanted"/>
    <test assign_to="came" variable="found" compare="equal" value="0"/>
  </action></nop>
  <pause milliseconds="20" next="wait2"/>
  <label id="came2"/>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,found,value" regexp="[[:cntrl:]](To|t) *: *[^&lt;]*&lt;([^&lt;&gt;&quot;;[:space:]]+)"/>
    <strcmp assign_to="found" variable="value" variable2="desk"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the receiver [$desk], found [$value] in: [$got]"/></action></nop>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="&lt;user id=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot;"/>
    <strcmp assign_to="found" variable="value" variable2="partner_user"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the configured user [$partner_user], found [$value] in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="name=&quot;non-emergency-triggers&quot; status=&quot;adjusted&quot;"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the triggers as adjusted, in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="name=&quot;emergency-triggers&quot; status=&quot;unchanged&quot;"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the untouched parameter too, in: [$got]"/></action></nop>
  <label id="wait3"/>
  <nop test="came" next="came3"><action>
    <assignstr assign_to="got" value="-"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="^.*[|]([^|]*&lt;outcome [^|]*)"/>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="&lt;outcome [^&gt;]*id=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot;"/>
    <assignstr assign_to="wanted" value="t[$run]"/>
    <strcmp assign_to="found" variable="value" variable2="wanted"/>
    <test assign_to="came" variable="found" compare="equal" value="0"/>
  </action></nop>
  <pause milliseconds="20" next="wait3"/>
  <label id="came3"/>

  <nop><action><log message="done"/></action></nop>
</scenario>
