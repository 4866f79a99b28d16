<?xml version="1.0" encoding="UTF-8"?>
<!--
  Clause: TS 23.280 10.1.5.6; TS 24.379 9.2.1.2, 9.2.1.6
  Tests: standard

  The MC service server refuses with 403 and 423. The filter has character references for its square brackets, which
  SIPp would take for a keyword. This is for `mcxloc msserver` with testdata/config/msserver.yaml. The messages are
  made up. docs/sipp.md says how to run this.
-->
<scenario name="refusal">

  <!-- There is no such group. -->
  <send retrans="500" start_txn="t1"><![CDATA[
    SUBSCRIBE sip:mcs@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:gms@mc.example.org>;tag=[pid]-1
    To: <sip:mcs@mc.example.org>
    Call-ID: [call_id]
    CSeq: 1 SUBSCRIBE
    P-Asserted-Identity: <sip:gms@mc.example.org>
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
      <mcptt-request-uri type="Normal"><mcpttURI>sip:grp-none@mc.example.org</mcpttURI></mcptt-request-uri>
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
  <recv response="403" response_txn="t1">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="unknown, or the sender is not authorised"/>
    </action>
  </recv>

  <!-- Dora is no member of this one, and gets the same answer. -->
  <send retrans="500" start_txn="t2"><![CDATA[
    SUBSCRIBE sip:mcs@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:dora@mc.example.org>;tag=[pid]-2
    To: <sip:mcs@mc.example.org>
    Call-ID: [call_id]
    CSeq: 2 SUBSCRIBE
    P-Asserted-Identity: <sip:dora@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: presence
    Accept: application/pidf+xml
    Expires: 4294967295
    Content-Type: application/vnd.3gpp.mcptt-info+xml
    Content-Length: [len]

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <mcptt-request-uri type="Normal"><mcpttURI>sip:grp-fire@mc.example.org</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
  ]]></send>
  <recv response="403" response_txn="t2">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="unknown, or the sender is not authorised"/>
    </action>
  </recv>

  <!-- Nor may she affiliate to it. -->
  <send retrans="500" start_txn="t3"><![CDATA[
    PUBLISH sip:mcs@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:dora@mc.example.org>;tag=[pid]-3
    To: <sip:mcs@mc.example.org>
    Call-ID: [call_id]
    CSeq: 3 PUBLISH
    P-Asserted-Identity: <sip:dora@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Event: presence
    Expires: 4294967295
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <mcptt-request-uri type="Normal"><mcpttURI>sip:dora@mc.example.org</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
    --part
    Content-Type: application/pidf+xml

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0"
              entity="sip:dora@mc.example.org">
      <tuple id="urn:uuid:00000000-0000-4000-8000-000000000001"><status>
        <m:affiliation group="sip:grp-fire@mc.example.org"/>
      </status></tuple>
      <m:p-id>p1</m:p-id>
    </presence>
    --part--
  ]]></send>
  <recv response="403" response_txn="t3">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="sip:grp-fire@"/>
    </action>
  </recv>

  <!-- Nor may she affiliate someone else. -->
  <send retrans="500" start_txn="t4"><![CDATA[
    PUBLISH sip:mcs@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:dora@mc.example.org>;tag=[pid]-4
    To: <sip:mcs@mc.example.org>
    Call-ID: [call_id]
    CSeq: 4 PUBLISH
    P-Asserted-Identity: <sip:dora@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Event: presence
    Expires: 4294967295
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <mcptt-request-uri type="Normal"><mcpttURI>sip:engine-[pid]@mc.example.org</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
    --part
    Content-Type: application/pidf+xml

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0"
              entity="sip:engine-[pid]@mc.example.org">
      <tuple id="urn:uuid:00000000-0000-4000-8000-000000000001"><status>
        <m:affiliation group="sip:grp-fire@mc.example.org"/>
      </status></tuple>
      <m:p-id>p1</m:p-id>
    </presence>
    --part--
  ]]></send>
  <recv response="403" response_txn="t4">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="unknown, or the sender is not authorised"/>
    </action>
  </recv>

  <!-- An hour is too short for a subscription. -->
  <send retrans="500" start_txn="t5"><![CDATA[
    SUBSCRIBE sip:mcs@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:gms@mc.example.org>;tag=[pid]-5
    To: <sip:mcs@mc.example.org>
    Call-ID: [call_id]
    CSeq: 5 SUBSCRIBE
    P-Asserted-Identity: <sip:gms@mc.example.org>
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: presence
    Accept: application/pidf+xml
    Expires: 3600
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <mcptt-request-uri type="Normal"><mcpttURI>sip:grp-fire@mc.example.org</mcpttURI></mcptt-request-uri>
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
  <recv response="423" response_txn="t5">
    <action>
      <ereg search_in="hdr" header="Min-Expires:" check_it="true" assign_to="seen"
            regexp="^ *4294967295$"/>
    </action>
  </recv>

  <!-- So it is for a publication. -->
  <send retrans="500" start_txn="t6"><![CDATA[
    PUBLISH sip:mcs@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:engine-[pid]@mc.example.org>;tag=[pid]-6
    To: <sip:mcs@mc.example.org>
    Call-ID: [call_id]
    CSeq: 6 PUBLISH
    P-Asserted-Identity: <sip:engine-[pid]@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Event: presence
    Expires: 3600
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <mcptt-request-uri type="Normal"><mcpttURI>sip:engine-[pid]@mc.example.org</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
    --part
    Content-Type: application/pidf+xml

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0"
              entity="sip:engine-[pid]@mc.example.org">
      <tuple id="urn:uuid:00000000-0000-4000-8000-000000000001"><status>
        <m:affiliation group="sip:grp-fire@mc.example.org"/>
      </status></tuple>
      <m:p-id>p1</m:p-id>
    </presence>
    --part--
  ]]></send>
  <recv response="423" response_txn="t6">
    <action>
      <ereg search_in="hdr" header="Min-Expires:" check_it="true" assign_to="seen"
            regexp="^ *4294967295$"/>
    </action>
  </recv>

  <!-- None of that has affiliated anyone. -->
  <send retrans="500" start_txn="t7"><![CDATA[
    SUBSCRIBE sip:mcs@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:gms@mc.example.org>;tag=[pid]-7
    To: <sip:mcs@mc.example.org>
    Call-ID: [call_id]
    CSeq: 7 SUBSCRIBE
    P-Asserted-Identity: <sip:gms@mc.example.org>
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
      <mcptt-request-uri type="Normal"><mcpttURI>sip:grp-fire@mc.example.org</mcpttURI></mcptt-request-uri>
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
  <recv response="200" response_txn="t7"/>
  <recv request="NOTIFY">
    <action>
      <ereg search_in="hdr" header="Subscription-State:" check_it="true" assign_to="seen"
            regexp="terminated"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;tuple id=&quot;sip:chief@"/>
      <ereg search_in="body" check_it_inverse="true" assign_to="seen"
            regexp="sip:dora@|sip:engine-"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>

  <Reference variables="seen"/>
</scenario>
