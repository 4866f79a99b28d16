<?xml version="1.0" encoding="UTF-8"?>
<!--
  Title: a partner speaks only for users of its own domain
  Clause: TS 23.280 10.9.3.10
  Tests: profile
  Plays: partner
  Needs: an LMS that has SIPp as its partner's LMS

  The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="lms/inbound-third-system">
  <Global variables="run,domain,partner_domain,lms,user,desk,stranger,partner,partner_desk,inbox"/>
  <nop condexec="run" condexec_inverse="true"><action><assignstr assign_to="run" value="[pid]"/></action></nop>
  <nop condexec="domain" condexec_inverse="true"><action><assignstr assign_to="domain" value="mc.example.org"/></action></nop>
  <nop condexec="partner_domain" condexec_inverse="true"><action><assignstr assign_to="partner_domain" value="partner.example.net"/></action></nop>
  <nop condexec="lms" condexec_inverse="true"><action><assignstr assign_to="lms" value="sip:lms@[$domain]"/></action></nop>
  <nop condexec="user" condexec_inverse="true"><action><assignstr assign_to="user" value="sip:ana-[$run]@[$domain]"/></action></nop>
  <nop condexec="desk" condexec_inverse="true"><action><assignstr assign_to="desk" value="sip:desk-[$run]@[$domain]"/></action></nop>
  <nop condexec="stranger" condexec_inverse="true"><action><assignstr assign_to="stranger" value="sip:eve@elsewhere.example.net"/></action></nop>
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

  <nop><action><log message="step: a request for a third system's user gets 403"/></action></nop>
  <send retrans="500" start_txn="t3"><![CDATA[
    MESSAGE [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$partner]>;tag=[pid]-3
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 3 MESSAGE
    P-Asserted-Identity: <[$partner]>
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
    Accept: application/vnd.mcxloc+xml
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Request RequestId="refused[$run]">
        <requester xmlns="urn:x-mcxloc:1" id="[$stranger]"/>
        <targets xmlns="urn:x-mcxloc:1"><user id="[$user]"/></targets>
      </Request>
    </location-info>
  ]]></send>
  <recv response="403" response_txn="t3"/>

  <nop><action><log message="step: so does one for a user of this system"/></action></nop>
  <send retrans="500" start_txn="t4"><![CDATA[
    MESSAGE [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$partner]>;tag=[pid]-4
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 4 MESSAGE
    P-Asserted-Identity: <[$partner]>
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
    Accept: application/vnd.mcxloc+xml
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Request RequestId="refused[$run]">
        <requester xmlns="urn:x-mcxloc:1" id="[$desk]"/>
        <targets xmlns="urn:x-mcxloc:1"><user id="[$user]"/></targets>
      </Request>
    </location-info>
  ]]></send>
  <recv response="403" response_txn="t4"/>

  <nop><action><log message="step: one for its own desk is answered"/></action></nop>
  <send retrans="500" start_txn="t5"><![CDATA[
    MESSAGE [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$partner]>;tag=[pid]-5
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 5 MESSAGE
    P-Asserted-Identity: <[$partner]>
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
    Accept: application/vnd.mcxloc+xml
    Content-Type: application/vnd.3gpp.mcptt-location-info+xml
    Content-Length: [len]

    <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
      <Request RequestId="q[$run]">
        <requester xmlns="urn:x-mcxloc:1" id="[$partner_desk]"/>
        <targets xmlns="urn:x-mcxloc:1"><user id="[$user]"/></targets>
      </Request>
    </location-info>
  ]]></send>
  <recv response="200" response_txn="t5"/>
  <label id="wait1"/>
  <nop test="came" next="came1"><action>
    <assignstr assign_to="got" value="-"/>
    <ereg search_in="var" variable="inbox" assign_to="found,got" regexp="^.*[|]([^|]*&lt;outcome [^|]*)"/>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="&lt;outcome [^&gt;]*id=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot;"/>
    <assignstr assign_to="wanted" value="q[$run]"/>
    <strcmp assign_to="found" variable="value" variable2="wanted"/>
    <test assign_to="came" variable="found" compare="equal" value="0"/>
  </action></nop>
  <pause milliseconds="20" next="wait1"/>
  <label id="came1"/>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="inbox" assign_to="found" regexp="&gt;106931&lt;"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the fix with the longitude code 106931, in: [$inbox]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="inbox" assign_to="found" regexp="(&lt;CurrentLocation.*){2}"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted no more than 1 fix, in: [$inbox]"/></action></nop>

  <nop><action><log message="done"/></action></nop>
</scenario>
