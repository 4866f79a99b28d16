<?xml version="1.0" encoding="UTF-8"?>
<!--
  The out-of-call half of every scenario here: give it to SIPp with -oocsf.

  A MESSAGE that the server originates has a new Call-ID, so SIPp runs this for it. SIPp's exit code ignores what
  fails here, so this checks nothing. It leaves each MESSAGE in a global variable for the main scenario to check.
-->
<scenario name="inbox">
  <Global variables="everything,configuration,request,report,outcome,cancelled"/>
  <Global variables="fetch,history,survey,summary,stop,stopped,temporary,configured"/>

  <recv request="MESSAGE">
    <action><ereg search_in="msg" assign_to="message" regexp=".*"/></action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=[pid]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>

  <!-- Only after the 200, since the main scenario may end as soon as it has the message. -->
  <nop>
    <action>
      <assignstr assign_to="everything" value="[$everything][$message]"/>
      <ereg search_in="var" variable="message" assign_to="configuration" regexp=".*&lt;Configuration[ /&gt;].*"/>
      <ereg search_in="var" variable="message" assign_to="request" regexp=".*&lt;Request[ /&gt;].*"/>
      <ereg search_in="var" variable="message" assign_to="report" regexp=".*&lt;Report[ /&gt;].*"/>
      <ereg search_in="var" variable="message" assign_to="outcome" regexp=".*&lt;outcome[ /&gt;].*"/>
      <ereg search_in="var" variable="message" assign_to="cancelled" regexp=".*&lt;cancel-subscription-response[ /&gt;].*"/>
      <ereg search_in="var" variable="message" assign_to="fetch" regexp=".*&lt;history-request .*"/>
      <ereg search_in="var" variable="message" assign_to="history" regexp=".*&lt;history-report [^&gt;]*last=&quot;true&quot;.*"/>
      <ereg search_in="var" variable="message" assign_to="survey" regexp=".*&lt;history-status-request .*"/>
      <ereg search_in="var" variable="message" assign_to="summary" regexp=".*&lt;history-status .*"/>
      <ereg search_in="var" variable="message" assign_to="stop" regexp=".*&lt;history-cancel .*"/>
      <ereg search_in="var" variable="message" assign_to="stopped" regexp=".*&lt;history-cancel-response .*"/>
      <ereg search_in="var" variable="message" assign_to="temporary" regexp=".*&lt;temporary-configuration .*"/>
      <ereg search_in="var" variable="message" assign_to="configured" regexp=".*&lt;temporary-configuration-response .*"/>
    </action>
  </nop>
</scenario>
