<?xml version="1.0" encoding="UTF-8"?>
<!--
  Clause: TS 23.280 10.1.5.6; TS 24.379 9.2.1.6
  Tests: profile

  A group management server follows a group's members and emergency state. Setting that state by PUBLISH is this
  project's own. This is for `mcxloc msserver` with testdata/config/msserver.yaml. The messages are made up.
  docs/sipp.md says how to run this.
-->
<scenario name="group-data">

  <!-- It subscribes, and sees the implicit member. The filter has character references for its square brackets, which
       SIPp would take for a keyword. -->
  <send retrans="500" start_txn="t1"><![CDATA[
    SUBSCRIBE sip:mcs@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:gms@mc.example.org>;tag=[pid]-dialog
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
        <include>//pidf:presence/pidf:groupStatus/@pidf:ModifiedBy</include>
      </what></filter>
    </filter-set>
    --part--
  ]]></send>
  <recv response="200" response_txn="t1" rrs="true">
    <action>
      <ereg search_in="hdr" header="Expires:" check_it="true" assign_to="seen"
            regexp="^ *4294967295$"/>
      <ereg search_in="hdr" header="To:" check_it="true" assign_to="notifier"
            regexp=".*;tag=.*"/>
    </action>
  </recv>
  <recv request="NOTIFY">
    <action>
      <ereg search_in="hdr" header="Subscription-State:" check_it="true" assign_to="seen"
            regexp="active"/>
      <ereg search_in="hdr" header="Event:" check_it="true" assign_to="seen"
            regexp="presence"/>
      <ereg search_in="hdr" header="Content-Type:" check_it="true" assign_to="seen"
            regexp="application/pidf[+]xml"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="entity=&quot;sip:grp-fire@"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;tuple id=&quot;sip:chief@"/>
      <ereg search_in="body" check_it_inverse="true" assign_to="seen"
            regexp="groupStatus"/>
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

  <!-- An engine affiliates. Its 200 may come before or after the NOTIFY, so it has another Call-ID, and SIPp discards
       the 200. -->
  <send><![CDATA[
    PUBLISH sip:mcs@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:engine-[pid]@mc.example.org>;tag=[pid]-2
    To: <sip:mcs@mc.example.org>
    Call-ID: aside-2-[call_id]
    CSeq: 2 PUBLISH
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
      </status></tuple>
      <m:p-id>p1</m:p-id>
    </presence>
    --part--
  ]]></send>
  <recv request="NOTIFY">
    <action>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;tuple id=&quot;sip:engine-[0-9]+@mc.example.org&quot;&gt;&lt;status&gt;&lt;[^&gt;]*affiliation client=&quot;urn:uuid:00000000-0000-4000-8000-000000000001&quot;"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;tuple id=&quot;sip:chief@"/>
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

  <!-- The operator declares an emergency, and a call, which the filter leaves out. -->
  <send><![CDATA[
    PUBLISH sip:mcs@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:mcs@mc.example.org>;tag=[pid]-3
    To: <sip:mcs@mc.example.org>
    Call-ID: aside-3-[call_id]
    CSeq: 3 PUBLISH
    P-Asserted-Identity: <sip:mcs@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Event: presence
    Expires: 4294967295
    Content-Type: application/pidf+xml
    Content-Length: [len]

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0"
              entity="sip:grp-fire@mc.example.org">
      <m:groupStatus ModifiedBy="sip:chief@mc.example.org">emergency</m:groupStatus>
      <m:additionalData groupCallOngoing="true"/>
    </presence>
  ]]></send>
  <recv request="NOTIFY">
    <action>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="groupStatus ModifiedBy=&quot;sip:chief@mc.example.org&quot;&gt;emergency&lt;"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;tuple id=&quot;sip:engine-"/>
      <ereg search_in="body" check_it_inverse="true" assign_to="seen"
            regexp="groupCallOngoing"/>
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

  <!-- The emergency ends. -->
  <send><![CDATA[
    PUBLISH sip:mcs@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:mcs@mc.example.org>;tag=[pid]-4
    To: <sip:mcs@mc.example.org>
    Call-ID: aside-4-[call_id]
    CSeq: 4 PUBLISH
    P-Asserted-Identity: <sip:mcs@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Event: presence
    Expires: 4294967295
    Content-Type: application/pidf+xml
    Content-Length: [len]

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0"
              entity="sip:grp-fire@mc.example.org">
    </presence>
  ]]></send>
  <recv request="NOTIFY">
    <action>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;tuple id=&quot;sip:engine-"/>
      <ereg search_in="body" check_it_inverse="true" assign_to="seen"
            regexp="groupStatus"/>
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

  <!-- The engine leaves. -->
  <send><![CDATA[
    PUBLISH sip:mcs@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:engine-[pid]@mc.example.org>;tag=[pid]-5
    To: <sip:mcs@mc.example.org>
    Call-ID: aside-5-[call_id]
    CSeq: 5 PUBLISH
    P-Asserted-Identity: <sip:engine-[pid]@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Event: presence
    Expires: 0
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
  <recv request="NOTIFY">
    <action>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;tuple id=&quot;sip:chief@"/>
      <ereg search_in="body" check_it_inverse="true" assign_to="seen"
            regexp="sip:engine-"/>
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

  <!-- The server unsubscribes. -->
  <send retrans="500" start_txn="t6"><![CDATA[
    SUBSCRIBE [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:gms@mc.example.org>;tag=[pid]-dialog
    To:[$notifier]
    Call-ID: [call_id]
    CSeq: 6 SUBSCRIBE
    P-Asserted-Identity: <sip:gms@mc.example.org>
    [routes]
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: presence
    Accept: application/pidf+xml
    Expires: 0
    Content-Length: 0

  ]]></send>
  <recv response="200" response_txn="t6"/>
  <recv request="NOTIFY">
    <action>
      <ereg search_in="hdr" header="Subscription-State:" check_it="true" assign_to="seen"
            regexp="terminated"/>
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
