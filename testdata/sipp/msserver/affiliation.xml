<?xml version="1.0" encoding="UTF-8"?>
<!--
  Clause: TS 23.280 10.8; TS 24.379 9.2.1.2, 9.2.1.3; RFC 3903
  Tests: standard

  A client affiliates, changes its groups and de-affiliates, and fetches its status each time. This is for `mcxloc
  msserver` with testdata/config/msserver.yaml. The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="affiliation">

  <!-- An engine affiliates to two groups. -->
  <send retrans="500" start_txn="t1"><![CDATA[
    PUBLISH sip:mcs@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:engine-[pid]@mc.example.org>;tag=[pid]-1
    To: <sip:mcs@mc.example.org>
    Call-ID: [call_id]
    CSeq: 1 PUBLISH
    P-Asserted-Identity: <sip:engine-[pid]@mc.example.org>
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
        <m:affiliation group="sip:grp-all@mc.example.org"/>
      </status></tuple>
      <m:p-id>p1</m:p-id>
    </presence>
    --part--
  ]]></send>
  <recv response="200" response_txn="t1">
    <action>
      <ereg search_in="hdr" header="Expires:" check_it="true" assign_to="seen"
            regexp="^ *4294967295$"/>
      <ereg search_in="hdr" header="SIP-ETag:" check_it="true" assign_to="first"
            regexp="[^ ]+"/>
    </action>
  </recv>
  <send retrans="500" start_txn="t2"><![CDATA[
    SUBSCRIBE sip:mcs@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:engine-[pid]@mc.example.org>;tag=[pid]-2
    To: <sip:mcs@mc.example.org>
    Call-ID: [call_id]
    CSeq: 2 SUBSCRIBE
    P-Asserted-Identity: <sip:engine-[pid]@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: presence
    Accept: application/pidf+xml
    Expires: 0
    Content-Type: application/vnd.3gpp.mcptt-info+xml
    Content-Length: [len]

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <mcptt-request-uri type="Normal"><mcpttURI>sip:engine-[pid]@mc.example.org</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
  ]]></send>
  <recv response="200" response_txn="t2"/>
  <recv request="NOTIFY">
    <action>
      <ereg search_in="hdr" header="Subscription-State:" check_it="true" assign_to="seen"
            regexp="terminated"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="entity=&quot;sip:engine-[0-9]+@"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;tuple id=&quot;urn:uuid:00000000-0000-4000-8000-000000000001&quot;"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;[^&gt;]*affiliation group=&quot;sip:grp-fire@mc.example.org&quot; status=&quot;affiliated&quot;"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;[^&gt;]*affiliation group=&quot;sip:grp-all@mc.example.org&quot; status=&quot;affiliated&quot;"/>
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

  <!-- It keeps one of them. -->
  <send retrans="500" start_txn="t3"><![CDATA[
    PUBLISH sip:mcs@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:engine-[pid]@mc.example.org>;tag=[pid]-3
    To: <sip:mcs@mc.example.org>
    Call-ID: [call_id]
    CSeq: 3 PUBLISH
    P-Asserted-Identity: <sip:engine-[pid]@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Event: presence
    Expires: 4294967295
    SIP-If-Match: [$first]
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
        <m:affiliation group="sip:grp-all@mc.example.org"/>
      </status></tuple>
      <m:p-id>p1</m:p-id>
    </presence>
    --part--
  ]]></send>
  <recv response="200" response_txn="t3">
    <action>
      <ereg search_in="hdr" header="SIP-ETag:" check_it="true" assign_to="second"
            regexp="[^ ]+"/>
    </action>
  </recv>
  <send retrans="500" start_txn="t4"><![CDATA[
    SUBSCRIBE sip:mcs@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:engine-[pid]@mc.example.org>;tag=[pid]-4
    To: <sip:mcs@mc.example.org>
    Call-ID: [call_id]
    CSeq: 4 SUBSCRIBE
    P-Asserted-Identity: <sip:engine-[pid]@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: presence
    Accept: application/pidf+xml
    Expires: 0
    Content-Type: application/vnd.3gpp.mcptt-info+xml
    Content-Length: [len]

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <mcptt-request-uri type="Normal"><mcpttURI>sip:engine-[pid]@mc.example.org</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
  ]]></send>
  <recv response="200" response_txn="t4"/>
  <recv request="NOTIFY">
    <action>
      <ereg search_in="hdr" header="Subscription-State:" check_it="true" assign_to="seen"
            regexp="terminated"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="entity=&quot;sip:engine-[0-9]+@"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;[^&gt;]*affiliation group=&quot;sip:grp-all@mc.example.org&quot; status=&quot;affiliated&quot;"/>
      <ereg search_in="body" check_it_inverse="true" assign_to="seen"
            regexp="grp-fire"/>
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

  <!-- The first entity tag is spent. -->
  <send retrans="500" start_txn="t5"><![CDATA[
    PUBLISH sip:mcs@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:engine-[pid]@mc.example.org>;tag=[pid]-5
    To: <sip:mcs@mc.example.org>
    Call-ID: [call_id]
    CSeq: 5 PUBLISH
    P-Asserted-Identity: <sip:engine-[pid]@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Event: presence
    Expires: 0
    SIP-If-Match: [$first]
    Content-Length: 0

  ]]></send>
  <recv response="412" response_txn="t5"/>

  <!-- The second removes the publication. -->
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
    Expires: 0
    SIP-If-Match: [$second]
    Content-Length: 0

  ]]></send>
  <recv response="200" response_txn="t6"/>
  <send retrans="500" start_txn="t7"><![CDATA[
    SUBSCRIBE sip:mcs@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:engine-[pid]@mc.example.org>;tag=[pid]-7
    To: <sip:mcs@mc.example.org>
    Call-ID: [call_id]
    CSeq: 7 SUBSCRIBE
    P-Asserted-Identity: <sip:engine-[pid]@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: presence
    Accept: application/pidf+xml
    Expires: 0
    Content-Type: application/vnd.3gpp.mcptt-info+xml
    Content-Length: [len]

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <mcptt-request-uri type="Normal"><mcpttURI>sip:engine-[pid]@mc.example.org</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
  ]]></send>
  <recv response="200" response_txn="t7"/>
  <recv request="NOTIFY">
    <action>
      <ereg search_in="hdr" header="Subscription-State:" check_it="true" assign_to="seen"
            regexp="terminated"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="entity=&quot;sip:engine-[0-9]+@"/>
      <ereg search_in="body" check_it_inverse="true" assign_to="seen"
            regexp="sip:grp-"/>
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
