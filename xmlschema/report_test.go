package xmlschema

import (
	"testing"
	"time"
)

// standardReportXML has only elements of TS 24.379.
const standardReportXML = `<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">
  <Report ReportID="q7" ReportType="NonEmergency">
    <TriggerId>tick</TriggerId>
    <mcptt-reporting-uri>sip:ana@mc.example.org</mcptt-reporting-uri>
    <CurrentLocation>
      <CurrentServingEcgi type="Normal"><Ecgi>0010010000000000000000000100100011</Ecgi></CurrentServingEcgi>
      <CurrentCoordinate>
        <longitude type="Normal"><threebytes>106931</threebytes></longitude>
        <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
        <anyExt>
          <altitude type="Normal"><twobytes>35</twobytes></altitude>
          <horizontalaccuracy type="Normal"><onebyteunsignedhalfrange>5</onebyteunsignedhalfrange></horizontalaccuracy>
        </anyExt>
      </CurrentCoordinate>
      <anyExt>
        <locTimestamp>2026-03-01T09:30:00Z</locTimestamp>
        <FunctionalAlias>sip:driver12@mc.example.org</FunctionalAlias>
        <CurrentServingNcgi type="Normal"><anyExt><Ncgi>001001000000000000000000000000000100100011</Ncgi></anyExt></CurrentServingNcgi>
        <CL_BearingAndSpeed type="Normal"><BearingAndSpeed>305A003200FFFF</BearingAndSpeed></CL_BearingAndSpeed>
      </anyExt>
    </CurrentLocation>
  </Report>
</location-info>`

func standardReport() *Report {
	return &Report{ID: "q7", Triggers: []TriggerID{"tick"}, User: ana, Location: Location{
		Time: morning, Point: new(paris), Altitude: new(int16(35)), HorizontalAccuracy: new(HorizontalAccuracy(5)),
		Velocity: new(VelocityOf(90, 50/3.6)), ServingECGI: someECGI, ServingNCGI: someNCGI, Alias: driver,
	}}
}

const fullReportXML = `<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0" xmlns:x="urn:x-mcxloc:1">
  <Report ReportID="q7" ReportType="Emergency">
    <TriggerId>tick</TriggerId><TriggerId>moved</TriggerId>
    <mcptt-reporting-uri>sip:ana@mc.example.org</mcptt-reporting-uri>
    <CurrentLocation>
      <CurrentServingEcgi type="Normal"><Ecgi>0010010000000000000000000100100011</Ecgi></CurrentServingEcgi>
      <NeighbouringEcgi type="Normal"><Ecgi>2140070000000110100010101100111100</Ecgi></NeighbouringEcgi>
      <MbmsSaId type="Normal"><SaId TriggerId="">0</SaId></MbmsSaId>
      <MbsfnArea type="Normal"><MbsfnAreaId TriggerId="">255</MbsfnAreaId></MbsfnArea>
      <CurrentCoordinate>
        <longitude type="Normal"><threebytes>106931</threebytes></longitude>
        <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
        <anyExt>
          <altitude type="Normal"><twobytes>35</twobytes></altitude>
          <horizontalaccuracy type="Normal"><onebyteunsignedhalfrange>5</onebyteunsignedhalfrange></horizontalaccuracy>
          <verticalaccuracy type="Normal"><onebyteunsignedhalfrange>10</onebyteunsignedhalfrange></verticalaccuracy>
        </anyExt>
      </CurrentCoordinate>
      <x:mbms-sai>65535</x:mbms-sai>
      <x:time-of-receipt/>
      <anyExt>
        <locTimestamp>2026-03-01T09:30:00Z</locTimestamp>
        <FunctionalAlias>sip:driver12@mc.example.org</FunctionalAlias>
        <InterRatType>5G-MBS-to-LTE-MBMS</InterRatType>
        <CurrentServingNcgi type="Normal"><anyExt><Ncgi>001001000000000000000000000000000100100011</Ncgi></anyExt></CurrentServingNcgi>
        <CL_NeighbouringNcgi type="Normal"><anyExt><Ncgi>214007000000000000000000000000000000000001</Ncgi></anyExt></CL_NeighbouringNcgi>
        <CL_5GMbsfsaArea type="Normal"><anyExt><NR5GMbsfsaAreaId TriggerId="">00A1FF</NR5GMbsfsaAreaId></anyExt></CL_5GMbsfsaArea>
        <CL_BearingAndSpeed type="Normal"><BearingAndSpeed>305A003200FFFF</BearingAndSpeed></CL_BearingAndSpeed>
      </anyExt>
    </CurrentLocation>
    <x:reporter label="cab radio">
      <x:user id="sip:ana@mc.example.org" alias="sip:driver12@mc.example.org"/><x:user id="sip:ana-data@mc.example.org"/>
      <x:group id="sip:grp-fire@mc.example.org"/>
    </x:reporter>
    <x:requester id="sip:desk@mc.example.org" alias="sip:fa-control@mc.example.org"/>
    <x:affiliation><x:group id="sip:grp-fire@mc.example.org"/></x:affiliation>
    <x:earlier><CurrentLocation>
      <CurrentServingEcgi type="Normal"><Ecgi>0010010000000000000000000100100011</Ecgi></CurrentServingEcgi>
      <anyExt><locTimestamp>2026-03-01T09:29:59.5Z</locTimestamp></anyExt>
    </CurrentLocation></x:earlier>
    <x:history-indicator/>
  </Report>
</location-info>`

func fullReport() *Report {
	r := standardReport()
	r.Emergency, r.History = true, true
	r.Triggers = append(r.Triggers, "moved")
	r.Reporter = Reporter{[]User{{ana, driver}, {ID: "sip:ana-data@mc.example.org"}}, []URI{fire}, "cab radio"}
	r.Requester = User{desk, "sip:fa-control@mc.example.org"}
	r.Affiliation = []URI{fire}
	r.Earlier = []Location{{Time: morning.Add(-time.Second / 2), ServingECGI: someECGI}}
	l := &r.Location
	l.TimeOfReceipt, l.VerticalAccuracy = true, new(VerticalAccuracy(10))
	l.NeighbouringECGIs = []ECGI{"2140070000000110100010101100111100"}
	l.NeighbouringNCGIs = []NCGI{"214007000000000000000000000000000000000001"}
	l.MBMSSAIs, l.MBSFNArea, l.MBSArea = []SAI{0, 65535}, new(MBSFNArea(255)), "00A1FF"
	l.InterRAT = InterRAT5GMBSToLTEMBMS
	return r
}

// assertWireForm checks that the text reads as the document, and that the document is written as exactly that text.
func assertWireForm(t *testing.T, text string, doc Document) {
	t.Helper()
	assertReads(t, text, doc)
	if got, want := mustMarshal(t, doc), declaration+unindent(text); got != want {
		t.Errorf("\n got %s\nwant %s", got, want)
	}
}

func TestStandardReport(t *testing.T) { assertWireForm(t, standardReportXML, standardReport()) }
func TestFullReport(t *testing.T)     { assertWireForm(t, fullReportXML, fullReport()) }

func TestEmptyLocation(t *testing.T) {
	noFix := Location{Time: morning, Alias: driver, HorizontalAccuracy: new(HorizontalAccuracy(5))}
	assertEqual(t, noFix.Empty(), true)
	for _, l := range []Location{
		{Point: &Point{}}, {Altitude: new(int16)}, {Velocity: &Velocity{}}, {ServingECGI: someECGI}, {ServingNCGI: someNCGI},
		{NeighbouringECGIs: []ECGI{someECGI}}, {NeighbouringNCGIs: []NCGI{someNCGI}}, {MBMSSAIs: []SAI{0}},
		{MBSFNArea: new(MBSFNArea)}, {MBSArea: "000000"}, {Encrypted: []Encrypted{{"altitude", cipherXML}}},
	} {
		assertEqual(t, l.Empty(), false)
		assertEqual(t, l.HasPosition(), l.Point != nil)
	}
}

func BenchmarkParseReport(b *testing.B) {
	body := []byte(mustMarshal(b, standardReport()))
	b.SetBytes(int64(len(body)))
	b.ReportAllocs()
	for b.Loop() {
		if _, _, err := Parse("", body); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkMarshalReport(b *testing.B) {
	report := standardReport()
	b.ReportAllocs()
	for b.Loop() {
		if _, err := Marshal(report); err != nil {
			b.Fatal(err)
		}
	}
}
