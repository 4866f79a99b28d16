<?xml version="1.0" encoding="UTF-8"?>
<!--
  Send this to a SIPp that runs another scenario of this folder, and it makes its next change. The answer comes once the
  LMS has taken that change.
-->
<scenario name="cue">
  <send retrans="500" start_txn="t1"><![CDATA[
    OPTIONS sip:mcs@mc.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:tester@mc.example.org>;tag=[pid]-1
    To: <sip:mcs@mc.example.org>
    Call-ID: [call_id]
    CSeq: 1 OPTIONS
    P-Asserted-Identity: <sip:tester@mc.example.org>
    Content-Length: 0

  ]]></send>
  <recv response="200" response_txn="t1"/>
</scenario>
