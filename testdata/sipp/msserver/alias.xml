<?xml version="1.0" encoding="UTF-8"?>
<!--
  Clause: TS 23.280 10.13; TS 24.379 9A.2.1.2, 9A.2.2.2.8
  Tests: standard

  A server resolves a functional alias as it is activated, taken over and deactivated. The filter has character
  references for its square brackets, which SIPp would take for a keyword. This is for `mcxloc msserver` with
  testdata/config/msserver.yaml. The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="alias">

  <!-- Ana takes the alias, from whoever an earlier run has left with it. -->
  <send retrans="500" start_txn="t1"><![CDATA[
    PUBLISH sip:mcs@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ana-[pid]@mc.example.org>;tag=[pid]-1
    To: <sip:mcs@mc.example.org>
    Call-ID: [call_id]
    CSeq: 1 PUBLISH
    P-Asserted-Identity: <sip:ana-[pid]@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Event: presence
    Expires: 4294967295
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <mcptt-request-uri type="Normal"><mcpttURI>sip:ana-[pid]@mc.example.org</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
    --part
    Content-Type: application/pidf+xml

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfoFA:1.0"
              entity="sip:ana-[pid]@mc.example.org">
      <tuple id="urn:uuid:00000000-0000-4000-8000-000000000001"><status>
        <m:functionalAlias functionalAliasID="sip:fa-driver12@mc.example.org"/>
        <m:take-over>true</m:take-over>
      </status></tuple>
      <m:p-id-fa>p1</m:p-id-fa>
    </presence>
    --part--
  ]]></send>
  <recv response="200" response_txn="t1"/>

  <!-- Ben asks for it without take-over, so she keeps it. -->
  <send retrans="500" start_txn="t2"><![CDATA[
    PUBLISH sip:mcs@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ben-[pid]@mc.example.org>;tag=[pid]-2
    To: <sip:mcs@mc.example.org>
    Call-ID: [call_id]
    CSeq: 2 PUBLISH
    P-Asserted-Identity: <sip:ben-[pid]@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Event: presence
    Expires: 4294967295
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <mcptt-request-uri type="Normal"><mcpttURI>sip:ben-[pid]@mc.example.org</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
    --part
    Content-Type: application/pidf+xml

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfoFA:1.0"
              entity="sip:ben-[pid]@mc.example.org">
      <tuple id="urn:uuid:00000000-0000-4000-8000-000000000002"><status>
        <m:functionalAlias functionalAliasID="sip:fa-driver12@mc.example.org"/>
      </status></tuple>
      <m:p-id-fa>p1</m:p-id-fa>
    </presence>
    --part--
  ]]></send>
  <recv response="200" response_txn="t2"/>
  <send retrans="500" start_txn="t3"><![CDATA[
    SUBSCRIBE sip:mcs@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:gms@mc.example.org>;tag=[pid]-3
    To: <sip:mcs@mc.example.org>
    Call-ID: [call_id]
    CSeq: 3 SUBSCRIBE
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
      <mcptt-request-uri type="Normal"><mcpttURI>sip:fa-driver12@mc.example.org</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
    --part
    Content-Type: application/simple-filter+xml

    <filter-set xmlns="urn:ietf:params:xml:ns:simple-filter">
      <ns-bindings>
        <ns-binding prefix="pidf" urn="urn:ietf:params:xml:ns:pidf"/>
        <ns-binding prefix="mcpttPIFA10" urn="urn:3gpp:ns:mcpttPresInfoFA:1.0"/>
      </ns-bindings>
      <filter id="f1"><what>
        <include>//pidf:presence/pidf:tuple&#91;@id="sip:fa-driver12@mc.example.org"&#93;</include>
      </what></filter>
    </filter-set>
    --part--
  ]]></send>
  <recv response="200" response_txn="t3"/>
  <recv request="NOTIFY">
    <action>
      <ereg search_in="hdr" header="Subscription-State:" check_it="true" assign_to="seen"
            regexp="terminated"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="entity=&quot;sip:fa-driver12@"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="functionalAlias [^&gt;]*user=&quot;sip:ana-[0-9]+@"/>
      <ereg search_in="body" check_it_inverse="true" assign_to="seen"
            regexp="sip:ben-"/>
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

  <!-- He takes it over. -->
  <send retrans="500" start_txn="t4"><![CDATA[
    PUBLISH sip:mcs@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ben-[pid]@mc.example.org>;tag=[pid]-4
    To: <sip:mcs@mc.example.org>
    Call-ID: [call_id]
    CSeq: 4 PUBLISH
    P-Asserted-Identity: <sip:ben-[pid]@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Event: presence
    Expires: 4294967295
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <mcptt-request-uri type="Normal"><mcpttURI>sip:ben-[pid]@mc.example.org</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
    --part
    Content-Type: application/pidf+xml

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfoFA:1.0"
              entity="sip:ben-[pid]@mc.example.org">
      <tuple id="urn:uuid:00000000-0000-4000-8000-000000000002"><status>
        <m:functionalAlias functionalAliasID="sip:fa-driver12@mc.example.org"/>
        <m:take-over>true</m:take-over>
      </status></tuple>
      <m:p-id-fa>p1</m:p-id-fa>
    </presence>
    --part--
  ]]></send>
  <recv response="200" response_txn="t4"/>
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
    Expires: 0
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <mcptt-request-uri type="Normal"><mcpttURI>sip:fa-driver12@mc.example.org</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
    --part
    Content-Type: application/simple-filter+xml

    <filter-set xmlns="urn:ietf:params:xml:ns:simple-filter">
      <ns-bindings>
        <ns-binding prefix="pidf" urn="urn:ietf:params:xml:ns:pidf"/>
        <ns-binding prefix="mcpttPIFA10" urn="urn:3gpp:ns:mcpttPresInfoFA:1.0"/>
      </ns-bindings>
      <filter id="f1"><what>
        <include>//pidf:presence/pidf:tuple&#91;@id="sip:fa-driver12@mc.example.org"&#93;</include>
      </what></filter>
    </filter-set>
    --part--
  ]]></send>
  <recv response="200" response_txn="t5"/>
  <recv request="NOTIFY">
    <action>
      <ereg search_in="hdr" header="Subscription-State:" check_it="true" assign_to="seen"
            regexp="terminated"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="entity=&quot;sip:fa-driver12@"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="functionalAlias [^&gt;]*user=&quot;sip:ben-[0-9]+@"/>
      <ereg search_in="body" check_it_inverse="true" assign_to="seen"
            regexp="sip:ana-"/>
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

  <!-- He gives it up, and it does not go back to her. -->
  <send retrans="500" start_txn="t6"><![CDATA[
    PUBLISH sip:mcs@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ben-[pid]@mc.example.org>;tag=[pid]-6
    To: <sip:mcs@mc.example.org>
    Call-ID: [call_id]
    CSeq: 6 PUBLISH
    P-Asserted-Identity: <sip:ben-[pid]@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Event: presence
    Expires: 0
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <mcptt-request-uri type="Normal"><mcpttURI>sip:ben-[pid]@mc.example.org</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
    --part
    Content-Type: application/pidf+xml

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfoFA:1.0"
              entity="sip:ben-[pid]@mc.example.org">
      <tuple id="urn:uuid:00000000-0000-4000-8000-000000000002"><status>
        <m:functionalAlias functionalAliasID="sip:fa-driver12@mc.example.org"/>
      </status></tuple>
      <m:p-id-fa>p1</m:p-id-fa>
    </presence>
    --part--
  ]]></send>
  <recv response="200" response_txn="t6"/>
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
      <mcptt-request-uri type="Normal"><mcpttURI>sip:fa-driver12@mc.example.org</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
    --part
    Content-Type: application/simple-filter+xml

    <filter-set xmlns="urn:ietf:params:xml:ns:simple-filter">
      <ns-bindings>
        <ns-binding prefix="pidf" urn="urn:ietf:params:xml:ns:pidf"/>
        <ns-binding prefix="mcpttPIFA10" urn="urn:3gpp:ns:mcpttPresInfoFA:1.0"/>
      </ns-bindings>
      <filter id="f1"><what>
        <include>//pidf:presence/pidf:tuple&#91;@id="sip:fa-driver12@mc.example.org"&#93;</include>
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
            regexp="entity=&quot;sip:fa-driver12@"/>
      <ereg search_in="body" check_it_inverse="true" assign_to="seen"
            regexp="user="/>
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
