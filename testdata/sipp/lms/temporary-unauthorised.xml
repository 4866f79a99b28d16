<?xml version="1.0" encoding="UTF-8"?>
<!--
  Title: a user without the right cannot set a temporary configuration
  Clause: TS 23.280 10.9.2.17, 10.9.3.10.5
  Tests: profile

  The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="lms/temporary-unauthorised">
  <Global variables="run,domain,lms,user,other"/>
  <nop condexec="run" condexec_inverse="true"><action><assignstr assign_to="run" value="[pid]"/></action></nop>
  <nop condexec="domain" condexec_inverse="true"><action><assignstr assign_to="domain" value="mc.example.org"/></action></nop>
  <nop condexec="lms" condexec_inverse="true"><action><assignstr assign_to="lms" value="sip:lms@[$domain]"/></action></nop>
  <nop condexec="user" condexec_inverse="true"><action><assignstr assign_to="user" value="sip:ana-[$run]@[$domain]"/></action></nop>
  <nop condexec="other" condexec_inverse="true"><action><assignstr assign_to="other" value="sip:ben-[$run]@[$domain]"/></action></nop>

  <nop><action><log message="step: the request gets 403"/></action></nop>
  <send retrans="500" start_txn="t1"><![CDATA[
    MESSAGE [$lms] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
    Max-Forwards: 70
    From: <[$other]>;tag=[pid]-1
    To: <[$lms]>
    Call-ID: [call_id]
    CSeq: 1 MESSAGE
    P-Asserted-Identity: <[$other]>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <temporary-configuration xmlns="urn:x-mcxloc:1" id="t[$run]" expires-in="600">
      <targets><user id="[$user]"/></targets>
      <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
        <Configuration ConfigScope="Full">
          <TriggeringCriteria>
            <PeriodicReport TriggerId="aid">5</PeriodicReport>
            <GeographicalAreaChange/>
          </TriggeringCriteria>
        </Configuration>
      </location-info>
    </temporary-configuration>
  ]]></send>
  <recv response="403" response_txn="t1"><action><ereg search_in="msg" assign_to="got" regexp=".*"/></action></recv>
  <nop><action>
    <assign assign_to="found" value="0"/>
    <ereg search_in="var" variable="got" assign_to="found" regexp="[[:cntrl:]]Warning *: *399 [^ ]+ &quot;194 "/>
  </action></nop>
  <nop condexec="found" condexec_inverse="true"><action><error message="wanted the warning 194, in: [$got]"/></action></nop>

  <nop><action><log message="done"/></action></nop>
</scenario>
