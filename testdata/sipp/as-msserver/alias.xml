<?xml version="1.0" encoding="UTF-8"?>
<!--
  Clause: TS 23.280 10.9.3.8, 10.13.10; TS 24.379 9A.2.2.3.7
  Tests: standard

  SIPp is the MC service server, and tells the LMS who holds fa-driver12. Each change waits for a run of cue.xml,
  which is a call of its own. The LMS must then unsubscribe. The messages are made up. docs/sipp.md says how to run
  this.
-->
<scenario name="alias">
  <Global variables="cued"/>

  <recv request="OPTIONS" optional="true" next="cue"/>

  <!-- The LMS subscribes. -->
  <recv request="SUBSCRIBE" rrs="true">
    <action>
      <ereg search_in="hdr" header="From:" assign_to="subscriber"
            regexp=".*"/>
      <ereg search_in="hdr" header="To:" assign_to="notifier"
            regexp=".*"/>
      <ereg search_in="msg" check_it="true" assign_to="seen"
            regexp="^SUBSCRIBE sip:mcs@mc.example.org "/>
      <ereg search_in="hdr" header="P-Asserted-Identity:" check_it="true" assign_to="seen"
            regexp="&lt;sip:lms@mc.example.org&gt;"/>
      <ereg search_in="hdr" header="P-Asserted-Service:" check_it="true" assign_to="seen"
            regexp="urn:urn-7:3gpp-service.ims.icsi.mcptt"/>
      <ereg search_in="hdr" header="Event:" check_it="true" assign_to="seen"
            regexp="^ *presence$"/>
      <ereg search_in="hdr" header="Accept:" check_it="true" assign_to="seen"
            regexp="application/pidf[+]xml"/>
      <ereg search_in="hdr" header="Expires:" check_it="true" assign_to="seen"
            regexp="^ *4294967295$"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;mcptt-request-uri[^&gt;]*&gt;&lt;mcpttURI&gt;sip:fa-driver12@mc.example.org&lt;"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;mcptt-calling-user-id[^&gt;]*&gt;&lt;mcpttURI&gt;sip:lms@mc.example.org&lt;"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="Content-Type: application/simple-filter[+]xml"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;ns-binding prefix=&quot;pidf&quot; urn=&quot;urn:ietf:params:xml:ns:pidf&quot;"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;ns-binding prefix=&quot;mcpttPIFA10&quot; urn=&quot;urn:3gpp:ns:mcpttPresInfoFA:1.0&quot;"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;include&gt;//pidf:presence/pidf:tuple[[]@id=(&quot;|&amp;quot;|&amp;#34;)sip:fa-driver12@mc.example.org"/>
      <ereg search_in="body" check_it_inverse="true" assign_to="seen"
            regexp="&lt;include&gt;.*&lt;include&gt;"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=mcs-[pid]
    [last_Call-ID:]
    [last_CSeq:]
    [last_Record-Route:]
    Contact: <sip:mcs@[local_ip]:[local_port];transport=[transport]>
    Expires: 4294967295
    Content-Length: 0

  ]]></send>

  <!-- Ana holds it. -->
  <send retrans="500" start_txn="t1"><![CDATA[
    NOTIFY [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From:[$notifier];tag=mcs-[pid]
    To:[$subscriber]
    Call-ID: [call_id]
    CSeq: 1 NOTIFY
    P-Asserted-Identity: <sip:mcs@mc.example.org>
    [routes]
    Contact: <sip:mcs@[local_ip]:[local_port];transport=[transport]>
    Event: presence
    Subscription-State: active;expires=4294967295
    Content-Type: application/pidf+xml
    Content-Length: [len]

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfoFA:1.0"
              entity="sip:fa-driver12@mc.example.org">
      <tuple id="sip:fa-driver12@mc.example.org"><status>
        <m:functionalAlias user="sip:ana@mc.example.org" expires="2099-01-01T00:00:00Z"/>
      </status></tuple>
    </presence>
  ]]></send>
  <recv response="200" response_txn="t1"/>

  <!-- Ben takes it over. -->
  <label id="wait1"/>
  <nop test="cued" next="check1"/>
  <pause milliseconds="10" next="wait1"/>
  <label id="check1"/>
  <send retrans="500" start_txn="t2"><![CDATA[
    NOTIFY [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From:[$notifier];tag=mcs-[pid]
    To:[$subscriber]
    Call-ID: [call_id]
    CSeq: 2 NOTIFY
    P-Asserted-Identity: <sip:mcs@mc.example.org>
    [routes]
    Contact: <sip:mcs@[local_ip]:[local_port];transport=[transport]>
    Event: presence
    Subscription-State: active;expires=4294967295
    Content-Type: application/pidf+xml
    Content-Length: [len]

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfoFA:1.0"
              entity="sip:fa-driver12@mc.example.org">
      <tuple id="sip:fa-driver12@mc.example.org"><status>
        <m:functionalAlias user="sip:ben@mc.example.org" expires="2099-01-01T00:00:00Z"/>
      </status></tuple>
    </presence>
  ]]></send>
  <recv response="200" response_txn="t2"/>
  <nop><action><assign assign_to="cued" value="0"/></action></nop>

  <!-- Dora holds it too. -->
  <label id="wait2"/>
  <nop test="cued" next="check2"/>
  <pause milliseconds="10" next="wait2"/>
  <label id="check2"/>
  <send retrans="500" start_txn="t3"><![CDATA[
    NOTIFY [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From:[$notifier];tag=mcs-[pid]
    To:[$subscriber]
    Call-ID: [call_id]
    CSeq: 3 NOTIFY
    P-Asserted-Identity: <sip:mcs@mc.example.org>
    [routes]
    Contact: <sip:mcs@[local_ip]:[local_port];transport=[transport]>
    Event: presence
    Subscription-State: active;expires=4294967295
    Content-Type: application/pidf+xml
    Content-Length: [len]

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfoFA:1.0"
              entity="sip:fa-driver12@mc.example.org">
      <tuple id="sip:fa-driver12@mc.example.org"><status>
        <m:functionalAlias user="sip:ben@mc.example.org" expires="2099-01-01T00:00:00Z"/>
        <m:functionalAlias user="sip:dora@mc.example.org" expires="2099-01-01T00:00:00Z"/>
      </status></tuple>
    </presence>
  ]]></send>
  <recv response="200" response_txn="t3"/>
  <nop><action><assign assign_to="cued" value="0"/></action></nop>

  <!-- Both give it up. -->
  <label id="wait3"/>
  <nop test="cued" next="check3"/>
  <pause milliseconds="10" next="wait3"/>
  <label id="check3"/>
  <send retrans="500" start_txn="t4"><![CDATA[
    NOTIFY [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From:[$notifier];tag=mcs-[pid]
    To:[$subscriber]
    Call-ID: [call_id]
    CSeq: 4 NOTIFY
    P-Asserted-Identity: <sip:mcs@mc.example.org>
    [routes]
    Contact: <sip:mcs@[local_ip]:[local_port];transport=[transport]>
    Event: presence
    Subscription-State: active;expires=4294967295
    Content-Type: application/pidf+xml
    Content-Length: [len]

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfoFA:1.0"
              entity="sip:fa-driver12@mc.example.org">
      <tuple id="sip:fa-driver12@mc.example.org"><status/></tuple>
    </presence>
  ]]></send>
  <recv response="200" response_txn="t4"/>
  <nop><action><assign assign_to="cued" value="0"/></action></nop>

  <!-- Its last subscriber has left, so the LMS unsubscribes in the dialog. -->
  <recv request="SUBSCRIBE">
    <action>
      <ereg search_in="hdr" header="Expires:" check_it="true" assign_to="seen"
            regexp="^ *0$"/>
      <ereg search_in="hdr" header="To:" check_it="true" assign_to="seen"
            regexp=";tag=mcs-[0-9]+"/>
      <ereg search_in="hdr" header="Event:" check_it="true" assign_to="seen"
            regexp="^ *presence$"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Expires: 0
    Content-Length: 0

  ]]></send>
  <send retrans="500" start_txn="t5"><![CDATA[
    NOTIFY [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From:[$notifier];tag=mcs-[pid]
    To:[$subscriber]
    Call-ID: [call_id]
    CSeq: 5 NOTIFY
    P-Asserted-Identity: <sip:mcs@mc.example.org>
    [routes]
    Contact: <sip:mcs@[local_ip]:[local_port];transport=[transport]>
    Event: presence
    Subscription-State: terminated;reason=timeout
    Content-Length: 0

  ]]></send>
  <recv response="200" response_txn="t5" next="end"/>

  <!-- A cue is answered once the LMS has answered the NOTIFY that it causes. -->
  <label id="cue"/>
  <nop><action><assign assign_to="cued" value="1"/></action></nop>
  <label id="busy"/>
  <pause milliseconds="10"/>
  <nop test="cued" next="busy"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=[pid]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>

  <label id="end"/>

  <Reference variables="seen"/>
</scenario>
