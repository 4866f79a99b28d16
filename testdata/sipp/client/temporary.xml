<?xml version="1.0" encoding="UTF-8"?>
<!--
  Title: a temporary configuration is applied, and an empty one restores the original
  Clause: TS 23.280 10.9.2.17, 10.9.2.18, 10.9.3.10.5
  Tests: profile
  Needs: a client that knows its position

  The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="client/temporary">
  <Global variables="run,domain,lms,user,desk,inbox"/>
  <nop condexec="run" condexec_inverse="true"><action><assignstr assign_to="run" value="[pid]"/></action></nop>
  <nop condexec="domain" condexec_inverse="true"><action><assignstr assign_to="domain" value="mc.example.org"/></action></nop>
  <nop condexec="lms" condexec_inverse="true"><action><assignstr assign_to="lms" value="sip:lms@[$domain]"/></action></nop>
  <nop condexec="user" condexec_inverse="true"><action><assignstr assign_to="user" value="sip:ana@[$domain]"/></action></nop>
  <nop condexec="desk" condexec_inverse="true"><action><assignstr assign_to="desk" value="sip:desk-[$run]@[$domain]"/></action></nop>

  <nop><action><log message="given: a configuration is accepted"/></action></nop>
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
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <mcptt-request-uri type="Normal"><mcpttURI>[$user]</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
    --part
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Configuration ConfigScope="Full">
        <NonEmergencyLocationInformation>
          <GeographicalCoordinate/><minimumIntervalLength>1</minimumIntervalLength>
        </NonEmergencyLocationInformation>
        <TriggeringCriteria>
          <PeriodicReport TriggerId="usual-[$run]">1</PeriodicReport>
          <GeographicalAreaChange/>
        </TriggeringCriteria>
      </Configuration>
    </location-info>
    --part--
  ]]></send>
  <recv response="200" response_txn="t1"/>

  <nop><action><log message="step: the temporary configuration is answered"/></action></nop>
  <send retrans="500" start_txn="t2"><![CDATA[
    MESSAGE [$user] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$lms]>;tag=[pid]-2
    To: <[$user]>
    Call-ID: [call_id]
    CSeq: 2 MESSAGE
    P-Asserted-Identity: <[$lms]>
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <temporary-configuration xmlns="urn:x-mcxloc:1" id="t[$run]" expires-in="5">
      <requester id="[$desk]"/>
      <targets><user id="[$user]"/></targets>
      <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
        <Configuration ConfigScope="Full">
          <TriggeringCriteria>
            <PeriodicReport TriggerId="aid-[$run]">1</PeriodicReport>
            <GeographicalAreaChange/>
          </TriggeringCriteria>
        </Configuration>
      </location-info>
    </temporary-configuration>
  ]]></send>
  <recv response="200" response_txn="t2"/>
  <label id="wait1"/>
  <nop test="came" next="came1"><action>
    <assignstr assign_to="got" value="-"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="^.*[|]([^|]*&lt;temporary-configuration-response [^|]*)"/>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="&lt;temporary-configuration-response [^&gt;]*id=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot;"/>
    <assignstr assign_to="wanted" value="t[$run]"/>
    <strcmp assign_to="found" variable="value" variable2="wanted"/>
    <test assign_to="came" variable="found" compare="equal" value="0"/>
  </action></nop>
  <pause milliseconds="20" next="wait1"/>
  <label id="came1"/>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="requester [^&gt;]*id=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot;"/>
    <strcmp assign_to="found" variable="value" variable2="desk"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the requester [$desk], found [$value] in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="name=&quot;non-emergency-triggers&quot; status=&quot;applied&quot;"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the triggers as applied, in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="name=&quot;emergency-triggers&quot; status=&quot;unchanged&quot;"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the untouched parameter too, in: [$got]"/></action></nop>

  <nop><action><log message="step: its trigger causes a report"/></action></nop>
  <label id="wait2"/>
  <nop test="came" next="came2"><action>
    <assignstr assign_to="got" value="-"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="^.*[|]([^|]*TriggerId&gt;[[:space:]]*aid-[^|]*)"/>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="TriggerId&gt;[[:space:]]*(aid-[0-9]+)"/>
    <assignstr assign_to="wanted" value="aid-[$run]"/>
    <strcmp assign_to="found" variable="value" variable2="wanted"/>
    <test assign_to="came" variable="found" compare="equal" value="0"/>
  </action></nop>
  <pause milliseconds="20" next="wait2"/>
  <label id="came2"/>

  <nop><action><log message="step: an empty one is answered"/></action></nop>
  <send retrans="500" start_txn="t3"><![CDATA[
    MESSAGE [$user] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$lms]>;tag=[pid]-3
    To: <[$user]>
    Call-ID: [call_id]
    CSeq: 3 MESSAGE
    P-Asserted-Identity: <[$lms]>
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <temporary-configuration xmlns="urn:x-mcxloc:1" id="r[$run]">
      <requester id="[$desk]"/>
      <targets><user id="[$user]"/></targets>
    </temporary-configuration>
  ]]></send>
  <recv response="200" response_txn="t3"/>
  <label id="wait3"/>
  <nop test="came" next="came3"><action>
    <assignstr assign_to="got" value="-"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="^.*[|]([^|]*&lt;temporary-configuration-response [^|]*)"/>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="&lt;temporary-configuration-response [^&gt;]*id=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot;"/>
    <assignstr assign_to="wanted" value="r[$run]"/>
    <strcmp assign_to="found" variable="value" variable2="wanted"/>
    <test assign_to="came" variable="found" compare="equal" value="0"/>
  </action></nop>
  <pause milliseconds="20" next="wait3"/>
  <label id="came3"/>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="name=&quot;non-emergency-triggers&quot; status=&quot;restored&quot;"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the triggers as restored, in: [$got]"/></action></nop>

  <nop><action><log message="step: the original trigger causes a report"/></action></nop>
  <nop><action><assignstr assign_to="inbox" value="-"/></action></nop>
  <label id="wait4"/>
  <nop test="came" next="came4"><action>
    <assignstr assign_to="got" value="-"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="^.*[|]([^|]*TriggerId&gt;[[:space:]]*usual-[^|]*)"/>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="TriggerId&gt;[[:space:]]*(usual-[0-9]+)"/>
    <assignstr assign_to="wanted" value="usual-[$run]"/>
    <strcmp assign_to="found" variable="value" variable2="wanted"/>
    <test assign_to="came" variable="found" compare="equal" value="0"/>
  </action></nop>
  <pause milliseconds="20" next="wait4"/>
  <label id="came4"/>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="inbox" assign_to="found" regexp="TriggerId&gt;aid-"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted no report of the temporary trigger, found [$found] in: [$inbox]"/></action></nop>

  <nop><action><log message="step: an empty configuration is accepted"/></action></nop>
  <send retrans="500" start_txn="t4"><![CDATA[
    MESSAGE [$user] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$lms]>;tag=[pid]-4
    To: <[$user]>
    Call-ID: [call_id]
    CSeq: 4 MESSAGE
    P-Asserted-Identity: <[$lms]>
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <mcptt-request-uri type="Normal"><mcpttURI>[$user]</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
    --part
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Configuration ConfigScope="Full">
        <TriggeringCriteria><GeographicalAreaChange/></TriggeringCriteria>
      </Configuration>
    </location-info>
    --part--
  ]]></send>
  <recv response="200" response_txn="t4"/>

  <nop><action><log message="done"/></action></nop>
</scenario>
