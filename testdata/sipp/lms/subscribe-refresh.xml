<?xml version="1.0" encoding="UTF-8"?>
<!--
  Title: a refresh without a body keeps the targets, and one with a body replaces them
  Clause: TS 23.280 10.9.2.5; RFC 6665 4.1.2.2
  Tests: profile

  The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="lms/subscribe-refresh">
  <Global variables="run,domain,lms,user,other,desk"/>
  <nop condexec="run" condexec_inverse="true"><action><assignstr assign_to="run" value="[pid]"/></action></nop>
  <nop condexec="domain" condexec_inverse="true"><action><assignstr assign_to="domain" value="mc.example.org"/></action></nop>
  <nop condexec="lms" condexec_inverse="true"><action><assignstr assign_to="lms" value="sip:lms@[$domain]"/></action></nop>
  <nop condexec="user" condexec_inverse="true"><action><assignstr assign_to="user" value="sip:ana-[$run]@[$domain]"/></action></nop>
  <nop condexec="other" condexec_inverse="true"><action><assignstr assign_to="other" value="sip:ben-[$run]@[$domain]"/></action></nop>
  <nop condexec="desk" condexec_inverse="true"><action><assignstr assign_to="desk" value="sip:desk-[$run]@[$domain]"/></action></nop>

  <nop><action><log message="given: the report of [$user] is accepted"/></action></nop>
  <send retrans="500" start_txn="t1"><![CDATA[
    MESSAGE [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$user]>;tag=[pid]-1
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 1 MESSAGE
    P-Asserted-Identity: <[$user]>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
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

  <nop><action><log message="step: the subscription gets 200 and a NOTIFY"/></action></nop>
  <send retrans="500" start_txn="t2"><![CDATA[
    SUBSCRIBE [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$desk]>;tag=[pid]-dialog
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 2 SUBSCRIBE
    P-Asserted-Identity: <[$desk]>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Accept: application/vnd.mcxloc+xml
    Expires: 60
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <subscription xmlns="urn:x-mcxloc:1" interval="0">
      <targets><user id="[$user]"/></targets>
    </subscription>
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

  <nop><action><log message="step: a refresh without a body is notified"/></action></nop>
  <send><![CDATA[
    SIP/2.0 200 OK
    [$via]
    [$from]
    [$to]
    Call-ID: [call_id]
    [$cseq]
    Content-Length: 0

  ]]></send>
  <send retrans="500" start_txn="t3"><![CDATA[
    SUBSCRIBE [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$desk]>;tag=[pid]-dialog
    To: [$notifier]
    Call-ID: [call_id]
    CSeq: 3 SUBSCRIBE
    P-Asserted-Identity: <[$desk]>
    [routes]
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Accept: application/vnd.mcxloc+xml
    Expires: 120
    Content-Length: 0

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
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="&lt;status target=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot; result=&quot;ok&quot;"/>
    <strcmp assign_to="found" variable="value" variable2="user"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the status ok for [$user], found [$value] in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="longitude[^&gt;]*&gt;[^&lt;]*&lt;[^&gt;]*threebytes&gt;[[:space:]]*106931[[:space:]]*&lt;"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the longitude 2.29450 (code 106931), in: [$got]"/></action></nop>

  <nop><action><log message="step: a refresh with another target is notified"/></action></nop>
  <send><![CDATA[
    SIP/2.0 200 OK
    [$via]
    [$from]
    [$to]
    Call-ID: [call_id]
    [$cseq]
    Content-Length: 0

  ]]></send>
  <send retrans="500" start_txn="t4"><![CDATA[
    SUBSCRIBE [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$desk]>;tag=[pid]-dialog
    To: [$notifier]
    Call-ID: [call_id]
    CSeq: 4 SUBSCRIBE
    P-Asserted-Identity: <[$desk]>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    [routes]
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Accept: application/vnd.mcxloc+xml
    Expires: 120
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <subscription xmlns="urn:x-mcxloc:1" interval="0">
      <targets><user id="[$other]"/></targets>
    </subscription>
  ]]></send>
  <recv request="NOTIFY" optional="true" next="early4"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <recv response="200" response_txn="t4"/>
  <recv request="NOTIFY" next="both4"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <label id="early4"/>
  <recv response="200" response_txn="t4"/>
  <label id="both4"/>
  <nop><action>
    <ereg search_in="var" variable="got" assign_to="found,via" regexp="[[:cntrl:]](((Via|v) *:[^[:cntrl:]]*[[:cntrl:]]+)*(Via|v) *:[^[:cntrl:]]*)"/>
    <ereg search_in="var" variable="got" assign_to="found,from" regexp="[[:cntrl:]]((From|f) *:[^[:cntrl:]]*)"/>
    <ereg search_in="var" variable="got" assign_to="found,to" regexp="[[:cntrl:]]((To|t) *:[^[:cntrl:]]*)"/>
    <ereg search_in="var" variable="got" assign_to="found,cseq" regexp="[[:cntrl:]]((CSeq) *:[^[:cntrl:]]*)"/>
  </action></nop>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="&lt;status target=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot; result=&quot;ok&quot;"/>
    <strcmp assign_to="found" variable="value" variable2="other"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the status ok for [$other], found [$value] in: [$got]"/></action></nop>

  <nop><action><log message="step: only the new target is notified"/></action></nop>
  <send><![CDATA[
    SIP/2.0 200 OK
    [$via]
    [$from]
    [$to]
    Call-ID: [call_id]
    [$cseq]
    Content-Length: 0

  ]]></send>
  <send retrans="500" start_txn="t5"><![CDATA[
    MESSAGE [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$user]>;tag=[pid]-5
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 5 MESSAGE
    P-Asserted-Identity: <[$user]>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Report ReportType="NonEmergency">
        <TriggerId>periodic</TriggerId>
        <CurrentLocation>
          <CurrentCoordinate>
            <longitude type="Normal"><threebytes>107863</threebytes></longitude>
            <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
          </CurrentCoordinate>
        </CurrentLocation>
      </Report>
    </location-info>
  ]]></send>
  <recv response="200" response_txn="t5"/>
  <send><![CDATA[
    MESSAGE [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$other]>;tag=[pid]-6
    To: <[$lms]>
    Call-ID: aside-6-[call_id]
    CSeq: 6 MESSAGE
    P-Asserted-Identity: <[$other]>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Report ReportType="NonEmergency">
        <TriggerId>periodic</TriggerId>
        <CurrentLocation>
          <CurrentCoordinate>
            <longitude type="Normal"><threebytes>107397</threebytes></longitude>
            <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
          </CurrentCoordinate>
        </CurrentLocation>
      </Report>
    </location-info>
  ]]></send>
  <recv request="NOTIFY"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="longitude[^&gt;]*&gt;[^&lt;]*&lt;[^&gt;]*threebytes&gt;[[:space:]]*107863[[:space:]]*&lt;"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted nothing of the former target, found [$found] in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="longitude[^&gt;]*&gt;[^&lt;]*&lt;[^&gt;]*threebytes&gt;[[:space:]]*107397[[:space:]]*&lt;"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the longitude 2.30450 (code 107397), in: [$got]"/></action></nop>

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
  <send retrans="500" start_txn="t7"><![CDATA[
    SUBSCRIBE [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$desk]>;tag=[pid]-dialog
    To: [$notifier]
    Call-ID: [call_id]
    CSeq: 7 SUBSCRIBE
    P-Asserted-Identity: <[$desk]>
    [routes]
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Accept: application/vnd.mcxloc+xml
    Expires: 0
    Content-Length: 0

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
