<?xml version="1.0" encoding="UTF-8"?>
<!--
  Title: with an interval, only the latest report is notified
  Clause: TS 23.280 10.9.2.5, 10.9.3.6.1
  Tests: profile

  The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="lms/notify-interval">
  <Global variables="run,domain,lms,user,desk"/>
  <nop condexec="run" condexec_inverse="true"><action><assignstr assign_to="run" value="[pid]"/></action></nop>
  <nop condexec="domain" condexec_inverse="true"><action><assignstr assign_to="domain" value="mc.example.org"/></action></nop>
  <nop condexec="lms" condexec_inverse="true"><action><assignstr assign_to="lms" value="sip:lms@[$domain]"/></action></nop>
  <nop condexec="user" condexec_inverse="true"><action><assignstr assign_to="user" value="sip:ana-[$run]@[$domain]"/></action></nop>
  <nop condexec="desk" condexec_inverse="true"><action><assignstr assign_to="desk" value="sip:desk-[$run]@[$domain]"/></action></nop>

  <nop><action><log message="step: the subscription gets 200 and a NOTIFY"/></action></nop>
  <send retrans="500" start_txn="t1"><![CDATA[
    SUBSCRIBE [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$desk]>;tag=[pid]-dialog
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 1 SUBSCRIBE
    P-Asserted-Identity: <[$desk]>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Accept: application/vnd.mcxloc+xml
    Expires: 60
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <subscription xmlns="urn:x-mcxloc:1" interval="2">
      <targets><user id="[$user]"/></targets>
    </subscription>
  ]]></send>
  <recv request="NOTIFY" optional="true" next="early1"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <recv response="200" response_txn="t1" rrs="true"><action><ereg search_in="hdr" header="To:" assign_to="notifier" regexp="[^ ].*"/></action></recv>
  <recv request="NOTIFY" next="both1"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <label id="early1"/>
  <recv response="200" response_txn="t1" rrs="true"><action><ereg search_in="hdr" header="To:" assign_to="notifier" regexp="[^ ].*"/></action></recv>
  <label id="both1"/>
  <nop><action>
    <ereg search_in="var" variable="got" assign_to="found,via" regexp="[[:cntrl:]](((Via|v) *:[^[:cntrl:]]*[[:cntrl:]]+)*(Via|v) *:[^[:cntrl:]]*)"/>
    <ereg search_in="var" variable="got" assign_to="found,from" regexp="[[:cntrl:]]((From|f) *:[^[:cntrl:]]*)"/>
    <ereg search_in="var" variable="got" assign_to="found,to" regexp="[[:cntrl:]]((To|t) *:[^[:cntrl:]]*)"/>
    <ereg search_in="var" variable="got" assign_to="found,cseq" regexp="[[:cntrl:]]((CSeq) *:[^[:cntrl:]]*)"/>
  </action></nop>

  <nop><action><log message="step: of two reports, the second is notified when the interval ends"/></action></nop>
  <send><![CDATA[
    SIP/2.0 200 OK
    [$via]
    [$from]
    [$to]
    Call-ID: [call_id]
    [$cseq]
    Content-Length: 0

  ]]></send>
  <send retrans="500" start_txn="t2"><![CDATA[
    MESSAGE [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$user]>;tag=[pid]-2
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 2 MESSAGE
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
  <recv response="200" response_txn="t2"/>
  <send><![CDATA[
    MESSAGE [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$user]>;tag=[pid]-3
    To: <[$lms]>
    Call-ID: aside-3-[call_id]
    CSeq: 3 MESSAGE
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
    <ereg search_in="var" variable="got" assign_to="found" regexp="longitude[^&gt;]*&gt;[^&lt;]*&lt;[^&gt;]*threebytes&gt;[[:space:]]*107397[[:space:]]*&lt;"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the longitude 2.30450 (code 107397), in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="longitude[^&gt;]*&gt;[^&lt;]*&lt;[^&gt;]*threebytes&gt;[[:space:]]*106931[[:space:]]*&lt;"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted no earlier position, found [$found] in: [$got]"/></action></nop>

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
  <send retrans="500" start_txn="t4"><![CDATA[
    SUBSCRIBE [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$desk]>;tag=[pid]-dialog
    To: [$notifier]
    Call-ID: [call_id]
    CSeq: 4 SUBSCRIBE
    P-Asserted-Identity: <[$desk]>
    [routes]
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Accept: application/vnd.mcxloc+xml
    Expires: 0
    Content-Length: 0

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
