<?xml version="1.0" encoding="UTF-8"?>
<!--
  Title: a full configuration replaces the one before
  Clause: TS 23.280 10.9.2.1, 10.9.3.1; TS 24.379 13.3.2
  Tests: standard
  Needs: a client that knows its position

  The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="client/replace">
  <Global variables="run,domain,lms,user,inbox"/>
  <nop condexec="run" condexec_inverse="true"><action><assignstr assign_to="run" value="[pid]"/></action></nop>
  <nop condexec="domain" condexec_inverse="true"><action><assignstr assign_to="domain" value="mc.example.org"/></action></nop>
  <nop condexec="lms" condexec_inverse="true"><action><assignstr assign_to="lms" value="sip:lms@[$domain]"/></action></nop>
  <nop condexec="user" condexec_inverse="true"><action><assignstr assign_to="user" value="sip:ana@[$domain]"/></action></nop>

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
          <PeriodicReport TriggerId="old-[$run]">1</PeriodicReport>
          <GeographicalAreaChange/>
        </TriggeringCriteria>
      </Configuration>
    </location-info>
    --part--
  ]]></send>
  <recv response="200" response_txn="t1"/>

  <nop><action><log message="step: the new trigger causes a report"/></action></nop>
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
          <PeriodicReport TriggerId="new-[$run]">2</PeriodicReport>
          <GeographicalAreaChange/>
        </TriggeringCriteria>
      </Configuration>
    </location-info>
    --part--
  ]]></send>
  <recv response="200" response_txn="t2"/>
  <nop><action><assignstr assign_to="inbox" value="-"/></action></nop>
  <label id="wait1"/>
  <nop test="came" next="came1"><action>
    <assignstr assign_to="got" value="-"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="^.*[|]([^|]*TriggerId&gt;[[:space:]]*new-[^|]*)"/>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="TriggerId&gt;[[:space:]]*(new-[0-9]+)"/>
    <assignstr assign_to="wanted" value="new-[$run]"/>
    <strcmp assign_to="found" variable="value" variable2="wanted"/>
    <test assign_to="came" variable="found" compare="equal" value="0"/>
  </action></nop>
  <pause milliseconds="20" next="wait1"/>
  <label id="came1"/>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="inbox" assign_to="found" regexp="TriggerId&gt;[[:space:]]*old-"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted no report of the old trigger, found [$found] in: [$inbox]"/></action></nop>

  <nop><action><log message="step: an empty configuration is accepted"/></action></nop>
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
  <recv response="200" response_txn="t3"/>

  <nop><action><log message="done"/></action></nop>
</scenario>
