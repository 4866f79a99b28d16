<?xml version="1.0" encoding="UTF-8"?>
<!--
  Title: a functional alias changes hands only with take-over
  Clause: TS 23.280 10.13; TS 24.379 9A.2.1.2, 9A.2.2.2.8
  Tests: standard
  Needs: the alias of the setting alias, with one holder at a time and take-over

  The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="msserver/alias-take-over">
  <Global variables="domain,lms,mcs,user,other,alias"/>
  <nop condexec="domain" condexec_inverse="true"><action><assignstr assign_to="domain" value="mc.example.org"/></action></nop>
  <nop condexec="lms" condexec_inverse="true"><action><assignstr assign_to="lms" value="sip:lms@[$domain]"/></action></nop>
  <nop condexec="mcs" condexec_inverse="true"><action><assignstr assign_to="mcs" value="sip:mcs@[$domain]"/></action></nop>
  <nop condexec="user" condexec_inverse="true"><action><assignstr assign_to="user" value="sip:ana@[$domain]"/></action></nop>
  <nop condexec="other" condexec_inverse="true"><action><assignstr assign_to="other" value="sip:ben@[$domain]"/></action></nop>
  <nop condexec="alias" condexec_inverse="true"><action><assignstr assign_to="alias" value="sip:fa-driver12@[$domain]"/></action></nop>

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

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfoFA:1.0" entity="[$user]">
      <tuple id="urn:uuid:00000000-0000-4000-8000-000000000001"><status>
        <m:functionalAlias functionalAliasID="[$alias]"/>
      </status></tuple>
    </presence>
    --part--
  ]]></send>
  <recv response="200" response_txn="t1"/>
  <send retrans="500" start_txn="t2"><![CDATA[
    PUBLISH [$mcs] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$other]>;tag=[pid]-2
    To: <[$mcs]>
    Call-ID: [call_id]
    CSeq: 2 PUBLISH
    P-Asserted-Identity: <[$other]>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Event: presence
    Expires: 0
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <mcptt-request-uri type="Normal"><mcpttURI>[$other]</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
    --part
    Content-Type: application/pidf+xml

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfoFA:1.0" entity="[$other]">
      <tuple id="urn:uuid:00000000-0000-4000-8000-000000000002"><status>
        <m:functionalAlias functionalAliasID="[$alias]"/>
      </status></tuple>
    </presence>
    --part--
  ]]></send>
  <recv response="200" response_txn="t2"/>

  <nop><action><log message="given: the user activates the alias"/></action></nop>
  <send retrans="500" start_txn="t3"><![CDATA[
    PUBLISH [$mcs] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$user]>;tag=[pid]-3
    To: <[$mcs]>
    Call-ID: [call_id]
    CSeq: 3 PUBLISH
    P-Asserted-Identity: <[$user]>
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

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfoFA:1.0" entity="[$user]">
      <tuple id="urn:uuid:00000000-0000-4000-8000-000000000001"><status>
        <m:functionalAlias functionalAliasID="[$alias]"/>
      </status></tuple>
    </presence>
    --part--
  ]]></send>
  <recv response="200" response_txn="t3"/>

  <nop><action><log message="step: another asks for it, and the first keeps it"/></action></nop>
  <send retrans="500" start_txn="t4"><![CDATA[
    PUBLISH [$mcs] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$other]>;tag=[pid]-4
    To: <[$mcs]>
    Call-ID: [call_id]
    CSeq: 4 PUBLISH
    P-Asserted-Identity: <[$other]>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Event: presence
    Expires: 4294967295
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <mcptt-request-uri type="Normal"><mcpttURI>[$other]</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
    --part
    Content-Type: application/pidf+xml

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfoFA:1.0" entity="[$other]">
      <tuple id="urn:uuid:00000000-0000-4000-8000-000000000002"><status>
        <m:functionalAlias functionalAliasID="[$alias]"/>
      </status></tuple>
    </presence>
    --part--
  ]]></send>
  <recv response="200" response_txn="t4"/>
  <send retrans="500" start_txn="t5"><![CDATA[
    SUBSCRIBE [$mcs] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$lms]>;tag=[pid]-5
    To: <[$mcs]>
    Call-ID: [call_id]
    CSeq: 5 SUBSCRIBE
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
      <mcptt-request-uri type="Normal"><mcpttURI>[$alias]</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
    --part
    Content-Type: application/simple-filter+xml

    <filter-set xmlns="urn:ietf:params:xml:ns:simple-filter">
      <ns-bindings>
        <ns-binding prefix="pidf" urn="urn:ietf:params:xml:ns:pidf"/>
        <ns-binding prefix="mcpttPIFA10" urn="urn:3gpp:ns:mcpttPresInfoFA:1.0"/>
      </ns-bindings>
      <filter id="f1"><what>
        <include>//pidf:presence/pidf:tuple&#91;@id="[$alias]"&#93;</include>
      </what></filter>
    </filter-set>
    --part--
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
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="functionalAlias [^&gt;]*user=.([^&quot;']+)"/>
    <strcmp assign_to="found" variable="value" variable2="user"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the holder [$user], found [$value] in: [$got]"/></action></nop>

  <nop><action><log message="step: with take-over the other gets it"/></action></nop>
  <send><![CDATA[
    SIP/2.0 200 OK
    [$via]
    [$from]
    [$to]
    Call-ID: [call_id]
    [$cseq]
    Content-Length: 0

  ]]></send>
  <send retrans="500" start_txn="t6"><![CDATA[
    PUBLISH [$mcs] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$other]>;tag=[pid]-6
    To: <[$mcs]>
    Call-ID: [call_id]
    CSeq: 6 PUBLISH
    P-Asserted-Identity: <[$other]>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Event: presence
    Expires: 4294967295
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <mcptt-request-uri type="Normal"><mcpttURI>[$other]</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
    --part
    Content-Type: application/pidf+xml

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfoFA:1.0" entity="[$other]">
      <tuple id="urn:uuid:00000000-0000-4000-8000-000000000002"><status>
        <m:functionalAlias functionalAliasID="[$alias]"/>
        <m:take-over>true</m:take-over>
      </status></tuple>
    </presence>
    --part--
  ]]></send>
  <recv response="200" response_txn="t6"/>
  <send retrans="500" start_txn="t7"><![CDATA[
    SUBSCRIBE [$mcs] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$lms]>;tag=[pid]-7
    To: <[$mcs]>
    Call-ID: [call_id]
    CSeq: 7 SUBSCRIBE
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
      <mcptt-request-uri type="Normal"><mcpttURI>[$alias]</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
    --part
    Content-Type: application/simple-filter+xml

    <filter-set xmlns="urn:ietf:params:xml:ns:simple-filter">
      <ns-bindings>
        <ns-binding prefix="pidf" urn="urn:ietf:params:xml:ns:pidf"/>
        <ns-binding prefix="mcpttPIFA10" urn="urn:3gpp:ns:mcpttPresInfoFA:1.0"/>
      </ns-bindings>
      <filter id="f1"><what>
        <include>//pidf:presence/pidf:tuple&#91;@id="[$alias]"&#93;</include>
      </what></filter>
    </filter-set>
    --part--
  ]]></send>
  <recv request="NOTIFY" optional="true" next="early7"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <recv response="200" response_txn="t7"/>
  <recv request="NOTIFY" next="both7"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <label id="early7"/>
  <recv response="200" response_txn="t7"/>
  <label id="both7"/>
  <nop><action>
    <ereg search_in="var" variable="got" assign_to="found,via" regexp="[[:cntrl:]](((Via|v) *:[^[:cntrl:]]*[[:cntrl:]]+)*(Via|v) *:[^[:cntrl:]]*)"/>
    <ereg search_in="var" variable="got" assign_to="found,from" regexp="[[:cntrl:]]((From|f) *:[^[:cntrl:]]*)"/>
    <ereg search_in="var" variable="got" assign_to="found,to" regexp="[[:cntrl:]]((To|t) *:[^[:cntrl:]]*)"/>
    <ereg search_in="var" variable="got" assign_to="found,cseq" regexp="[[:cntrl:]]((CSeq) *:[^[:cntrl:]]*)"/>
  </action></nop>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="functionalAlias [^&gt;]*user=.([^&quot;']+)"/>
    <strcmp assign_to="found" variable="value" variable2="other"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the holder [$other], found [$value] in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="functionalAlias [^&gt;]*user=.*functionalAlias [^&gt;]*user="/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted one holder, in: [$got]"/></action></nop>

  <nop><action><log message="step: the publication is removed"/></action></nop>
  <send><![CDATA[
    SIP/2.0 200 OK
    [$via]
    [$from]
    [$to]
    Call-ID: [call_id]
    [$cseq]
    Content-Length: 0

  ]]></send>
  <send retrans="500" start_txn="t8"><![CDATA[
    PUBLISH [$mcs] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$other]>;tag=[pid]-8
    To: <[$mcs]>
    Call-ID: [call_id]
    CSeq: 8 PUBLISH
    P-Asserted-Identity: <[$other]>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Event: presence
    Expires: 0
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
      <mcptt-request-uri type="Normal"><mcpttURI>[$other]</mcpttURI></mcptt-request-uri>
    </mcptt-Params></mcpttinfo>
    --part
    Content-Type: application/pidf+xml

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfoFA:1.0" entity="[$other]">
      <tuple id="urn:uuid:00000000-0000-4000-8000-000000000002"><status>
        <m:functionalAlias functionalAliasID="[$alias]"/>
      </status></tuple>
    </presence>
    --part--
  ]]></send>
  <recv response="200" response_txn="t8"/>

  <nop><action><log message="done"/></action></nop>
</scenario>
