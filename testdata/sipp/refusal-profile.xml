<?xml version="1.0" encoding="UTF-8"?>
<!--
  Clause: TS 23.280 10.9.2.2, 10.9.2.3, 10.9.2.5; RFC 3261 8.2; RFC 6665 4.2.1
  Tests: profile

  Bad requests get their answers, each with a Warning, and leave the stored position as it was. The messages are
  made up. docs/sipp.md says how to run this.
-->
<scenario name="refusal-profile">
  <Global variables="outcome,everything"/>

  <!-- Ana reports. -->
  <send retrans="500" start_txn="t1"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ana-[pid]@mc.example.org>;tag=[pid]-1
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 1 MESSAGE
    P-Asserted-Identity: <sip:ana-[pid]@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Report ReportType="NonEmergency">
        <TriggerId>periodic</TriggerId>
        <CurrentLocation>
          <CurrentCoordinate>
            <longitude type="Normal"><threebytes>106931</threebytes></longitude>
            <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
          </CurrentCoordinate>
        </CurrentLocation>
      </Report>
    </location-info>
  ]]></send>
  <recv response="200" response_txn="t1"/>

  <!-- Nobody vouches for the sender. A proxy asks for a password instead. -->
  <send retrans="500" start_txn="t2"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ana-[pid]@mc.example.org>;tag=[pid]-2
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 2 MESSAGE
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Report ReportType="NonEmergency">
        <TriggerId>periodic</TriggerId>
        <CurrentLocation>
          <CurrentCoordinate>
            <longitude type="Normal"><threebytes>107397</threebytes></longitude>
            <latitude type="Normal"><threebytes>4554024</threebytes></latitude>
          </CurrentCoordinate>
        </CurrentLocation>
      </Report>
    </location-info>
  ]]></send>
  <recv response="407" response_txn="t2" optional="true" next="refused"/>
  <recv response="403" response_txn="t2">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="399 [^ ]+ &quot;not authenticated"/>
    </action>
  </recv>
  <label id="refused"/>

  <!-- Ben reports as Ana. -->
  <send retrans="500" start_txn="t3"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ben-[pid]@mc.example.org>;tag=[pid]-3
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 3 MESSAGE
    P-Asserted-Identity: <sip:ben-[pid]@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Report ReportType="NonEmergency">
        <TriggerId>periodic</TriggerId>
        <mcptt-reporting-uri>sip:ana-[pid]@mc.example.org</mcptt-reporting-uri>
        <CurrentLocation>
          <CurrentCoordinate>
            <longitude type="Normal"><threebytes>107397</threebytes></longitude>
            <latitude type="Normal"><threebytes>4554024</threebytes></latitude>
          </CurrentCoordinate>
        </CurrentLocation>
      </Report>
    </location-info>
  ]]></send>
  <recv response="403" response_txn="t3">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="399 [^ ]+ &quot;.*MC service ID"/>
    </action>
  </recv>

  <!-- A latitude of more than 24 bits. -->
  <send retrans="500" start_txn="t4"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ana-[pid]@mc.example.org>;tag=[pid]-4
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 4 MESSAGE
    P-Asserted-Identity: <sip:ana-[pid]@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Report ReportType="NonEmergency">
        <TriggerId>periodic</TriggerId>
        <CurrentLocation>
          <CurrentCoordinate>
            <longitude type="Normal"><threebytes>107397</threebytes></longitude>
            <latitude type="Normal"><threebytes>99999999</threebytes></latitude>
          </CurrentCoordinate>
        </CurrentLocation>
      </Report>
    </location-info>
  ]]></send>
  <recv response="400" response_txn="t4">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="399 [^ ]+ &quot;.*latitude"/>
    </action>
  </recv>

  <!-- An unknown media type. -->
  <send retrans="500" start_txn="t5"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ana-[pid]@mc.example.org>;tag=[pid]-5
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 5 MESSAGE
    P-Asserted-Identity: <sip:ana-[pid]@mc.example.org>
    Content-Type: text/plain
    Content-Length: [len]

    I am at the depot.
  ]]></send>
  <recv response="415" response_txn="t5">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="399 [^ ]+ &quot;"/>
      <ereg search_in="hdr" header="Accept:" check_it="true" assign_to="seen"
            regexp="mcptt-location-info"/>
    </action>
  </recv>

  <!-- An unknown method. -->
  <send retrans="500" start_txn="t6"><![CDATA[
    INFO sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ana-[pid]@mc.example.org>;tag=[pid]-6
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 6 INFO
    P-Asserted-Identity: <sip:ana-[pid]@mc.example.org>
    Content-Length: 0

  ]]></send>
  <recv response="405" response_txn="t6">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="399 [^ ]+ &quot;"/>
      <ereg search_in="hdr" header="Allow:" check_it="true" assign_to="seen"
            regexp="MESSAGE"/>
    </action>
  </recv>

  <!-- An unknown event package. -->
  <send retrans="500" start_txn="t7"><![CDATA[
    SUBSCRIBE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:desk@mc.example.org>;tag=[pid]-7
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 7 SUBSCRIBE
    P-Asserted-Identity: <sip:desk@mc.example.org>
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: dialog
    Accept: application/vnd.mcxloc+xml
    Expires: 60
    Content-Length: 0

  ]]></send>
  <recv response="489" response_txn="t7">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="399 [^ ]+ &quot;"/>
      <ereg search_in="hdr" header="Allow-Events:" check_it="true" assign_to="seen"
            regexp="mcx-location"/>
    </action>
  </recv>

  <!-- Too short a subscription. -->
  <send retrans="500" start_txn="t8"><![CDATA[
    SUBSCRIBE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:desk@mc.example.org>;tag=[pid]-8
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 8 SUBSCRIBE
    P-Asserted-Identity: <sip:desk@mc.example.org>
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Accept: application/vnd.mcxloc+xml
    Expires: 1
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <subscription xmlns="urn:x-mcxloc:1" interval="0">
      <targets><user id="sip:ana-[pid]@mc.example.org"/></targets>
    </subscription>
  ]]></send>
  <recv response="423" response_txn="t8">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="399 [^ ]+ &quot;"/>
      <ereg search_in="hdr" header="Min-Expires:" check_it="true" assign_to="seen"
            regexp="^ *10$"/>
    </action>
  </recv>

  <!-- No rule lets Ben subscribe. -->
  <send retrans="500" start_txn="t9"><![CDATA[
    SUBSCRIBE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:ben-[pid]@mc.example.org>;tag=[pid]-9
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 9 SUBSCRIBE
    P-Asserted-Identity: <sip:ben-[pid]@mc.example.org>
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Accept: application/vnd.mcxloc+xml
    Expires: 60
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <subscription xmlns="urn:x-mcxloc:1" interval="0">
      <targets><user id="sip:ana-[pid]@mc.example.org"/></targets>
    </subscription>
  ]]></send>
  <recv response="403" response_txn="t9">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="399 [^ ]+ &quot;193 "/>
    </action>
  </recv>

  <!-- A request that is permitted in part gives Ana's first position, and then names the refused target. -->
  <send retrans="500" start_txn="t10"><![CDATA[
    MESSAGE sip:lms@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:desk@mc.example.org>;tag=[pid]-10
    To: <sip:lms@mc.example.org>
    Call-ID: [call_id]
    CSeq: 10 MESSAGE
    P-Asserted-Identity: <sip:desk@mc.example.org>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
    Accept: application/vnd.mcxloc+xml
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/resource-lists+xml

    <resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists">
      <list><entry uri="sip:ana-[pid]@mc.example.org"/><entry uri="sip:cleo@mc.example.org"/></list>
    </resource-lists>
    --part
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0"><Request RequestId="q1"/></location-info>
    --part--
  ]]></send>
  <recv response="200" response_txn="t10"/>
  <label id="wait1"/>
  <nop test="outcome" next="check1"/>
  <pause milliseconds="10" next="wait1"/>
  <label id="check1"/>
  <nop>
    <action>
      <ereg search_in="var" variable="outcome" check_it="true" assign_to="seen"
            regexp="id=&quot;q1&quot;"/>
      <ereg search_in="var" variable="outcome" check_it="true" assign_to="seen"
            regexp="&lt;status target=&quot;sip:cleo@mc.example.org&quot; result=&quot;refused&quot;"/>
      <ereg search_in="var" variable="everything" check_it="true" assign_to="seen"
            regexp="&lt;mcptt-reporting-uri&gt;sip:ana-[0-9]+@.*&lt;longitude[^&gt;]*&gt;&lt;threebytes&gt;106931&lt;.*&lt;latitude[^&gt;]*&gt;&lt;threebytes&gt;4553932&lt;"/>
      <ereg search_in="var" variable="everything" check_it_inverse="true" assign_to="seen"
            regexp="&gt;107397&lt;"/>
      <ereg search_in="var" variable="everything" check_it_inverse="true" assign_to="seen"
            regexp="&lt;mcptt-reporting-uri&gt;sip:cleo@"/>
      <assign assign_to="passed1" value="1"/>
    </action>
  </nop>
  <nop condexec="passed1" condexec_inverse="true">
    <action><error message="a check failed on: [$outcome]"/></action>
  </nop>

  <Reference variables="seen"/>
</scenario>
