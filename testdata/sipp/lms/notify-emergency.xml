<?xml version="1.0" encoding="UTF-8"?>
<!--
  Title: an emergency report does not wait for the interval
  Clause: TS 23.280 10.9.2.5, 10.9.3.6.1
  Tests: profile

  The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="lms/notify-emergency">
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

    <subscription xmlns="urn:x-mcxloc:1" interval="3600">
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

  <nop><action><log message="step: an emergency report is notified at once"/></action></nop>
  <nop><action><assignstr assign_to="notified" value="-"/></action></nop>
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
    MESSAGE [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$user]>;tag=[pid]-2
    To: <[$lms]>
    Call-ID: aside-2-[call_id]
    CSeq: 2 MESSAGE
    P-Asserted-Identity: <[$user]>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Report ReportType="Emergency">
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
  <label id="wait1"/>
  <recv request="NOTIFY"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <nop test="found" next="came1"><action>
    <assignstr assign_to="notified" value="[$notified]|[$got]"/>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="notified" assign_to="found" regexp="&gt;107397&lt;"/>
  </action></nop>
  <send next="wait1"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>
  <label id="came1"/>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="[[:space:]]ReportType=[&quot;']Emergency[&quot;']"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the type Emergency, in: [$got]"/></action></nop>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="mcptt-reporting-uri&gt;[[:space:]]*([^&lt;&gt;&quot;;[:space:]]+)"/>
    <strcmp assign_to="found" variable="value" variable2="user"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the reporting user [$user], found [$value] in: [$got]"/></action></nop>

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
    Expires: 0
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
