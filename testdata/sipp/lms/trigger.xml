<?xml version="1.0" encoding="UTF-8"?>
<!--
  Title: a trigger reaches the device, its report comes back, and a cancel removes it
  Clause: TS 23.280 10.9.2.4, 10.9.3.3, 10.9.3.7
  Tests: profile
  Needs: a default reporting configuration, and a REGISTER that reaches the LMS

  The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="lms/trigger">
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

  <nop><action><log message="given: the user is sent a configuration"/></action></nop>
  <label id="wait1"/>
  <nop test="found" next="came1"><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="[|]([^|]*[&lt;:]Configuration[[:space:]/&gt;][^|]*)"/>
  </action></nop>
  <pause milliseconds="20" next="wait1"/>
  <label id="came1"/>
  <nop><action><assignstr assign_to="inbox" value="-"/></action></nop>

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
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <reporting-trigger xmlns="urn:x-mcxloc:1" id="t[$run]">
      <targets><user id="[$user]"/></targets>
      <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
        <Configuration ConfigScope="Full">
          <TriggeringCriteria>
            <PeriodicReport TriggerId="fast">5</PeriodicReport>
            <GeographicalAreaChange/>
          </TriggeringCriteria>
        </Configuration>
      </location-info>
    </reporting-trigger>
  ]]></send>
  <recv response="200" response_txn="t2"/>
  <label id="wait2"/>
  <nop test="found" next="came2"><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="[|]([^|]*[&lt;:]Configuration[[:space:]/&gt;][^|]*)"/>
  </action></nop>
  <pause milliseconds="20" next="wait2"/>
  <label id="came2"/>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,found,value" regexp="[[:cntrl:]](To|t) *: *[^&lt;]*&lt;([^&lt;&gt;&quot;;[:space:]]+)"/>
    <strcmp assign_to="found" variable="value" variable2="user"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the receiver [$user], found [$value] in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="TriggerId=&quot;fast&quot;&gt;5&lt;"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the trigger fast, in: [$got]"/></action></nop>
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
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="&lt;status target=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot; result=&quot;ok&quot;"/>
    <strcmp assign_to="found" variable="value" variable2="user"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the status ok for [$user], found [$value] in: [$got]"/></action></nop>

  <nop><action><log message="step: the report that it causes reaches the requester"/></action></nop>
  <send retrans="500" start_txn="t3"><![CDATA[
    MESSAGE [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$user]>;tag=[pid]-3
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 3 MESSAGE
    P-Asserted-Identity: <[$user]>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Report ReportType="NonEmergency">
        <TriggerId>fast</TriggerId>
        <CurrentLocation>
          <CurrentCoordinate>
            <longitude type="Normal"><threebytes>106931</threebytes></longitude>
            <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
          </CurrentCoordinate>
        </CurrentLocation>
      </Report>
    </location-info>
  ]]></send>
  <recv response="200" response_txn="t3"/>
  <label id="wait4"/>
  <nop test="found" next="came4"><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="[|]([^|]*[&lt;:]Report[[:space:]/&gt;][^|]*)"/>
  </action></nop>
  <pause milliseconds="20" next="wait4"/>
  <label id="came4"/>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,found,value" regexp="[[:cntrl:]](To|t) *: *[^&lt;]*&lt;([^&lt;&gt;&quot;;[:space:]]+)"/>
    <strcmp assign_to="found" variable="value" variable2="desk"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the receiver [$desk], found [$value] in: [$got]"/></action></nop>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="mcptt-reporting-uri&gt;[[:space:]]*([^&lt;&gt;&quot;;[:space:]]+)"/>
    <strcmp assign_to="found" variable="value" variable2="user"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the reporting user [$user], found [$value] in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="longitude[^&gt;]*&gt;[^&lt;]*&lt;[^&gt;]*threebytes&gt;[[:space:]]*106931[[:space:]]*&lt;"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the longitude 2.29450 (code 106931), in: [$got]"/></action></nop>

  <nop><action><log message="step: a cancel takes the trigger off the device"/></action></nop>
  <nop><action><assignstr assign_to="inbox" value="-"/></action></nop>
  <send retrans="500" start_txn="t4"><![CDATA[
    MESSAGE [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$desk]>;tag=[pid]-4
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 4 MESSAGE
    P-Asserted-Identity: <[$desk]>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <cancel-subscription xmlns="urn:x-mcxloc:1" id="c[$run]">
      <targets><user id="[$user]"/></targets>
    </cancel-subscription>
  ]]></send>
  <recv response="200" response_txn="t4"/>
  <label id="wait5"/>
  <nop test="found" next="came5"><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="[|]([^|]*[&lt;:]Configuration[[:space:]/&gt;][^|]*)"/>
  </action></nop>
  <pause milliseconds="20" next="wait5"/>
  <label id="came5"/>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="&quot;fast&quot;"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted no trigger fast, found [$found] in: [$got]"/></action></nop>
  <label id="wait6"/>
  <nop test="came" next="came6"><action>
    <assignstr assign_to="got" value="-"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="^.*[|]([^|]*&lt;cancel-subscription-response [^|]*)"/>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="&lt;cancel-subscription-response [^&gt;]*id=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot;"/>
    <assignstr assign_to="wanted" value="c[$run]"/>
    <strcmp assign_to="found" variable="value" variable2="wanted"/>
    <test assign_to="came" variable="found" compare="equal" value="0"/>
  </action></nop>
  <pause milliseconds="20" next="wait6"/>
  <label id="came6"/>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="&lt;status target=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot; result=&quot;ok&quot;"/>
    <strcmp assign_to="found" variable="value" variable2="user"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the status ok for [$user], found [$value] in: [$got]"/></action></nop>

  <nop><action><log message="step: the user de-registers"/></action></nop>
  <send retrans="500" start_txn="t5"><![CDATA[
    REGISTER sip:[$domain] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$user]>;tag=[pid]-5
    To: <[$user]>
    Call-ID: [call_id]
    CSeq: 5 REGISTER
    P-Asserted-Identity: <[$user]>
    Contact: <sip:radio@[local_ip]:[local_port];transport=[transport]>
    Expires: 0
    Content-Length: 0

  ]]></send>
  <recv response="200" response_txn="t5"/>

  <nop><action><log message="done"/></action></nop>
</scenario>
