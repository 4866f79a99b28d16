<?xml version="1.0" encoding="UTF-8"?>
<!--
  Title: fixes of an outage are stored, offered, and sent newest first and as filtered
  Clause: TS 23.280 10.9.2.11 to 10.9.2.14, 10.9.3.9.1 to 10.9.3.9.3
  Tests: profile
  Needs: a client that stores a fix whose report gets 503

  The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="client/history">
  <Global variables="run,domain,lms,user,inbox,outage"/>
  <nop condexec="run" condexec_inverse="true"><action><assignstr assign_to="run" value="[pid]"/></action></nop>
  <nop condexec="domain" condexec_inverse="true"><action><assignstr assign_to="domain" value="mc.example.org"/></action></nop>
  <nop condexec="lms" condexec_inverse="true"><action><assignstr assign_to="lms" value="sip:lms@[$domain]"/></action></nop>
  <nop condexec="user" condexec_inverse="true"><action><assignstr assign_to="user" value="sip:ana@[$domain]"/></action></nop>

  <nop><action><log message="given: the client reports into an outage, under two triggers in turn"/></action></nop>
  <nop><action><assign assign_to="outage" value="1"/></action></nop>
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
          <PeriodicReport TriggerId="older-[$run]">1</PeriodicReport>
          <GeographicalAreaChange/>
        </TriggeringCriteria>
      </Configuration>
    </location-info>
    --part--
  ]]></send>
  <recv response="200" response_txn="t1"/>
  <label id="wait1"/>
  <nop test="came" next="came1"><action>
    <assignstr assign_to="got" value="-"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="^.*[|]([^|]*TriggerId&gt;[[:space:]]*older-[^|]*)"/>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="TriggerId&gt;[[:space:]]*(older-[0-9]+)"/>
    <assignstr assign_to="wanted" value="older-[$run]"/>
    <strcmp assign_to="found" variable="value" variable2="wanted"/>
    <test assign_to="came" variable="found" compare="equal" value="0"/>
  </action></nop>
  <pause milliseconds="20" next="wait1"/>
  <label id="came1"/>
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
          <PeriodicReport TriggerId="newer-[$run]">1</PeriodicReport>
          <GeographicalAreaChange/>
        </TriggeringCriteria>
      </Configuration>
    </location-info>
    --part--
  ]]></send>
  <recv response="200" response_txn="t2"/>
  <pause milliseconds="1500"/>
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
        <NonEmergencyLocationInformation>
          <GeographicalCoordinate/><minimumIntervalLength>1</minimumIntervalLength>
        </NonEmergencyLocationInformation>
        <TriggeringCriteria><GeographicalAreaChange/></TriggeringCriteria>
      </Configuration>
    </location-info>
    --part--
  ]]></send>
  <recv response="200" response_txn="t3"/>
  <nop><action><assign assign_to="outage" value="0"/></action></nop>
  <nop><action><assignstr assign_to="inbox" value="-"/></action></nop>

  <nop><action><log message="step: after the outage a request is answered"/></action></nop>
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
      <Request RequestId="q[$run]"/>
    </location-info>
    --part--
  ]]></send>
  <recv response="200" response_txn="t4"/>
  <label id="wait2"/>
  <nop test="came" next="came2"><action>
    <assignstr assign_to="got" value="-"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="^.*[|]([^|]*[&lt;:]Report[[:space:]/&gt;][^|]*)"/>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="[[:space:]]ReportID=[&quot;']([^&quot;']+)"/>
    <assignstr assign_to="wanted" value="q[$run]"/>
    <strcmp assign_to="found" variable="value" variable2="wanted"/>
    <test assign_to="came" variable="found" compare="equal" value="0"/>
  </action></nop>
  <pause milliseconds="20" next="wait2"/>
  <label id="came2"/>

  <nop><action><log message="step: the status is offered"/></action></nop>
  <label id="wait3"/>
  <nop test="found" next="came3"><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="[|]([^|]*&lt;history-status [^|]*)"/>
  </action></nop>
  <pause milliseconds="20" next="wait3"/>
  <label id="came3"/>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="count=&quot;[1-9]"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted a count above 0, in: [$got]"/></action></nop>
  <nop><action><assignstr assign_to="inbox" value="-"/></action></nop>

  <nop><action><log message="step: the history comes"/></action></nop>
  <send retrans="500" start_txn="t5"><![CDATA[
    MESSAGE [$user] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$lms]>;tag=[pid]-5
    To: <[$user]>
    Call-ID: [call_id]
    CSeq: 5 MESSAGE
    P-Asserted-Identity: <[$lms]>
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <history-request xmlns="urn:x-mcxloc:1" id="h[$run]">
      <targets><user id="[$user]"/></targets>
      <event id="older-[$run]"/>
      <event id="newer-[$run]"/>
    </history-request>
  ]]></send>
  <recv response="200" response_txn="t5"/>
  <label id="wait4"/>
  <nop test="came" next="came4"><action>
    <assignstr assign_to="got" value="-"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="^.*[|]([^|]*&lt;history-report [^&gt;]*last=&quot;true&quot;[^|]*)"/>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="&lt;history-report [^&gt;]*id=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot;"/>
    <assignstr assign_to="wanted" value="h[$run]"/>
    <strcmp assign_to="found" variable="value" variable2="wanted"/>
    <test assign_to="came" variable="found" compare="equal" value="0"/>
  </action></nop>
  <pause milliseconds="20" next="wait4"/>
  <label id="came4"/>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="&lt;user id=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot;"/>
    <strcmp assign_to="found" variable="value" variable2="user"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the reporting user [$user], found [$value] in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="inbox" assign_to="found" regexp="TriggerId&gt;newer-.*TriggerId&gt;older-"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the fixes newest first, in: [$inbox]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="inbox" assign_to="found" regexp="TriggerId&gt;older-.*TriggerId&gt;newer-"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted no older fix before a newer, in: [$inbox]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="inbox" assign_to="found" regexp="history-indicator"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the history indicator, in: [$inbox]"/></action></nop>
  <nop><action><assignstr assign_to="inbox" value="-"/></action></nop>

  <nop><action><log message="step: a count of 1 gives the newest"/></action></nop>
  <send retrans="500" start_txn="t6"><![CDATA[
    MESSAGE [$user] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$lms]>;tag=[pid]-6
    To: <[$user]>
    Call-ID: [call_id]
    CSeq: 6 MESSAGE
    P-Asserted-Identity: <[$lms]>
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <history-request xmlns="urn:x-mcxloc:1" id="c[$run]" count="1">
      <targets><user id="[$user]"/></targets>
      <event id="older-[$run]"/>
      <event id="newer-[$run]"/>
    </history-request>
  ]]></send>
  <recv response="200" response_txn="t6"/>
  <label id="wait5"/>
  <nop test="came" next="came5"><action>
    <assignstr assign_to="got" value="-"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="^.*[|]([^|]*&lt;history-report [^&gt;]*last=&quot;true&quot;[^|]*)"/>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="&lt;history-report [^&gt;]*id=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot;"/>
    <assignstr assign_to="wanted" value="c[$run]"/>
    <strcmp assign_to="found" variable="value" variable2="wanted"/>
    <test assign_to="came" variable="found" compare="equal" value="0"/>
  </action></nop>
  <pause milliseconds="20" next="wait5"/>
  <label id="came5"/>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="inbox" assign_to="found" regexp="TriggerId&gt;newer-"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the newer fix, in: [$inbox]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="inbox" assign_to="found" regexp="&lt;CurrentLocation.*&lt;CurrentLocation"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted one fix, in: [$inbox]"/></action></nop>
  <nop><action><assignstr assign_to="inbox" value="-"/></action></nop>

  <nop><action><log message="step: an event gives its fixes alone"/></action></nop>
  <send retrans="500" start_txn="t7"><![CDATA[
    MESSAGE [$user] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$lms]>;tag=[pid]-7
    To: <[$user]>
    Call-ID: [call_id]
    CSeq: 7 MESSAGE
    P-Asserted-Identity: <[$lms]>
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <history-request xmlns="urn:x-mcxloc:1" id="e[$run]">
      <targets><user id="[$user]"/></targets>
      <event id="older-[$run]"/>
    </history-request>
  ]]></send>
  <recv response="200" response_txn="t7"/>
  <label id="wait6"/>
  <nop test="came" next="came6"><action>
    <assignstr assign_to="got" value="-"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="^.*[|]([^|]*&lt;history-report [^&gt;]*last=&quot;true&quot;[^|]*)"/>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="&lt;history-report [^&gt;]*id=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot;"/>
    <assignstr assign_to="wanted" value="e[$run]"/>
    <strcmp assign_to="found" variable="value" variable2="wanted"/>
    <test assign_to="came" variable="found" compare="equal" value="0"/>
  </action></nop>
  <pause milliseconds="20" next="wait6"/>
  <label id="came6"/>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="inbox" assign_to="found" regexp="TriggerId&gt;older-"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the older fix, in: [$inbox]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="inbox" assign_to="found" regexp="TriggerId&gt;newer-"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted no fix of another event, found [$found] in: [$inbox]"/></action></nop>

  <nop><action><log message="step: an empty configuration is accepted"/></action></nop>
  <send retrans="500" start_txn="t8"><![CDATA[
    MESSAGE [$user] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$lms]>;tag=[pid]-8
    To: <[$user]>
    Call-ID: [call_id]
    CSeq: 8 MESSAGE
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
  <recv response="200" response_txn="t8"/>

  <nop><action><log message="done"/></action></nop>
</scenario>
