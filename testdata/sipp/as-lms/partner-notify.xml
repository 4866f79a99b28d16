<?xml version="1.0" encoding="UTF-8"?>
<!--
  Clause: TS 23.280 10.9.2.5, 10.9.2.7, 10.9.3.10
  Tests: profile

  SIPp is the partner's LMS, and waits for the desk's subscription to Pia. Between two positions of hers it notifies
  what it may not. The LMS must then unsubscribe. The messages are made up. docs/sipp.md says how to run this.
-->
<scenario name="partner-notify">

  <!-- The LMS subscribes in the desk's name. -->
  <recv request="SUBSCRIBE" rrs="true">
    <action>
      <ereg search_in="hdr" header="From:" assign_to="subscriber"
            regexp=".*"/>
      <ereg search_in="hdr" header="To:" assign_to="notifier"
            regexp=".*"/>
      <ereg search_in="hdr" header="P-Asserted-Identity:" check_it="true" assign_to="seen"
            regexp="&lt;sip:lms@mc.example.org&gt;"/>
      <ereg search_in="hdr" header="Event:" check_it="true" assign_to="seen"
            regexp="^ *mcx-location$"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;requester id=&quot;sip:desk@mc.example.org&quot;"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="&lt;user id=&quot;sip:pia@partner.example.net&quot;"/>
      <ereg search_in="body" check_it="true" assign_to="seen"
            regexp="interval=&quot;0&quot;"/>
      <ereg search_in="body" check_it_inverse="true" assign_to="seen"
            regexp="sip:ana@"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=partner-[pid]
    [last_Call-ID:]
    [last_CSeq:]
    [last_Record-Route:]
    Contact: <sip:lms@[local_ip]:[local_port];transport=[transport]>
    Expires: 600
    Content-Length: 0

  ]]></send>

  <!-- Her status and position. -->
  <send retrans="500" start_txn="t1"><![CDATA[
    NOTIFY [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From:[$notifier];tag=partner-[pid]
    To:[$subscriber]
    Call-ID: [call_id]
    CSeq: 1 NOTIFY
    P-Asserted-Identity: <sip:lms@partner.example.net>
    [routes]
    Contact: <sip:lms@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Subscription-State: active;expires=600
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <notification xmlns="urn:x-mcxloc:1" subscriber="sip:desk@mc.example.org">
      <status target="sip:pia@partner.example.net" result="ok"/>
      <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
        <Report ReportType="NonEmergency">
          <TriggerId>distance</TriggerId>
          <CurrentLocation>
            <CurrentCoordinate>
              <longitude type="Normal"><threebytes>107001</threebytes></longitude>
              <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
            </CurrentCoordinate>
            <anyExt><locTimestamp>2020-03-01T09:01:00Z</locTimestamp></anyExt>
          </CurrentLocation>
          <reporter xmlns="urn:x-mcxloc:1"><user id="sip:pia@partner.example.net"/></reporter>
        </Report>
      </location-info>
    </notification>
  ]]></send>
  <recv response="200" response_txn="t1"/>

  <!-- Nobody has asked for Quin. -->
  <send retrans="500" start_txn="t2"><![CDATA[
    NOTIFY [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From:[$notifier];tag=partner-[pid]
    To:[$subscriber]
    Call-ID: [call_id]
    CSeq: 2 NOTIFY
    P-Asserted-Identity: <sip:lms@partner.example.net>
    [routes]
    Contact: <sip:lms@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Subscription-State: active;expires=600
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <notification xmlns="urn:x-mcxloc:1" subscriber="sip:desk@mc.example.org">
      <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
        <Report ReportType="NonEmergency">
          <TriggerId>distance</TriggerId>
          <CurrentLocation>
            <CurrentCoordinate>
              <longitude type="Normal"><threebytes>107002</threebytes></longitude>
              <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
            </CurrentCoordinate>
            <anyExt><locTimestamp>2020-03-01T09:02:00Z</locTimestamp></anyExt>
          </CurrentLocation>
          <reporter xmlns="urn:x-mcxloc:1"><user id="sip:quin@partner.example.net"/></reporter>
        </Report>
      </location-info>
    </notification>
  ]]></send>
  <recv response="403" response_txn="t2">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="nobody has asked"/>
    </action>
  </recv>

  <!-- A third system's user spoils the whole NOTIFY. -->
  <send retrans="500" start_txn="t3"><![CDATA[
    NOTIFY [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From:[$notifier];tag=partner-[pid]
    To:[$subscriber]
    Call-ID: [call_id]
    CSeq: 3 NOTIFY
    P-Asserted-Identity: <sip:lms@partner.example.net>
    [routes]
    Contact: <sip:lms@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Subscription-State: active;expires=600
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <notification xmlns="urn:x-mcxloc:1" subscriber="sip:desk@mc.example.org">
      <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
        <Report ReportType="NonEmergency">
          <TriggerId>distance</TriggerId>
          <CurrentLocation>
            <CurrentCoordinate>
              <longitude type="Normal"><threebytes>107003</threebytes></longitude>
              <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
            </CurrentCoordinate>
            <anyExt><locTimestamp>2020-03-01T09:03:00Z</locTimestamp></anyExt>
          </CurrentLocation>
          <reporter xmlns="urn:x-mcxloc:1"><user id="sip:pia@partner.example.net"/></reporter>
        </Report>
      </location-info>
      <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
        <Report ReportType="NonEmergency">
          <TriggerId>distance</TriggerId>
          <CurrentLocation>
            <CurrentCoordinate>
              <longitude type="Normal"><threebytes>107004</threebytes></longitude>
              <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
            </CurrentCoordinate>
            <anyExt><locTimestamp>2020-03-01T09:04:00Z</locTimestamp></anyExt>
          </CurrentLocation>
          <reporter xmlns="urn:x-mcxloc:1"><user id="sip:eve@elsewhere.example.net"/></reporter>
        </Report>
      </location-info>
    </notification>
  ]]></send>
  <recv response="403" response_txn="t3">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="only for the users of its own domain"/>
    </action>
  </recv>

  <!-- Ana is not the partner's. -->
  <send retrans="500" start_txn="t4"><![CDATA[
    NOTIFY [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From:[$notifier];tag=partner-[pid]
    To:[$subscriber]
    Call-ID: [call_id]
    CSeq: 4 NOTIFY
    P-Asserted-Identity: <sip:lms@partner.example.net>
    [routes]
    Contact: <sip:lms@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Subscription-State: active;expires=600
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <notification xmlns="urn:x-mcxloc:1" subscriber="sip:desk@mc.example.org">
      <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
        <Report ReportType="NonEmergency">
          <TriggerId>distance</TriggerId>
          <CurrentLocation>
            <CurrentCoordinate>
              <longitude type="Normal"><threebytes>107005</threebytes></longitude>
              <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
            </CurrentCoordinate>
            <anyExt><locTimestamp>2020-03-01T09:05:00Z</locTimestamp></anyExt>
          </CurrentLocation>
          <reporter xmlns="urn:x-mcxloc:1"><user id="sip:ana@mc.example.org"/></reporter>
        </Report>
      </location-info>
    </notification>
  ]]></send>
  <recv response="403" response_txn="t4">
    <action>
      <ereg search_in="hdr" header="Warning:" check_it="true" assign_to="seen"
            regexp="only for the users of its own domain"/>
    </action>
  </recv>

  <!-- Pia moves. -->
  <send retrans="500" start_txn="t5"><![CDATA[
    NOTIFY [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From:[$notifier];tag=partner-[pid]
    To:[$subscriber]
    Call-ID: [call_id]
    CSeq: 5 NOTIFY
    P-Asserted-Identity: <sip:lms@partner.example.net>
    [routes]
    Contact: <sip:lms@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Subscription-State: active;expires=600
    Content-Type: application/vnd.mcxloc+xml
    Content-Length: [len]

    <notification xmlns="urn:x-mcxloc:1" subscriber="sip:desk@mc.example.org">
      <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
        <Report ReportType="NonEmergency">
          <TriggerId>distance</TriggerId>
          <CurrentLocation>
            <CurrentCoordinate>
              <longitude type="Normal"><threebytes>107006</threebytes></longitude>
              <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
            </CurrentCoordinate>
            <anyExt><locTimestamp>2020-03-01T09:06:00Z</locTimestamp></anyExt>
          </CurrentLocation>
          <reporter xmlns="urn:x-mcxloc:1"><user id="sip:pia@partner.example.net"/></reporter>
        </Report>
      </location-info>
    </notification>
  ]]></send>
  <recv response="200" response_txn="t5"/>

  <!-- The desk has left, so the LMS unsubscribes in the dialog. -->
  <recv request="SUBSCRIBE">
    <action>
      <ereg search_in="hdr" header="Expires:" check_it="true" assign_to="seen"
            regexp="^ *0$"/>
      <ereg search_in="hdr" header="To:" check_it="true" assign_to="seen"
            regexp=";tag=partner-[0-9]+"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Expires: 0
    Content-Length: 0

  ]]></send>
  <send retrans="500" start_txn="t6"><![CDATA[
    NOTIFY [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From:[$notifier];tag=partner-[pid]
    To:[$subscriber]
    Call-ID: [call_id]
    CSeq: 6 NOTIFY
    P-Asserted-Identity: <sip:lms@partner.example.net>
    [routes]
    Contact: <sip:lms@[local_ip]:[local_port];transport=[transport]>
    Event: mcx-location
    Subscription-State: terminated;reason=timeout
    Content-Length: 0

  ]]></send>
  <recv response="200" response_txn="t6"/>

  <Reference variables="seen"/>
</scenario>
