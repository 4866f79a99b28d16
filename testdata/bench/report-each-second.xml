<?xml version="1.0" encoding="UTF-8"?>
<!-- Each call is a user who sends a made-up report, and then as many more as the key "repeats" says. -->
<scenario name="report-each-second">
  <send retrans="500"><![CDATA[
MESSAGE sip:lms@mc.example.org SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
Max-Forwards: 70
From: <sip:[field0]@mc.example.org>;tag=[call_number]
To: <sip:lms@mc.example.org>
Call-ID: [call_id]
CSeq: [cseq] MESSAGE
P-Asserted-Identity: <sip:[field0]@mc.example.org>
P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
Content-Type: multipart/mixed;boundary=b1
Content-Length: [len]

--b1
Content-Type: application/vnd.3gpp.mcptt-info+xml

<?xml version="1.0" encoding="UTF-8"?>
<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
<mcptt-request-uri type="Normal"><mcpttURI>sip:lms@mc.example.org</mcpttURI></mcptt-request-uri>
</mcptt-Params></mcpttinfo>
--b1
Content-Type: application/vnd.3gpp.mcptt-location-info+xml

<?xml version="1.0" encoding="UTF-8"?>
<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0"><Report ReportType="NonEmergency">
<TriggerId>[timestamp]</TriggerId>
<CurrentLocation>
<CurrentServingEcgi type="Normal"><Ecgi>0010010000000000000000000100100011</Ecgi></CurrentServingEcgi>
<CurrentCoordinate>
<longitude type="Normal"><threebytes>[call_number]</threebytes></longitude>
<latitude type="Normal"><threebytes>4553932</threebytes></latitude>
<anyExt><altitude type="Normal"><twobytes>35</twobytes></altitude>
<horizontalaccuracy type="Normal"><onebyteunsignedhalfrange>5</onebyteunsignedhalfrange></horizontalaccuracy></anyExt>
</CurrentCoordinate>
<anyExt><locTimestamp>[measured]</locTimestamp></anyExt>
</CurrentLocation>
</Report></location-info>
--b1--
  ]]></send>
  <recv response="200"/>
  <label id="again"/>
  <pause milliseconds="1000"/>
  <send retrans="500"><![CDATA[
MESSAGE sip:lms@mc.example.org SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
Max-Forwards: 70
From: <sip:[field0]@mc.example.org>;tag=[call_number]
To: <sip:lms@mc.example.org>
Call-ID: [call_id]
CSeq: [cseq] MESSAGE
P-Asserted-Identity: <sip:[field0]@mc.example.org>
P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
Content-Type: multipart/mixed;boundary=b1
Content-Length: [len]

--b1
Content-Type: application/vnd.3gpp.mcptt-info+xml

<?xml version="1.0" encoding="UTF-8"?>
<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
<mcptt-request-uri type="Normal"><mcpttURI>sip:lms@mc.example.org</mcpttURI></mcptt-request-uri>
</mcptt-Params></mcpttinfo>
--b1
Content-Type: application/vnd.3gpp.mcptt-location-info+xml

<?xml version="1.0" encoding="UTF-8"?>
<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0"><Report ReportType="NonEmergency">
<TriggerId>[timestamp]</TriggerId>
<CurrentLocation>
<CurrentServingEcgi type="Normal"><Ecgi>0010010000000000000000000100100011</Ecgi></CurrentServingEcgi>
<CurrentCoordinate>
<longitude type="Normal"><threebytes>[call_number]</threebytes></longitude>
<latitude type="Normal"><threebytes>4553932</threebytes></latitude>
<anyExt><altitude type="Normal"><twobytes>35</twobytes></altitude>
<horizontalaccuracy type="Normal"><onebyteunsignedhalfrange>5</onebyteunsignedhalfrange></horizontalaccuracy></anyExt>
</CurrentCoordinate>
<anyExt><locTimestamp>[measured]</locTimestamp></anyExt>
</CurrentLocation>
</Report></location-info>
--b1--
  ]]></send>
  <recv response="200"/>
  <nop><action>
    <add assign_to="sent" value="1"/>
    <assignstr assign_to="text" value="[repeats]"/>
    <todouble assign_to="wanted" variable="text"/>
    <test assign_to="more" variable="sent" compare="less_than" variable2="wanted"/>
  </action></nop>
  <nop test="more" next="again"/>
</scenario>
