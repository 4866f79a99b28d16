<?xml version="1.0" encoding="UTF-8"?>
<!--
  Title: a user cannot affiliate another
  Clause: TS 23.280 10.8; TS 24.379 9.2
  Tests: standard
  Needs: the group of the setting group, which user may join and outsider may not

  The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="msserver/affiliation-forged">
  <Global variables="domain,lms,mcs,user,group,outsider"/>
  <nop condexec="domain" condexec_inverse="true"><action><assignstr assign_to="domain" value="mc.example.org"/></action></nop>
  <nop condexec="lms" condexec_inverse="true"><action><assignstr assign_to="lms" value="sip:lms@[$domain]"/></action></nop>
  <nop condexec="mcs" condexec_inverse="true"><action><assignstr assign_to="mcs" value="sip:mcs@[$domain]"/></action></nop>
  <nop condexec="user" condexec_inverse="true"><action><assignstr assign_to="user" value="sip:ana@[$domain]"/></action></nop>
  <nop condexec="group" condexec_inverse="true"><action><assignstr assign_to="group" value="sip:grp-fire@[$domain]"/></action></nop>
  <nop condexec="outsider" condexec_inverse="true"><action><assignstr assign_to="outsider" value="sip:dora@[$domain]"/></action></nop>

  <nop><action><log message="given: what an earlier run has published is removed"/></action></nop>
  <send retrans="500" start_txn="t1"><![CDATA[
    PUBLISH [$mcs] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$user]>;tag=[pid]-1
    To: <[$mcs]>
    Call-ID: [call_id]
    CSeq: 1 PUBLISH
    P-Asserted-Identity: <[$user]>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Event: presence
    Expires: 0
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <mcptt-request-uri type="Normal"><mcpttURI>[$user]</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
    --part
    Content-Type: application/pidf+xml

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0" entity="[$user]">
      <tuple id="urn:uuid:00000000-0000-4000-8000-000000000001"><status>
        <m:affiliation group="[$group]"/>
      </status></tuple>
    </presence>
    --part--
  ]]></send>
  <recv response="200" response_txn="t1"/>

  <nop><action><log message="step: the PUBLISH gets 403"/></action></nop>
  <send retrans="500" start_txn="t2"><![CDATA[
    PUBLISH [$mcs] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$outsider]>;tag=[pid]-2
    To: <[$mcs]>
    Call-ID: [call_id]
    CSeq: 2 PUBLISH
    P-Asserted-Identity: <[$outsider]>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Event: presence
    Expires: 4294967295
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <mcptt-request-uri type="Normal"><mcpttURI>[$user]</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
    --part
    Content-Type: application/pidf+xml

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0" entity="[$user]">
      <tuple id="urn:uuid:00000000-0000-4000-8000-000000000001"><status>
        <m:affiliation group="[$group]"/>
      </status></tuple>
    </presence>
    --part--
  ]]></send>
  <recv response="403" response_txn="t2"/>

  <nop><action><log message="step: the group is as it was"/></action></nop>
  <send retrans="500" start_txn="t3"><![CDATA[
    SUBSCRIBE [$mcs] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$lms]>;tag=[pid]-3
    To: <[$mcs]>
    Call-ID: [call_id]
    CSeq: 3 SUBSCRIBE
    P-Asserted-Identity: <[$lms]>
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: presence
    Accept: application/pidf+xml
    Expires: 0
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
      </what></filter>
    </filter-set>
    --part--
  ]]></send>
  <recv request="NOTIFY" optional="true" next="early3"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <recv response="200" response_txn="t3"/>
  <recv request="NOTIFY" next="both3"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <label id="early3"/>
  <recv response="200" response_txn="t3"/>
  <label id="both3"/>
  <nop><action>
    <ereg search_in="var" variable="got" assign_to="found,via" regexp="[[:cntrl:]](((Via|v) *:[^[:cntrl:]]*[[:cntrl:]]+)*(Via|v) *:[^[:cntrl:]]*)"/>
    <ereg search_in="var" variable="got" assign_to="found,from" regexp="[[:cntrl:]]((From|f) *:[^[:cntrl:]]*)"/>
    <ereg search_in="var" variable="got" assign_to="found,to" regexp="[[:cntrl:]]((To|t) *:[^[:cntrl:]]*)"/>
    <ereg search_in="var" variable="got" assign_to="found,cseq" regexp="[[:cntrl:]]((CSeq) *:[^[:cntrl:]]*)"/>
  </action></nop>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="[[:space:]]entity=[&quot;']([^&quot;']+)"/>
    <strcmp assign_to="found" variable="value" variable2="group"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the document of [$group], found [$value] in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="client=.urn:uuid:00000000-0000-4000-8000-000000000001"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted no affiliation of the user, found [$found] in: [$got]"/></action></nop>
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
