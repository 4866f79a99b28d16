<?xml version="1.0" encoding="UTF-8"?>
<!--
  Title: a partner's desk gets a position, but not of a user who does not share
  Clause: TS 23.280 10.9.2.2 table 4, 10.9.3.10
  Tests: profile
  Plays: partner
  Needs: an LMS that has SIPp as its partner's LMS

  The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="lms/inbound-request">
  <Global variables="run,domain,partner_domain,lms,user,private,partner,partner_desk,inbox"/>
  <nop condexec="run" condexec_inverse="true"><action><assignstr assign_to="run" value="[pid]"/></action></nop>
  <nop condexec="domain" condexec_inverse="true"><action><assignstr assign_to="domain" value="mc.example.org"/></action></nop>
  <nop condexec="partner_domain" condexec_inverse="true"><action><assignstr assign_to="partner_domain" value="partner.example.net"/></action></nop>
  <nop condexec="lms" condexec_inverse="true"><action><assignstr assign_to="lms" value="sip:lms@[$domain]"/></action></nop>
  <nop condexec="user" condexec_inverse="true"><action><assignstr assign_to="user" value="sip:ana-[$run]@[$domain]"/></action></nop>
  <nop condexec="private" condexec_inverse="true"><action><assignstr assign_to="private" value="sip:cleo@[$domain]"/></action></nop>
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
        <reporter xmlns="urn:x-mcxloc:1" label="cab radio"/>
      </Report>
    </location-info>
  ]]></send>
  <recv response="200" response_txn="t2"/>

  <nop><action><log message="step: a report and an outcome go to the partner"/></action></nop>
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
      <Request RequestId="q[$run]">
        <requester xmlns="urn:x-mcxloc:1" id="[$partner_desk]"/>
        <targets xmlns="urn:x-mcxloc:1"><user id="[$user]"/><user id="[$private]"/></targets>
      </Request>
    </location-info>
  ]]></send>
  <recv response="200" response_txn="t3"/>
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
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="&lt;status target=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot; result=&quot;refused&quot;"/>
    <strcmp assign_to="found" variable="value" variable2="private"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the status refused for [$private], found [$value] in: [$got]"/></action></nop>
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
    <ereg search_in="var" variable="got" assign_to="found,found,value" regexp="[[:cntrl:]](To|t) *: *[^&lt;]*&lt;([^&lt;&gt;&quot;;[:space:]]+)"/>
    <strcmp assign_to="found" variable="value" variable2="partner"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the receiver [$partner], found [$value] in: [$got]"/></action></nop>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="mcptt-reporting-uri&gt;[[:space:]]*([^&lt;&gt;&quot;;[:space:]]+)"/>
    <strcmp assign_to="found" variable="value" variable2="user"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the reporting user [$user], found [$value] in: [$got]"/></action></nop>
  <nop><action>
    <assignstr assign_to="value" value="-"/>
    <ereg search_in="var" variable="got" assign_to="found,value" regexp="requester [^&gt;]*id=&quot;([^&lt;&gt;&quot;;[:space:]]+)&quot;"/>
    <strcmp assign_to="found" variable="value" variable2="partner_desk"/>
  </action></nop>
  <nop condexec="found"><action><error message="wanted the requester [$partner_desk], found [$value] in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="longitude[^&gt;]*&gt;[^&lt;]*&lt;[^&gt;]*threebytes&gt;[[:space:]]*106931[[:space:]]*&lt;"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the longitude 2.29450 (code 106931), in: [$got]"/></action></nop>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="label=&quot;cab radio&quot;"/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the UE label, in: [$got]"/></action></nop>

  <nop><action><log message="done"/></action></nop>
</scenario>
