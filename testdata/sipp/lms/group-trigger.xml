<?xml version="1.0" encoding="UTF-8"?>
<!--
  Title: a trigger on a group starts when a user affiliates, and stops when they leave
  Clause: TS 23.280 10.9.2.4, 10.9.3.3, 10.9.3.4
  Tests: profile
  Plays: msserver
  Needs: an LMS that has SIPp as its MC service server

  The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="lms/group-trigger">
  <Global variables="run,domain,lms,mcs,user,desk,group,inbox"/>
  <nop condexec="run" condexec_inverse="true"><action><assignstr assign_to="run" value="[pid]"/></action></nop>
  <nop condexec="domain" condexec_inverse="true"><action><assignstr assign_to="domain" value="mc.example.org"/></action></nop>
  <nop condexec="lms" condexec_inverse="true"><action><assignstr assign_to="lms" value="sip:lms@[$domain]"/></action></nop>
  <nop condexec="mcs" condexec_inverse="true"><action><assignstr assign_to="mcs" value="sip:mcs@[$domain]"/></action></nop>
  <nop condexec="user" condexec_inverse="true"><action><assignstr assign_to="user" value="sip:ana-[$run]@[$domain]"/></action></nop>
  <nop condexec="desk" condexec_inverse="true"><action><assignstr assign_to="desk" value="sip:desk-[$run]@[$domain]"/></action></nop>
  <nop condexec="group" condexec_inverse="true"><action><assignstr assign_to="group" value="sip:grp-[$run]@[$domain]"/></action></nop>

  <nop><action><log message="given: the LMS answers [$mcs]"/></action></nop>
  <send retrans="500" start_txn="t1"><![CDATA[
    OPTIONS [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$mcs]>;tag=[pid]-1
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 1 OPTIONS
    P-Asserted-Identity: <[$mcs]>
    Content-Length: 0

  ]]></send>
  <recv response="200" response_txn="t1"/>

  <nop><action><log message="given: the user can register"/></action></nop>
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
    Expires: 60
    Content-Length: 0

  ]]></send>
  <recv response="200" response_txn="t2"/>

  <nop><action><log message="given: the user is sent a configuration"/></action></nop>
  <label id="wait1"/>
  <nop test="found" next="came1"><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="[|]([^|]*[&lt;:]Configuration[[:space:]/&gt;][^|]*)"/>
  </action></nop>
  <pause milliseconds="20" next="wait1"/>
  <label id="came1"/>
  <nop><action><assignstr assign_to="inbox" value="-"/></action></nop>

  <nop><action><log message="step: the trigger gets 200"/></action></nop>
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
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <reporting-trigger xmlns="urn:x-mcxloc:1" id="t[$run]">
      <targets><group id="[$group]"/></targets>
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
  <recv response="200" response_txn="t3"/>

  <nop><action><log message="step: the LMS subscribes at the MC service server"/></action></nop>
  <label id="wait2"/>
  <nop><action><assignstr assign_to="unread" value="[$inbox]"/></action></nop>
  <label id="earlier2"/>
  <nop test="came" next="came2"><action>
    <assignstr assign_to="got" value="-"/>
    <assign assign_to="more" value="0"/>
    <ereg search_in="var" variable="unread" assign_to="more,before,got" regexp="^(.*)[|]([^|]*SUBSCRIBE sip[^|]*mcptt-request-uri[^|]*)"/>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="mcptt-request-uri[^&gt;]*&gt;[^&lt;]*&lt;[^&gt;]*mcpttURI&gt;[[:space:]]*([^&lt;&gt;&quot;;[:space:]]+)"/>
    <strcmp assign_to="found" variable="value" variable2="group"/>
    <test assign_to="came" variable="found" compare="equal" value="0"/>
  </action></nop>
  <nop test="more" next="earlier2"><action><assignstr assign_to="unread" value="[$before]"/></action></nop>
  <pause milliseconds="20" next="wait2"/>
  <label id="came2"/>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <assignstr assign_to="dialog" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,found,dialog" regexp="[[:cntrl:]](Call-ID|i) *: *([^[:space:]]+)"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted a Call-ID, in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <assignstr assign_to="subscriber" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,found,subscriber" regexp="[[:cntrl:]](From|f) *: *([^[:cntrl:]]+)"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted a From, in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <assignstr assign_to="contact" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,found,contact" regexp="[[:cntrl:]](Contact|m) *: *[^&lt;]*&lt;([^&gt;]+)"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted a Contact, in: [$got]"/></action></nop>

  <nop><action><log message="step: the member is configured"/></action></nop>
  <send><![CDATA[
    NOTIFY [$contact] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$mcs]>;tag=[pid]
    To: [$subscriber]
    Call-ID: [$dialog]
    CSeq: 4 NOTIFY
    P-Asserted-Identity: <[$mcs]>
    Contact: <sip:mcs@[local_ip]:[local_port];transport=[transport]>
    Event: presence
    Subscription-State: active;expires=600
    Content-Type: application/pidf+xml
    Content-Length: [len]

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0" entity="[$group]">
      <tuple id="[$user]"><status>
        <m:affiliation client="urn:uuid:00000000-0000-4000-8000-000000000001" expires="2099-01-01T00:00:00Z"/>
      </status></tuple>
    </presence>
  ]]></send>
  <label id="wait3"/>
  <nop test="found" next="came3"><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="[|]([^|]*[&lt;:]Configuration[[:space:]/&gt;][^|]*)"/>
  </action></nop>
  <pause milliseconds="20" next="wait3"/>
  <label id="came3"/>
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
  <nop><action><assignstr assign_to="inbox" value="-"/></action></nop>

  <nop><action><log message="step: the trigger is taken off a user who de-affiliates"/></action></nop>
  <send><![CDATA[
    NOTIFY [$contact] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$mcs]>;tag=[pid]
    To: [$subscriber]
    Call-ID: [$dialog]
    CSeq: 5 NOTIFY
    P-Asserted-Identity: <[$mcs]>
    Contact: <sip:mcs@[local_ip]:[local_port];transport=[transport]>
    Event: presence
    Subscription-State: active;expires=600
    Content-Type: application/pidf+xml
    Content-Length: [len]

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0" entity="[$group]"/>
  ]]></send>
  <label id="wait4"/>
  <nop test="found" next="came4"><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="[|]([^|]*[&lt;:]Configuration[[:space:]/&gt;][^|]*)"/>
  </action></nop>
  <pause milliseconds="20" next="wait4"/>
  <label id="came4"/>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="&quot;fast&quot;"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted no trigger fast, found [$found] in: [$got]"/></action></nop>

  <nop><action><log message="step: the cancel is answered"/></action></nop>
  <send retrans="500" start_txn="t6"><![CDATA[
    MESSAGE [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$desk]>;tag=[pid]-6
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 6 MESSAGE
    P-Asserted-Identity: <[$desk]>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <cancel-subscription xmlns="urn:x-mcxloc:1" id="c[$run]">
      <targets><group id="[$group]"/></targets>
    </cancel-subscription>
  ]]></send>
  <recv response="200" response_txn="t6"/>
  <label id="wait5"/>
  <nop test="came" next="came5"><action>
    <assignstr assign_to="got" value="-"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="^.*[|]([^|]*&lt;cancel-subscription-response [^|]*)"/>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="&lt;cancel-subscription-response [^&gt;]*id=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot;"/>
    <assignstr assign_to="wanted" value="c[$run]"/>
    <strcmp assign_to="found" variable="value" variable2="wanted"/>
    <test assign_to="came" variable="found" compare="equal" value="0"/>
  </action></nop>
  <pause milliseconds="20" next="wait5"/>
  <label id="came5"/>

  <nop><action><log message="step: the LMS ends its own subscription"/></action></nop>
  <label id="wait6"/>
  <nop><action><assignstr assign_to="unread" value="[$inbox]"/></action></nop>
  <label id="earlier6"/>
  <nop test="came" next="came6"><action>
    <assignstr assign_to="got" value="-"/>
    <assign assign_to="more" value="0"/>
    <ereg search_in="var" variable="unread" assign_to="more,before,got" regexp="^(.*)[|]([^|]*SUBSCRIBE sip[^|]*[[:cntrl:]]Expires *: *0[[:cntrl:]][^|]*)"/>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,found,value" regexp="[[:cntrl:]](Call-ID|i) *: *([^[:space:]]+)"/>
    <strcmp assign_to="found" variable="value" variable2="dialog"/>
    <test assign_to="came" variable="found" compare="equal" value="0"/>
  </action></nop>
  <nop test="more" next="earlier6"><action><assignstr assign_to="unread" value="[$before]"/></action></nop>
  <pause milliseconds="20" next="wait6"/>
  <label id="came6"/>
  <send><![CDATA[
    NOTIFY [$contact] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$mcs]>;tag=[pid]
    To: [$subscriber]
    Call-ID: [$dialog]
    CSeq: 7 NOTIFY
    P-Asserted-Identity: <[$mcs]>
    Contact: <sip:mcs@[local_ip]:[local_port];transport=[transport]>
    Event: presence
    Subscription-State: terminated;reason=timeout
    Content-Length: 0

  ]]></send>

  <nop><action><log message="step: the user de-registers"/></action></nop>
  <send retrans="500" start_txn="t8"><![CDATA[
    REGISTER sip:[$domain] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$user]>;tag=[pid]-8
    To: <[$user]>
    Call-ID: [call_id]
    CSeq: 8 REGISTER
    P-Asserted-Identity: <[$user]>
    Contact: <sip:radio@[local_ip]:[local_port];transport=[transport]>
    Expires: 0
    Content-Length: 0

  ]]></send>
  <recv response="200" response_txn="t8"/>

  <nop><action><log message="done"/></action></nop>
</scenario>
