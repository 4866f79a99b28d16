<?xml version="1.0" encoding="UTF-8"?>
<!--
  Title: the LMS acknowledges the MC service server's notification, and acts on it
  Clause: TS 23.280 10.1.5.6.1.3, 10.1.5.6.1.4, 10.1.5.6.4.2
  Tests: profile
  Plays: msserver
  Needs: an LMS that has SIPp as its MC service server

  The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="lms/group-acknowledge">
  <Global variables="run,domain,lms,mcs,user,desk,group,inbox,linger"/>
  <nop condexec="run" condexec_inverse="true"><action><assignstr assign_to="run" value="[pid]"/></action></nop>
  <nop condexec="domain" condexec_inverse="true"><action><assignstr assign_to="domain" value="mc.example.org"/></action></nop>
  <nop condexec="lms" condexec_inverse="true"><action><assignstr assign_to="lms" value="sip:lms@[$domain]"/></action></nop>
  <nop condexec="mcs" condexec_inverse="true"><action><assignstr assign_to="mcs" value="sip:mcs@[$domain]"/></action></nop>
  <nop condexec="user" condexec_inverse="true"><action><assignstr assign_to="user" value="sip:ana-[$run]@[$domain]"/></action></nop>
  <nop condexec="desk" condexec_inverse="true"><action><assignstr assign_to="desk" value="sip:desk-[$run]@[$domain]"/></action></nop>
  <nop condexec="group" condexec_inverse="true"><action><assignstr assign_to="group" value="sip:grp-[$run]@[$domain]"/></action></nop>

  <nop><action><log message="given: the LMS answers [$mcs]"/></action></nop>
  <send retrans="500" start_txn="t1"><![CDATA[
    OPTIONS [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$mcs]>;tag=[pid]-1
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 1 OPTIONS
    P-Asserted-Identity: <[$mcs]>
    Content-Length: 0

  ]]></send>
  <recv response="200" response_txn="t1"/>
  <nop><action><assign assign_to="linger" value="1"/></action></nop>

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
      <targets><group id="[$group]"/></targets>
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

  <nop><action><log message="step: the LMS subscribes at the MC service server"/></action></nop>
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
    <ereg search_in="var" variable="unread" assign_to="more,before,got" regexp="^(.*)[|]([^|]*SUBSCRIBE sip[^|]*mcptt-request-uri[^|]*)"/>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="mcptt-request-uri[^&gt;]*&gt;[^&lt;]*&lt;[^&gt;]*mcpttURI&gt;[[:space:]]*([^&lt;&gt;&quot;;[:space:]]+)"/>
    <strcmp assign_to="found" variable="value" variable2="group"/>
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

  <nop><action><log message="step: the first member is notified"/></action></nop>
  <nop><action><assignstr assign_to="notified" value="-"/></action></nop>
  <send><![CDATA[
    NOTIFY [$contact] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$mcs]>;tag=[pid]
    To: [$subscriber]
    Call-ID: [$dialog]
    CSeq: 3 NOTIFY
    P-Asserted-Identity: <[$mcs]>
    Contact: <sip:mcs@[local_ip]:[local_port];transport=[transport]>
    Event: presence
    Subscription-State: active;expires=600
    Content-Type: application/pidf+xml
    Content-Length: [len]

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0" entity="[$group]">
      <tuple id="[$user]"><status>
        <m:affiliation client="urn:uuid:00000000-0000-4000-8000-000000000001" expires="2099-01-01T00:00:00Z"/>
      </status></tuple>
    </presence>
  ]]></send>
  <label id="wait2"/>
  <recv request="NOTIFY"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <nop test="found" next="came2"><action>
    <assignstr assign_to="notified" value="[$notified]|[$got]"/>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="notified" assign_to="found" regexp="&lt;joined "/>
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
    <ereg search_in="var" variable="notified" assign_to="found,value" regexp="&lt;joined user=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot;"/>
    <strcmp assign_to="found" variable="value" variable2="user"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted that [$user] has joined, found [$value] in: [$notified]"/></action></nop>

  <nop><action><log message="step: the notification of the MC service server gets 200"/></action></nop>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>
  <label id="wait3"/>
  <nop test="found" next="came3"><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="[|]([^|]*SIP/2.0 200 [^|]*CSeq: *[0-9]+ NOTIFY[^|]*)"/>
  </action></nop>
  <pause milliseconds="20" next="wait3"/>
  <label id="came3"/>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,found,value" regexp="[[:cntrl:]](Call-ID|i) *: *([^[:space:]]+)"/>
    <strcmp assign_to="found" variable="value" variable2="dialog"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the dialog of the subscription, found [$value] in: [$got]"/></action></nop>
  <nop><action><assign assign_to="linger" value="0"/></action></nop>

  <nop><action><log message="step: the unsubscribe gets 200 and a last NOTIFY"/></action></nop>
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
    From: <[$mcs]>;tag=[pid]
    To: [$subscriber]
    Call-ID: [$dialog]
    CSeq: 5 NOTIFY
    P-Asserted-Identity: <[$mcs]>
    Contact: <sip:mcs@[local_ip]:[local_port];transport=[transport]>
    Event: presence
    Subscription-State: terminated;reason=timeout
    Content-Length: 0

  ]]></send>

  <nop><action><log message="done"/></action></nop>
</scenario>
