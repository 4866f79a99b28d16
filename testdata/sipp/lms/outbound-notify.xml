<?xml version="1.0" encoding="UTF-8"?>
<!--
  Title: a subscription to a partner's user is passed on, notified and ended
  Clause: TS 23.280 10.9.2.5 table 3, 10.9.2.7 table 3, 10.9.2.8 table 3, 10.9.3.10
  Tests: profile
  Plays: partner
  Needs: an LMS that has SIPp as its partner's LMS

  The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="lms/outbound-notify">
  <Global variables="run,domain,partner_domain,lms,desk,stranger,partner,partner_user,inbox"/>
  <nop condexec="run" condexec_inverse="true"><action><assignstr assign_to="run" value="[pid]"/></action></nop>
  <nop condexec="domain" condexec_inverse="true"><action><assignstr assign_to="domain" value="mc.example.org"/></action></nop>
  <nop condexec="partner_domain" condexec_inverse="true"><action><assignstr assign_to="partner_domain" value="partner.example.net"/></action></nop>
  <nop condexec="lms" condexec_inverse="true"><action><assignstr assign_to="lms" value="sip:lms@[$domain]"/></action></nop>
  <nop condexec="desk" condexec_inverse="true"><action><assignstr assign_to="desk" value="sip:desk-[$run]@[$domain]"/></action></nop>
  <nop condexec="stranger" condexec_inverse="true"><action><assignstr assign_to="stranger" value="sip:eve@elsewhere.example.net"/></action></nop>
  <nop condexec="partner" condexec_inverse="true"><action><assignstr assign_to="partner" value="sip:lms@[$partner_domain]"/></action></nop>
  <nop condexec="partner_user" condexec_inverse="true"><action><assignstr assign_to="partner_user" value="sip:pia-[$run]@[$partner_domain]"/></action></nop>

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
      <targets><user id="[$partner_user]"/></targets>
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

  <nop><action><log message="step: the LMS subscribes at the partner"/></action></nop>
  <send><![CDATA[
    SIP/2.0 200 OK
    [$via]
    [$from]
    [$to]
    Call-ID: [call_id]
    [$cseq]
    Content-Length: 0

  ]]></send>
  <label id="wait1"/>
  <nop><action><assignstr assign_to="unread" value="[$inbox]"/></action></nop>
  <label id="earlier1"/>
  <nop test="came" next="came1"><action>
    <assignstr assign_to="got" value="-"/>
    <assign assign_to="more" value="0"/>
    <ereg search_in="var" variable="unread" assign_to="more,before,got" regexp="^(.*)[|]([^|]*SUBSCRIBE sip[^|]*&lt;subscription [^|]*)"/>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="&lt;user id=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot;"/>
    <strcmp assign_to="found" variable="value" variable2="partner_user"/>
    <test assign_to="came" variable="found" compare="equal" value="0"/>
  </action></nop>
  <nop test="more" next="earlier1"><action><assignstr assign_to="unread" value="[$before]"/></action></nop>
  <pause milliseconds="20" next="wait1"/>
  <label id="came1"/>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <assignstr assign_to="dialog" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,found,dialog" regexp="[[:cntrl:]](Call-ID|i) *: *([^[:space:]]+)"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted a Call-ID, in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <assignstr assign_to="subscriber" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,found,subscriber" regexp="[[:cntrl:]](From|f) *: *([^[:cntrl:]]+)"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted a From, in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <assignstr assign_to="contact" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,found,contact" regexp="[[:cntrl:]](Contact|m) *: *[^&lt;]*&lt;([^&gt;]+)"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted a Contact, in: [$got]"/></action></nop>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="requester [^&gt;]*id=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot;"/>
    <strcmp assign_to="found" variable="value" variable2="desk"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the requester [$desk], found [$value] in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="interval=&quot;0&quot;"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the interval 0, in: [$got]"/></action></nop>

  <nop><action><log message="step: the partner's notification reaches the desk"/></action></nop>
  <nop><action><assignstr assign_to="notified" value="-"/></action></nop>
  <send><![CDATA[
    NOTIFY [$contact] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$partner]>;tag=[pid]
    To: [$subscriber]
    Call-ID: [$dialog]
    CSeq: 3 NOTIFY
    P-Asserted-Identity: <[$partner]>
    Contact: <sip:lms@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Subscription-State: active;expires=600
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <notification xmlns="urn:x-mcxloc:1">
      <status target="[$partner_user]" result="ok"/>
      <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
        <Report ReportType="NonEmergency">
          <TriggerId>periodic</TriggerId>
          <CurrentLocation>
            <CurrentCoordinate>
              <longitude type="Normal"><threebytes>107001</threebytes></longitude>
              <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
            </CurrentCoordinate>
            <anyExt><locTimestamp>2020-03-01T09:01:00Z</locTimestamp></anyExt>
          </CurrentLocation>
          <reporter xmlns="urn:x-mcxloc:1" label="cab radio"><user id="[$partner_user]"/></reporter>
        </Report>
      </location-info>
    </notification>
  ]]></send>
  <label id="wait2"/>
  <recv request="NOTIFY"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <nop test="found" next="came2"><action>
    <assignstr assign_to="notified" value="[$notified]|[$got]"/>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="notified" assign_to="found" regexp="&gt;107001&lt;"/>
  </action></nop>
  <send next="wait2"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>
  <label id="came2"/>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="mcptt-reporting-uri&gt;[[:space:]]*([^&lt;&gt;&quot;;[:space:]]+)"/>
    <strcmp assign_to="found" variable="value" variable2="partner_user"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the reporting user [$partner_user], found [$value] in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="label=&quot;cab radio&quot;"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the UE label, in: [$got]"/></action></nop>

  <nop><action><log message="step: a location that nobody asked for does not"/></action></nop>
  <nop><action><assignstr assign_to="notified" value="-"/></action></nop>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>
  <send><![CDATA[
    NOTIFY [$contact] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$partner]>;tag=[pid]
    To: [$subscriber]
    Call-ID: [$dialog]
    CSeq: 4 NOTIFY
    P-Asserted-Identity: <[$partner]>
    Contact: <sip:lms@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Subscription-State: active;expires=600
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <notification xmlns="urn:x-mcxloc:1">
      <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
        <Report ReportType="NonEmergency">
          <TriggerId>periodic</TriggerId>
          <CurrentLocation>
            <CurrentCoordinate>
              <longitude type="Normal"><threebytes>107002</threebytes></longitude>
              <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
            </CurrentCoordinate>
            <anyExt><locTimestamp>2020-03-01T09:02:00Z</locTimestamp></anyExt>
          </CurrentLocation>
          <reporter xmlns="urn:x-mcxloc:1" label="cab radio"><user id="[$stranger]"/></reporter>
        </Report>
      </location-info>
    </notification>
  ]]></send>
  <send><![CDATA[
    NOTIFY [$contact] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$partner]>;tag=[pid]
    To: [$subscriber]
    Call-ID: [$dialog]
    CSeq: 5 NOTIFY
    P-Asserted-Identity: <[$partner]>
    Contact: <sip:lms@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Subscription-State: active;expires=600
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <notification xmlns="urn:x-mcxloc:1">
      <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
        <Report ReportType="NonEmergency">
          <TriggerId>periodic</TriggerId>
          <CurrentLocation>
            <CurrentCoordinate>
              <longitude type="Normal"><threebytes>107003</threebytes></longitude>
              <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
            </CurrentCoordinate>
            <anyExt><locTimestamp>2020-03-01T09:03:00Z</locTimestamp></anyExt>
          </CurrentLocation>
          <reporter xmlns="urn:x-mcxloc:1" label="cab radio"><user id="[$partner_user]"/></reporter>
        </Report>
      </location-info>
    </notification>
  ]]></send>
  <label id="wait3"/>
  <recv request="NOTIFY"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <nop test="found" next="came3"><action>
    <assignstr assign_to="notified" value="[$notified]|[$got]"/>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="notified" assign_to="found" regexp="&gt;107003&lt;"/>
  </action></nop>
  <send next="wait3"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>
  <label id="came3"/>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="notified" assign_to="found" regexp="longitude[^&gt;]*&gt;[^&lt;]*&lt;[^&gt;]*threebytes&gt;[[:space:]]*107002[[:space:]]*&lt;"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted nothing of a third system's user, found [$found] in: [$notified]"/></action></nop>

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
    From: <[$desk]>;tag=[pid]-dialog
    To: [$notifier]
    Call-ID: [call_id]
    CSeq: 6 SUBSCRIBE
    P-Asserted-Identity: <[$desk]>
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

  <nop><action><log message="step: the LMS ends its own subscription"/></action></nop>
  <send><![CDATA[
    SIP/2.0 200 OK
    [$via]
    [$from]
    [$to]
    Call-ID: [call_id]
    [$cseq]
    Content-Length: 0

  ]]></send>
  <label id="wait4"/>
  <nop><action><assignstr assign_to="unread" value="[$inbox]"/></action></nop>
  <label id="earlier4"/>
  <nop test="came" next="came4"><action>
    <assignstr assign_to="got" value="-"/>
    <assign assign_to="more" value="0"/>
    <ereg search_in="var" variable="unread" assign_to="more,before,got" regexp="^(.*)[|]([^|]*SUBSCRIBE sip[^|]*[[:cntrl:]]Expires *: *0[[:cntrl:]][^|]*)"/>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,found,value" regexp="[[:cntrl:]](Call-ID|i) *: *([^[:space:]]+)"/>
    <strcmp assign_to="found" variable="value" variable2="dialog"/>
    <test assign_to="came" variable="found" compare="equal" value="0"/>
  </action></nop>
  <nop test="more" next="earlier4"><action><assignstr assign_to="unread" value="[$before]"/></action></nop>
  <pause milliseconds="20" next="wait4"/>
  <label id="came4"/>
  <send><![CDATA[
    NOTIFY [$contact] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$partner]>;tag=[pid]
    To: [$subscriber]
    Call-ID: [$dialog]
    CSeq: 7 NOTIFY
    P-Asserted-Identity: <[$partner]>
    Contact: <sip:lms@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Subscription-State: terminated;reason=timeout
    Content-Length: 0

  ]]></send>

  <nop><action><log message="done"/></action></nop>
</scenario>
