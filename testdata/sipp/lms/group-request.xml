<?xml version="1.0" encoding="UTF-8"?>
<!--
  Title: a request for a group has the LMS follow its affiliations, and gives its affiliated user alone
  Clause: TS 23.280 10.9.2.3 table 3, 10.1.5.6.1, 10.1.5.6.4; TS 24.379 9.2.2.3.9
  Tests: standard
  Plays: msserver
  Needs: an LMS that has SIPp as its MC service server

  The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="lms/group-request">
  <Global variables="run,domain,lms,mcs,user,other,desk,group,inbox"/>
  <nop condexec="run" condexec_inverse="true"><action><assignstr assign_to="run" value="[pid]"/></action></nop>
  <nop condexec="domain" condexec_inverse="true"><action><assignstr assign_to="domain" value="mc.example.org"/></action></nop>
  <nop condexec="lms" condexec_inverse="true"><action><assignstr assign_to="lms" value="sip:lms@[$domain]"/></action></nop>
  <nop condexec="mcs" condexec_inverse="true"><action><assignstr assign_to="mcs" value="sip:mcs@[$domain]"/></action></nop>
  <nop condexec="user" condexec_inverse="true"><action><assignstr assign_to="user" value="sip:ana-[$run]@[$domain]"/></action></nop>
  <nop condexec="other" condexec_inverse="true"><action><assignstr assign_to="other" value="sip:ben-[$run]@[$domain]"/></action></nop>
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

  <nop><action><log message="given: the report of [$user] is accepted"/></action></nop>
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

  <nop><action><log message="given: the report of [$other] is accepted"/></action></nop>
  <send retrans="500" start_txn="t3"><![CDATA[
    MESSAGE [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$other]>;tag=[pid]-3
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 3 MESSAGE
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
  <recv response="200" response_txn="t3"/>

  <nop><action><log message="step: the request for the group gets 200"/></action></nop>
  <send retrans="500" start_txn="t4"><![CDATA[
    MESSAGE [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$desk]>;tag=[pid]-4
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 4 MESSAGE
    P-Asserted-Identity: <[$desk]>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/resource-lists+xml

    <resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists">
      <list><entry uri="[$group]"/></list>
    </resource-lists>
    --part
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Request RequestId="q[$run]"/>
    </location-info>
    --part--
  ]]></send>
  <recv response="200" response_txn="t4"/>

  <nop><action><log message="step: the LMS subscribes at the MC service server"/></action></nop>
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
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="[[:cntrl:]](Event|o) *: *presence"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the event package presence, in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="[[:cntrl:]]Accept *: *.*application/pidf[+]xml"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted PIDF in Accept, in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="simple-filter[+]xml.*include&gt;[^&lt;]*affiliation"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted a filter for affiliations, in: [$got]"/></action></nop>

  <nop><action><log message="step: the affiliated user's report comes"/></action></nop>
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
    Subscription-State: active;expires=600
    Content-Type: application/pidf+xml
    Content-Length: [len]

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0" entity="[$group]">
      <tuple id="[$other]"><status>
        <m:affiliation client="urn:uuid:00000000-0000-4000-8000-000000000002" status="affiliating"/>
      </status></tuple>
      <tuple id="[$user]"><status>
        <m:affiliation client="urn:uuid:00000000-0000-4000-8000-000000000001" expires="2099-01-01T00:00:00Z"/>
      </status></tuple>
    </presence>
  ]]></send>
  <label id="wait2"/>
  <nop test="came" next="came2"><action>
    <assignstr assign_to="got" value="-"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="^.*[|]([^|]*[&lt;:]Report[[:space:]/&gt;][^|]*)"/>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="[[:space:]]ReportID=[&quot;']([^&quot;']+)"/>
    <assignstr assign_to="wanted" value="q[$run]"/>
    <strcmp assign_to="found" variable="value" variable2="wanted"/>
    <test assign_to="came" variable="found" compare="equal" value="0"/>
  </action></nop>
  <pause milliseconds="20" next="wait2"/>
  <label id="came2"/>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="mcptt-reporting-uri&gt;[[:space:]]*([^&lt;&gt;&quot;;[:space:]]+)"/>
    <strcmp assign_to="found" variable="value" variable2="user"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the reporting user [$user], found [$value] in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="longitude[^&gt;]*&gt;[^&lt;]*&lt;[^&gt;]*threebytes&gt;[[:space:]]*106931[[:space:]]*&lt;"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the longitude 2.29450 (code 106931), in: [$got]"/></action></nop>

  <nop><action><log message="step: the LMS ends its own subscription"/></action></nop>
  <label id="wait3"/>
  <nop><action><assignstr assign_to="unread" value="[$inbox]"/></action></nop>
  <label id="earlier3"/>
  <nop test="came" next="came3"><action>
    <assignstr assign_to="got" value="-"/>
    <assign assign_to="more" value="0"/>
    <ereg search_in="var" variable="unread" assign_to="more,before,got" regexp="^(.*)[|]([^|]*SUBSCRIBE sip[^|]*[[:cntrl:]]Expires *: *0[[:cntrl:]][^|]*)"/>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,found,value" regexp="[[:cntrl:]](Call-ID|i) *: *([^[:space:]]+)"/>
    <strcmp assign_to="found" variable="value" variable2="dialog"/>
    <test assign_to="came" variable="found" compare="equal" value="0"/>
  </action></nop>
  <nop test="more" next="earlier3"><action><assignstr assign_to="unread" value="[$before]"/></action></nop>
  <pause milliseconds="20" next="wait3"/>
  <label id="came3"/>
  <send><![CDATA[
    NOTIFY [$contact] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$mcs]>;tag=[pid]
    To: [$subscriber]
    Call-ID: [$dialog]
    CSeq: 6 NOTIFY
    P-Asserted-Identity: <[$mcs]>
    Contact: <sip:mcs@[local_ip]:[local_port];transport=[transport]>
    Event: presence
    Subscription-State: terminated;reason=timeout
    Content-Length: 0

  ]]></send>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="inbox" assign_to="found" regexp="longitude[^&gt;]*&gt;[^&lt;]*&lt;[^&gt;]*threebytes&gt;[[:space:]]*107397[[:space:]]*&lt;"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted nothing of a user who is not yet affiliated, found [$found] in: [$inbox]"/></action></nop>

  <nop><action><log message="done"/></action></nop>
</scenario>
