<?xml version="1.0" encoding="UTF-8"?>
<!--
  Title: a partner cancels one of two targets
  Clause: TS 23.280 10.9.2.8 table 3, 10.9.2.9, 10.9.3.10
  Tests: profile
  Plays: partner
  Needs: an LMS that has SIPp as its partner's LMS

  The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="lms/inbound-cancel">
  <Global variables="run,domain,partner_domain,lms,user,other,partner,partner_desk,inbox"/>
  <nop condexec="run" condexec_inverse="true"><action><assignstr assign_to="run" value="[pid]"/></action></nop>
  <nop condexec="domain" condexec_inverse="true"><action><assignstr assign_to="domain" value="mc.example.org"/></action></nop>
  <nop condexec="partner_domain" condexec_inverse="true"><action><assignstr assign_to="partner_domain" value="partner.example.net"/></action></nop>
  <nop condexec="lms" condexec_inverse="true"><action><assignstr assign_to="lms" value="sip:lms@[$domain]"/></action></nop>
  <nop condexec="user" condexec_inverse="true"><action><assignstr assign_to="user" value="sip:ana-[$run]@[$domain]"/></action></nop>
  <nop condexec="other" condexec_inverse="true"><action><assignstr assign_to="other" value="sip:ben-[$run]@[$domain]"/></action></nop>
  <nop condexec="partner" condexec_inverse="true"><action><assignstr assign_to="partner" value="sip:lms@[$partner_domain]"/></action></nop>
  <nop condexec="partner_desk" condexec_inverse="true"><action><assignstr assign_to="partner_desk" value="sip:desk-[$run]@[$partner_domain]"/></action></nop>

  <nop><action><log message="given: the LMS answers [$partner]"/></action></nop>
  <send retrans="500" start_txn="t1"><![CDATA[
    OPTIONS [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$partner]>;tag=[pid]-1
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 1 OPTIONS
    P-Asserted-Identity: <[$partner]>
    Content-Length: 0

  ]]></send>
  <recv response="200" response_txn="t1"/>

  <nop><action><log message="step: the subscription gets 200 and a NOTIFY"/></action></nop>
  <send retrans="500" start_txn="t2"><![CDATA[
    SUBSCRIBE [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$partner]>;tag=[pid]-dialog
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 2 SUBSCRIBE
    P-Asserted-Identity: <[$partner]>
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Accept: application/vnd.mcxloc+xml
    Expires: 60
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <subscription xmlns="urn:x-mcxloc:1" interval="0">
      <requester id="[$partner_desk]"/>
      <targets><user id="[$user]"/><user id="[$other]"/></targets>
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

  <nop><action><log message="step: the cancel of one target is notified, and answered"/></action></nop>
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
    From: <[$partner]>;tag=[pid]-3
    To: <[$lms]>
    Call-ID: aside-3-[call_id]
    CSeq: 3 MESSAGE
    P-Asserted-Identity: <[$partner]>
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <cancel-subscription xmlns="urn:x-mcxloc:1" id="c[$run]">
      <requester id="[$partner_desk]"/>
      <targets><user id="[$user]"/></targets>
    </cancel-subscription>
  ]]></send>
  <recv request="NOTIFY"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="[[:cntrl:]]Subscription-State *: *active"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the subscription state active, in: [$got]"/></action></nop>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="&lt;status target=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot; result=&quot;refused&quot;"/>
    <strcmp assign_to="found" variable="value" variable2="user"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the status refused for [$user], found [$value] in: [$got]"/></action></nop>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>
  <label id="wait1"/>
  <nop test="came" next="came1"><action>
    <assignstr assign_to="got" value="-"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="^.*[|]([^|]*&lt;cancel-subscription-response [^|]*)"/>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="&lt;cancel-subscription-response [^&gt;]*id=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot;"/>
    <assignstr assign_to="wanted" value="c[$run]"/>
    <strcmp assign_to="found" variable="value" variable2="wanted"/>
    <test assign_to="came" variable="found" compare="equal" value="0"/>
  </action></nop>
  <pause milliseconds="20" next="wait1"/>
  <label id="came1"/>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,found,value" regexp="[[:cntrl:]](To|t) *: *[^&lt;]*&lt;([^&lt;&gt;&quot;;[:space:]]+)"/>
    <strcmp assign_to="found" variable="value" variable2="partner"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the receiver [$partner], found [$value] in: [$got]"/></action></nop>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="&lt;status target=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot; result=&quot;ok&quot;"/>
    <strcmp assign_to="found" variable="value" variable2="user"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the status ok for [$user], found [$value] in: [$got]"/></action></nop>

  <nop><action><log message="step: only the other target is notified"/></action></nop>
  <send retrans="500" start_txn="t4"><![CDATA[
    MESSAGE [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$user]>;tag=[pid]-4
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 4 MESSAGE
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
  <recv response="200" response_txn="t4"/>
  <send><![CDATA[
    MESSAGE [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$other]>;tag=[pid]-5
    To: <[$lms]>
    Call-ID: aside-5-[call_id]
    CSeq: 5 MESSAGE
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
    <ereg search_in="var" variable="got" assign_to="found" regexp="longitude[^&gt;]*&gt;[^&lt;]*&lt;[^&gt;]*threebytes&gt;[[:space:]]*106931[[:space:]]*&lt;"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted nothing of the cancelled target, found [$found] in: [$got]"/></action></nop>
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
  <send retrans="500" start_txn="t6"><![CDATA[
    SUBSCRIBE [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$partner]>;tag=[pid]-dialog
    To: [$notifier]
    Call-ID: [call_id]
    CSeq: 6 SUBSCRIBE
    P-Asserted-Identity: <[$partner]>
    [routes]
    Contact: <sip:console@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Accept: application/vnd.mcxloc+xml
    Expires: 0
    Content-Length: 0

  ]]></send>
  <recv request="NOTIFY" optional="true" next="early6"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <recv response="200" response_txn="t6"/>
  <recv request="NOTIFY" next="both6"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <label id="early6"/>
  <recv response="200" response_txn="t6"/>
  <label id="both6"/>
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
