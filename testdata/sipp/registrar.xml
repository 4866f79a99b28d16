<?xml version="1.0" encoding="UTF-8"?>
<!--
  Waits for a client's REGISTER, accepts it, logs who the client is and where, and ends SIPp. It tests nothing.
-->
<scenario name="registrar">
  <recv request="REGISTER">
    <action>
      <ereg search_in="msg" assign_to="found,found,user" regexp="[[:cntrl:]](To|t) *:[^&lt;[:cntrl:]]*&lt;([^&gt;;]+)"/>
      <ereg search_in="msg" assign_to="found,found,contact" regexp="[[:cntrl:]](Contact|m) *:[^&lt;[:cntrl:]]*&lt;([^&gt;]+)"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=[pid]
    [last_Call-ID:]
    [last_CSeq:]
    [last_Contact:]
    [last_Expires:]
    Content-Length: 0

  ]]></send>
  <nop><action><log message="registered: [$user] [$contact]"/><exec int_cmd="stop_now"/></action></nop>
</scenario>
