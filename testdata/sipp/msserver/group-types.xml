<?xml version="1.0" encoding="UTF-8"?>
<!--
  Title: a group management server is notified of the types that it named, and of no other
  Clause: TS 23.280 10.1.5.6.1.1, 10.1.5.6.1.3
  Tests: profile
  Needs: the server of the setting gms, and a group's state that the operator can publish

  The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="msserver/group-types">
  <Global variables="domain,mcs,gms,user,group"/>
  <nop condexec="domain" condexec_inverse="true"><action><assignstr assign_to="domain" value="mc.example.org"/></action></nop>
  <nop condexec="mcs" condexec_inverse="true"><action><assignstr assign_to="mcs" value="sip:mcs@[$domain]"/></action></nop>
  <nop condexec="gms" condexec_inverse="true"><action><assignstr assign_to="gms" value="sip:gms@[$domain]"/></action></nop>
  <nop condexec="user" condexec_inverse="true"><action><assignstr assign_to="user" value="sip:ana@[$domain]"/></action></nop>
  <nop condexec="group" condexec_inverse="true"><action><assignstr assign_to="group" value="sip:grp-fire@[$domain]"/></action></nop>

  <nop><action><log message="given: the group has no emergency"/></action></nop>
  <send retrans="500" start_txn="t1"><![CDATA[
    PUBLISH [$mcs] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$mcs]>;tag=[pid]-1
    To: <[$mcs]>
    Call-ID: [call_id]
    CSeq: 1 PUBLISH
    P-Asserted-Identity: <[$mcs]>
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Event: presence
    Expires: 4294967295
    Content-Type: application/pidf+xml
    Content-Length: [len]

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0" entity="[$group]"/>
  ]]></send>
  <recv response="200" response_txn="t1"/>

  <nop><action><log message="step: the subscription gets 200 and a NOTIFY"/></action></nop>
  <send retrans="500" start_txn="t2"><![CDATA[
    SUBSCRIBE [$mcs] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$gms]>;tag=[pid]-dialog
    To: <[$mcs]>
    Call-ID: [call_id]
    CSeq: 2 SUBSCRIBE
    P-Asserted-Identity: <[$gms]>
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: presence
    Accept: application/pidf+xml
    Expires: 4294967295
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <mcptt-request-uri type="Normal"><mcpttURI>[$group]</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
    --part
    Content-Type: application/simple-filter+xml

    <filter-set xmlns="urn:ietf:params:xml:ns:simple-filter">
      <ns-bindings>
        <ns-binding prefix="pidf" urn="urn:ietf:params:xml:ns:pidf"/>
        <ns-binding prefix="mcpttPI10" urn="urn:3gpp:ns:mcpttPresInfo:1.0"/>
      </ns-bindings>
      <filter id="f1"><what>
        <include>//pidf:presence/pidf:tuple/pidf:status/pidf:affiliation/@pidf:client &#91;@pidf:status="affiliated"&#93;</include>
        <include>//pidf:presence/pidf:groupStatus/@pidf:ModifiedBy</include>
      </what></filter>
    </filter-set>
    --part--
  ]]></send>
  <recv request="NOTIFY" optional="true" next="early2"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <recv response="200" response_txn="t2" rrs="true"><action><ereg search_in="hdr" header="To:" assign_to="notifier" regexp="[^ ].*"/></action></recv>
  <recv request="NOTIFY" next="both2"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <label id="early2"/>
  <recv response="200" response_txn="t2" rrs="true"><action><ereg search_in="hdr" header="To:" assign_to="notifier" regexp="[^ ].*"/></action></recv>
  <label id="both2"/>
  <nop><action>
    <ereg search_in="var" variable="got" assign_to="found,via" regexp="[[:cntrl:]](((Via|v) *:[^[:cntrl:]]*[[:cntrl:]]+)*(Via|v) *:[^[:cntrl:]]*)"/>
    <ereg search_in="var" variable="got" assign_to="found,from" regexp="[[:cntrl:]]((From|f) *:[^[:cntrl:]]*)"/>
    <ereg search_in="var" variable="got" assign_to="found,to" regexp="[[:cntrl:]]((To|t) *:[^[:cntrl:]]*)"/>
    <ereg search_in="var" variable="got" assign_to="found,cseq" regexp="[[:cntrl:]]((CSeq) *:[^[:cntrl:]]*)"/>
  </action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="[[:cntrl:]]Subscription-State *: *active"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the subscription state active, in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="groupStatus"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted no group status, found [$found] in: [$got]"/></action></nop>

  <nop><action><log message="step: an emergency is notified"/></action></nop>
  <send><![CDATA[
    SIP/2.0 200 OK
    [$via]
    [$from]
    [$to]
    Call-ID: [call_id]
    [$cseq]
    Content-Length: 0

  ]]></send>
  <send><![CDATA[
    PUBLISH [$mcs] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$mcs]>;tag=[pid]-3
    To: <[$mcs]>
    Call-ID: aside-3-[call_id]
    CSeq: 3 PUBLISH
    P-Asserted-Identity: <[$mcs]>
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Event: presence
    Expires: 4294967295
    Content-Type: application/pidf+xml
    Content-Length: [len]

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0" entity="[$group]">
      <m:groupStatus ModifiedBy="[$user]">emergency</m:groupStatus>
      <m:additionalData groupCallOngoing="true"/>
    </presence>
  ]]></send>
  <recv request="NOTIFY"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="groupStatus [^&gt;]*&gt;emergency&lt;"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the emergency, in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="groupCallOngoing"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted nothing of the call, found [$found] in: [$got]"/></action></nop>

  <nop><action><log message="step: so is its end"/></action></nop>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>
  <send><![CDATA[
    PUBLISH [$mcs] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$mcs]>;tag=[pid]-4
    To: <[$mcs]>
    Call-ID: aside-4-[call_id]
    CSeq: 4 PUBLISH
    P-Asserted-Identity: <[$mcs]>
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Event: presence
    Expires: 4294967295
    Content-Type: application/pidf+xml
    Content-Length: [len]

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0" entity="[$group]"/>
  ]]></send>
  <recv request="NOTIFY"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="groupStatus"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted no group status, found [$found] in: [$got]"/></action></nop>

  <nop><action><log message="step: the unsubscribe gets 200 and a last NOTIFY"/></action></nop>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>
  <send retrans="500" start_txn="t5"><![CDATA[
    SUBSCRIBE [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$gms]>;tag=[pid]-dialog
    To: [$notifier]
    Call-ID: [call_id]
    CSeq: 5 SUBSCRIBE
    P-Asserted-Identity: <[$gms]>
    [routes]
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: presence
    Accept: application/pidf+xml
    Expires: 0
    Content-Length: 0

  ]]></send>
  <recv request="NOTIFY" optional="true" next="early5"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <recv response="200" response_txn="t5"/>
  <recv request="NOTIFY" next="both5"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <label id="early5"/>
  <recv response="200" response_txn="t5"/>
  <label id="both5"/>
  <nop><action>
    <ereg search_in="var" variable="got" assign_to="found,via" regexp="[[:cntrl:]](((Via|v) *:[^[:cntrl:]]*[[:cntrl:]]+)*(Via|v) *:[^[:cntrl:]]*)"/>
    <ereg search_in="var" variable="got" assign_to="found,from" regexp="[[:cntrl:]]((From|f) *:[^[:cntrl:]]*)"/>
    <ereg search_in="var" variable="got" assign_to="found,to" regexp="[[:cntrl:]]((To|t) *:[^[:cntrl:]]*)"/>
    <ereg search_in="var" variable="got" assign_to="found,cseq" regexp="[[:cntrl:]]((CSeq) *:[^[:cntrl:]]*)"/>
  </action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="[[:cntrl:]]Subscription-State *: *terminated"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the subscription state terminated, in: [$got]"/></action></nop>
  <send><![CDATA[
    SIP/2.0 200 OK
    [$via]
    [$from]
    [$to]
    Call-ID: [call_id]
    [$cseq]
    Content-Length: 0

  ]]></send>

  <nop><action><log message="done"/></action></nop>
</scenario>
