<?xml version="1.0" encoding="UTF-8"?>
<!-- As report-each-second.xml, with the same position in a PUBLISH that replaces the one before. -->
<scenario name="publish-each-second">
  <send retrans="500"><![CDATA[
PUBLISH sip:[field0]@mc.example.org SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
Max-Forwards: 70
From: <sip:[field0]@mc.example.org>;tag=[call_number]
To: <sip:[field0]@mc.example.org>
Call-ID: [call_id]
CSeq: [cseq] PUBLISH
P-Asserted-Identity: <sip:[field0]@mc.example.org>
P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
Event: presence
Expires: 600
Content-Type: application/pidf+xml
Content-Length: [len]

<?xml version="1.0" encoding="UTF-8"?>
<presence xmlns="urn:ietf:params:xml:ns:pidf" entity="sip:[field0]@mc.example.org"><tuple id="radio"><status><basic>open</basic>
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
</status></tuple></presence>
  ]]></send>
  <recv response="200"><action><ereg regexp="[^ ]+" search_in="hdr" header="SIP-ETag:" check_it="true" assign_to="tag"/></action></recv>
  <label id="again"/>
  <pause milliseconds="1000"/>
  <send retrans="500"><![CDATA[
PUBLISH sip:[field0]@mc.example.org SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch];rport
Max-Forwards: 70
From: <sip:[field0]@mc.example.org>;tag=[call_number]
To: <sip:[field0]@mc.example.org>
Call-ID: [call_id]
CSeq: [cseq] PUBLISH
P-Asserted-Identity: <sip:[field0]@mc.example.org>
P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
Event: presence
Expires: 600
SIP-If-Match: [$tag]
Content-Type: application/pidf+xml
Content-Length: [len]

<?xml version="1.0" encoding="UTF-8"?>
<presence xmlns="urn:ietf:params:xml:ns:pidf" entity="sip:[field0]@mc.example.org"><tuple id="radio"><status><basic>open</basic>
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
</status></tuple></presence>
  ]]></send>
  <recv response="200"><action><ereg regexp="[^ ]+" search_in="hdr" header="SIP-ETag:" check_it="true" assign_to="tag"/></action></recv>
  <nop><action>
    <add assign_to="sent" value="1"/>
    <assignstr assign_to="text" value="[repeats]"/>
    <todouble assign_to="wanted" variable="text"/>
    <test assign_to="more" variable="sent" compare="less_than" variable2="wanted"/>
  </action></nop>
  <nop test="more" next="again"/>
</scenario>
