<?xml version="1.0" encoding="UTF-8"?>
<!--
  Title: an authorised user's configuration for another reaches the device
  Clause: TS 23.280 10.9.2.4, 10.9.3.3; TS 24.379 13.2.2
  Tests: standard
  Needs: a REGISTER that reaches the LMS

  The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="lms/trigger-standard">
  <Global variables="run,domain,lms,user,desk,inbox"/>
  <nop condexec="run" condexec_inverse="true"><action><assignstr assign_to="run" value="[pid]"/></action></nop>
  <nop condexec="domain" condexec_inverse="true"><action><assignstr assign_to="domain" value="mc.example.org"/></action></nop>
  <nop condexec="lms" condexec_inverse="true"><action><assignstr assign_to="lms" value="sip:lms@[$domain]"/></action></nop>
  <nop condexec="user" condexec_inverse="true"><action><assignstr assign_to="user" value="sip:ana-[$run]@[$domain]"/></action></nop>
  <nop condexec="desk" condexec_inverse="true"><action><assignstr assign_to="desk" value="sip:desk-[$run]@[$domain]"/></action></nop>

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

  <nop><action><log message="step: the device is configured"/></action></nop>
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
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/resource-lists+xml

    <resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists">
      <list><entry uri="[$user]"/></list>
    </resource-lists>
    --part
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Configuration ConfigScope="Full">
        <NonEmergencyLocationInformation>
          <GeographicalCoordinate/><minimumIntervalLength>1</minimumIntervalLength>
        </NonEmergencyLocationInformation>
        <TriggeringCriteria>
          <PeriodicReport TriggerId="fast">5</PeriodicReport>
          <GeographicalAreaChange/>
        </TriggeringCriteria>
      </Configuration>
    </location-info>
    --part--
  ]]></send>
  <recv response="200" response_txn="t2"/>
  <label id="wait1"/>
  <nop test="found" next="came1"><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="[|]([^|]*[&lt;:]Configuration[[:space:]/&gt;][^|]*TriggerId=.fast[^|]*)"/>
  </action></nop>
  <pause milliseconds="20" next="wait1"/>
  <label id="came1"/>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,found,value" regexp="[[:cntrl:]](To|t) *: *[^&lt;]*&lt;([^&lt;&gt;&quot;;[:space:]]+)"/>
    <strcmp assign_to="found" variable="value" variable2="user"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the receiver [$user], found [$value] in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="TriggerId=.fast.&gt;[[:space:]]*5[[:space:]]*&lt;"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted a period of 5 s, in: [$got]"/></action></nop>

  <nop><action><log message="step: an empty configuration takes the trigger off the device"/></action></nop>
  <nop><action><assignstr assign_to="inbox" value="-"/></action></nop>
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
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/resource-lists+xml

    <resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists">
      <list><entry uri="[$user]"/></list>
    </resource-lists>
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
  <label id="wait2"/>
  <nop test="found" next="came2"><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="[|]([^|]*[&lt;:]Configuration[[:space:]/&gt;][^|]*)"/>
  </action></nop>
  <pause milliseconds="20" next="wait2"/>
  <label id="came2"/>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="TriggerId=.fast"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted no trigger fast, found [$found] in: [$got]"/></action></nop>

  <nop><action><log message="step: the user de-registers"/></action></nop>
  <send retrans="500" start_txn="t4"><![CDATA[
    REGISTER sip:[$domain] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$user]>;tag=[pid]-4
    To: <[$user]>
    Call-ID: [call_id]
    CSeq: 4 REGISTER
    P-Asserted-Identity: <[$user]>
    Contact: <sip:radio@[local_ip]:[local_port];transport=[transport]>
    Expires: 0
    Content-Length: 0

  ]]></send>
  <recv response="200" response_txn="t4"/>

  <nop><action><log message="done"/></action></nop>
</scenario>
