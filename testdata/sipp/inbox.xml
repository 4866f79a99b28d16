<?xml version="1.0" encoding="UTF-8"?>
<!--
  The out-of-call half of every scenario here: give it to SIPp with -oocsf.

  A request that the peer originates has a new Call-ID, so SIPp runs this for it. SIPp's exit code ignores what fails
  here, so this checks nothing. It answers, and adds the request to the variable inbox, after a bar.
-->
<scenario name="inbox">
  <Global variables="inbox,outage,linger"/>

  <recv request="^[A-Z]+$" regexp_match="true">
    <action>
      <ereg search_in="msg" assign_to="request" regexp=".*"/>
      <ereg search_in="msg" assign_to="notify" regexp="^NOTIFY "/>
      <ereg search_in="msg" assign_to="subscribe" regexp="^SUBSCRIBE "/>
      <ereg search_in="msg" assign_to="register" regexp="^(REGISTER|PUBLISH) "/>
      <ereg search_in="hdr" header="To:" assign_to="tagged" regexp=";tag="/>
    </action>
  </recv>
  <nop condexec="tagged" condexec_inverse="true"><action><assignstr assign_to="tag" value=";tag=[pid]"/></action></nop>
  <nop test="notify" next="notify"/>
  <nop test="subscribe" next="subscribe"/>
  <nop test="register" next="register"/>
  <nop test="outage" next="outage"/>
  <send next="keep"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:][$tag]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>

  <!-- A scenario has asked for an outage. -->
  <label id="outage"/>
  <send next="keep"><![CDATA[
    SIP/2.0 503 Service Unavailable
    [last_Via:]
    [last_From:]
    [last_To:][$tag]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>

  <!-- SIPp plays a server that the LMS subscribes to. The scenario sends the NOTIFY. -->
  <label id="subscribe"/>
  <send next="keep"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:][$tag]
    [last_Call-ID:]
    [last_CSeq:]
    [last_Record-Route:]
    Contact: <sip:server@[local_ip]:[local_port];transport=[transport]>
    [last_Expires:]
    Content-Length: 0

  ]]></send>

  <!-- A client under test registers, or logs on. -->
  <label id="register"/>
  <send next="end"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:][$tag]
    [last_Call-ID:]
    [last_CSeq:]
    [last_Contact:]
    [last_Expires:]
    SIP-ETag: [pid]-[call_number]
    Content-Length: 0

  ]]></send>

  <!-- It belongs to a subscription that an earlier run has left. -->
  <label id="notify"/>
  <send next="end"><![CDATA[
    SIP/2.0 481 Subscription Does Not Exist
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>

  <!-- Only after the answer, since the scenario may end as soon as it has the request. -->
  <label id="keep"/>
  <nop test="linger" next="linger"><action><assignstr assign_to="inbox" value="[$inbox]|[$request]"/></action></nop>
  <nop next="end"/>

  <!-- Never reached. SIPp takes a response only for a method that is sent above its recv. -->
  <send><![CDATA[
    NOTIFY sip:unused.invalid SIP/2.0

  ]]></send>

  <!-- A scenario has asked to see the answer to the NOTIFY that it sends in this dialog. -->
  <label id="linger"/>
  <recv response="200" timeout="5000" ontimeout="end">
    <action>
      <ereg search_in="msg" assign_to="response" regexp=".*"/>
      <assignstr assign_to="inbox" value="[$inbox]|[$response]"/>
    </action>
  </recv>
  <label id="end"/>
  <nop/>
  <Reference variables="outage,linger"/>
</scenario>
