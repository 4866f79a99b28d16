package xmlschema

import (
	"regexp"
	"strings"
	"testing"
	"time"
)

type dialect struct {
	name, body string
	want       Document
	deviations []string
}

func testDialects(t *testing.T, dialects []dialect) {
	for _, d := range dialects {
		t.Run(d.name, func(t *testing.T) { assertReads(t, d.body, d.want, d.deviations...) })
	}
}

func flatXML(longitude, latitude string) string {
	return `<longitude>` + longitude + `</longitude><latitude>` + latitude + `</latitude>`
}

// edited is the report of inParis with some text replaced.
func edited(oldAndNew ...string) string {
	return strings.NewReplacer(oldAndNew...).Replace(setXML(parisXML + morningXML))
}

func TestLocationDialects(t *testing.T) {
	const degrees = "coordinates are in degrees, not TS 23.032 codes"
	flat := func(more ...string) []string {
		return append(more, "longitude: the value has no threebytes wrapper", "latitude: the value has no threebytes wrapper")
	}
	at := func(p Point) *Report { return &Report{Location: Location{Time: morning, Point: &p}} }
	noPosition := &Report{Location: Location{Time: morning}}
	testDialects(t, []dialect{
		{"flat codes", coordinateXML(flatXML("106931", "4553932")), inParis(), flat()},
		{"small integers are codes", coordinateXML(flatXML("2", "48")), at(Point{48, 2}), flat()},
		{"degrees", coordinateXML(flatXML("2.2945", "48.8584")), inParis(), flat("CurrentCoordinate: " + degrees)},
		{"one point makes both degrees", coordinateXML(flatXML("2", "48.0")), at(Point{4473924, 93206}),
			flat("CurrentCoordinate: " + degrees)},
		{"one minus makes both degrees", coordinateXML(flatXML("-90", "45")), at(Point{1 << 22, 3 << 22}),
			flat("CurrentCoordinate: " + degrees)},
		{"PointCoordinate", setXML(`<PointCoordinate>` + flatXML("2.2945", "48.8584") + `</PointCoordinate>` + morningXML),
			inParis(), flat("PointCoordinate: "+degrees, "PointCoordinate: coordinates belong directly in CurrentCoordinate")},
		{"PointCoordinate in CurrentCoordinate", coordinateXML(`<PointCoordinate>` + longitudeXML + latitudeXML + `</PointCoordinate>`),
			inParis(), []string{"PointCoordinate: coordinates belong directly in CurrentCoordinate"}},
		{"longitude rounded up", edited("106931", "16777216"), at(Point{Latitude: paris.Latitude}),
			[]string{"threebytes: the code was rounded up past 24 bits, and is read as 0"}},
		{"empty location", setXML(""), &Report{}, nil},
		{"absent location", reportXML(""), &Report{}, []string{"Report: CurrentLocation is missing"}},
		{"coordinates without values", coordinateXML(flatXML("", "<code>1</code>")), noPosition,
			[]string{"code: unknown element, ignored"}},
		{"flat cell only", setXML(`<CurrentServingEcgi>` + someECGI + `</CurrentServingEcgi>` + morningXML),
			&Report{Location: Location{Time: morning, ServingECGI: someECGI}},
			[]string{"CurrentServingEcgi: the value has no Ecgi wrapper"}},
		{"shrunk cell", setXML(`<CurrentServingEcgi type="Normal"><Ecgi>000</Ecgi></CurrentServingEcgi>` + parisXML + morningXML),
			inParis(), []string{"Ecgi: not a cell identity, ignored"}},
		{"NCGI without its inner anyExt",
			edited("</anyExt>", `<CurrentServingNcgi type="Normal"><Ncgi>`+someNCGI+`</Ncgi></CurrentServingNcgi></anyExt>`),
			with(inParis(), func(r *Report) { r.Location.ServingNCGI = someNCGI }), nil},
		{"unknown InterRatType", edited("</anyExt>", `<InterRatType>6G</InterRatType></anyExt>`), inParis(),
			[]string{"InterRatType: unknown value, ignored"}},
		{"no timestamp", setXML(parisXML), &Report{Location: Location{Point: &paris}}, nil},
		{"local time", edited("09:30:00Z", "10:30:00.000+01:00"), inParis(), nil},
		{"time in lower case", edited("T09:30:00Z", "t09:30:00z"), inParis(), []string{"locTimestamp: the value should be in capitals"}},
		{"time without a zone", edited(":00Z", ":00"), inParis(), nil},
		{"repeated sets", reportXML(strings.Repeat(`<CurrentLocation>`+parisXML+morningXML+`</CurrentLocation>`, 2)),
			with(inParis(), func(r *Report) { r.Earlier = []Location{r.Location} }),
			[]string{"Report: CurrentLocation is repeated, and all are read"}},
		{"repeated SAI", setXML(strings.Repeat(`<MbmsSaId type="Normal"><SaId>7</SaId></MbmsSaId>`, 2)),
			&Report{Location: Location{MBMSSAIs: []SAI{7, 7}}}, []string{"CurrentLocation: MbmsSaId is repeated, and all are read"}},
	})
}

func TestMarkupDialects(t *testing.T) {
	prefixed := regexp.MustCompile(`</?`).ReplaceAllString(edited("xmlns=", "xmlns:l="), "${0}l:")
	testDialects(t, []dialect{
		{"any prefix", prefixed, inParis(), nil},
		{"prefix on an attribute", strings.Replace(prefixed, " ReportType", " l:ReportType", 1), inParis(),
			[]string{"Report: attribute ReportType should have no prefix"}},
		{"prefix on the root alone", edited("location-info", "l:location-info", "xmlns=", "xmlns:l="), inParis(),
			[]string{"Report: no namespace"}},
		{"root in another case", edited("location-info", "Location-Info"), inParis(),
			[]string{"Location-Info: should be spelled location-info"}},
		{"unknown type", edited(`<latitude type="Normal"`, `<latitude type="plain"`), inParis(),
			[]string{"latitude: attribute type should be spelled Normal"}},
		{"no namespace", edited(locationNS, ""), inParis(), []string{"location-info: no namespace"}},
		{"another namespace", edited(locationNS, ` xmlns="urn:vendor"`), inParis(),
			[]string{"location-info: the namespace should be urn:3gpp:ns:mcpttLocationInfo:1.0"}},
		{"white space", edited(">", ">\r\n\t ", `"NonEmergency"`, `" NonEmergency "`), inParis(), nil},
		{"comment, CDATA and reference", edited("4553932", "45<!-- 0 -->5<![CDATA[39]]>&#51;&#x32;"), inParis(), nil},
		{"no type", edited(`<latitude type="Normal"`, `<latitude`), inParis(), nil},
		{"latitude first", coordinateXML(latitudeXML + longitudeXML), inParis(),
			[]string{"CurrentCoordinate: the children are out of order"}},
		{"event last, and an ID that nobody asked for",
			edited("</Report>", "<TriggerId>?</TriggerId></Report>", "<Report ", `<Report ReportID="0" `),
			with(inParis(), func(r *Report) { r.ID, r.Triggers = "0", []TriggerID{"?"} }),
			[]string{"Report: the children are out of order"}},
		{"outside anyExt", edited("<anyExt>", "", "</anyExt>", ""), inParis(), []string{"locTimestamp: belongs inside anyExt"}},
		{"inside anyExt", setXML(`<anyExt>` + parisXML + morningXML + `</anyExt>`), inParis(), nil},
		{"attribute in another case", edited(`ReportType="NonEmergency"`, `reporttype="nonemergency"`), inParis(),
			[]string{"Report: attribute reporttype should be spelled ReportType", "Report: attribute ReportType should be spelled NonEmergency"}},
		{"element in another case", edited("latitude", "Latitude"), inParis(), []string{"Latitude: should be spelled latitude"}},
		{"repeated element", coordinateXML(longitudeXML + latitudeXML + `<latitude>1</latitude>`), inParis(),
			[]string{"latitude: is repeated, and only the first is read"}},
		{"unknown element", coordinateXML(longitudeXML + latitudeXML + `<floor>3</floor>`), inParis(),
			[]string{"floor: unknown element, ignored"}},
		{"a vendor's elements", coordinateXML(`<v:latitude xmlns:v="urn:vendor">1</v:latitude>` +
			`<longitude xmlns="urn:vendor">1</longitude>` + longitudeXML + latitudeXML), inParis(), nil},
		{"a vendor's attribute", edited("<Report ", `<Report xmlns:v="urn:vendor" v:ReportType="Emergency" `), inParis(), nil},
	})
}

func TestOtherDialects(t *testing.T) {
	adaptive := &Configuration{Triggers: []Trigger{{ID: "d", Kind: TriggerAdaptive, Adaptive: &Adaptive{}}}}
	info := func(params string) string {
		return `<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0">` + params + `</mcpttinfo>`
	}
	testDialects(t, []dialect{
		{"AddaptiveTrigger", criteriaXML(`<anyExt><AddaptiveTrigger TriggerId="d"/></anyExt>`), adaptive, nil},
		{"AdaptiveTrigger", criteriaXML(`<anyExt><AdaptiveTrigger TriggerId="d"/></anyExt>`), adaptive, nil},
		{"no TriggerId", criteriaXML(`<PeriodicReport>5</PeriodicReport>`), &Configuration{Triggers: periodic("", 5*time.Second)},
			[]string{"PeriodicReport: attribute TriggerId is missing"}},
		{"interval alone", infoXML(`<Configuration><minimumIntervalLength>5</minimumIntervalLength></Configuration>`),
			&Configuration{NonEmergency: &Requested{MinimumInterval: 5 * time.Second}},
			[]string{"minimumIntervalLength: belongs in NonEmergencyLocationInformation", "Configuration: TriggeringCriteria is missing"}},
		{"no RequestId", infoXML(`<Request/>`), &Request{}, []string{"Request: attribute RequestId is missing"}},
		{"RequestID", infoXML(`<Request RequestID="1"/>`), &Request{ID: "1"},
			[]string{"Request: attribute RequestID should be spelled RequestId"}},
		{"wrapped reporting URI", edited("<CurrentLocation>",
			`<mcptt-reporting-uri><mcpttURI>`+ana+`</mcpttURI></mcptt-reporting-uri><CurrentLocation>`),
			with(inParis(), func(r *Report) { r.User = ana }), []string{"mcptt-reporting-uri: the value should have no wrapper"}},
		{"reporting URI of another service", edited("<CurrentLocation>", `<mcdata-reporting-uri>`+ana+`</mcdata-reporting-uri><CurrentLocation>`),
			with(inParis(), func(r *Report) { r.User = ana }), []string{"mcdata-reporting-uri: should be spelled mcptt-reporting-uri"}},
		{"boolean in capitals", infoXML(`<Request RequestId="1" refresh="TRUE"/>`), &Request{ID: "1", Refresh: true},
			[]string{"Request: attribute refresh should be spelled true"}},
		{"entry outside a list", listsRoot + `<entry uri="a"/></resource-lists>`, &ResourceLists{[]URI{"a"}}, []string{"entry: belongs in list"}},
		{"wrapper in another case",
			info(`<mcptt-Params><mcptt-request-uri type="Normal"><mcpttUri>a</mcpttUri></mcptt-request-uri></mcptt-Params>`),
			&Info{RequestURI: "a"}, []string{"mcpttUri: should be spelled mcpttURI"}},
		{"no parameters", info(""), &Info{}, nil},
		{"parameter outside the parameters", info(`<emergency-ind>true</emergency-ind>`), &Info{},
			[]string{"emergency-ind: belongs in mcptt-Params, ignored"}},
		{"parameters out of order", info(`<mcptt-Params><mcptt-client-id/><mcptt-request-uri/></mcptt-Params>`), &Info{},
			[]string{"mcptt-Params: the children are out of order"}},
		{"info in another service's namespace",
			`<mcdatainfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcdata-Params><mcdata-request-uri type="Normal">` +
				`<mcdataURI>a</mcdataURI></mcdata-request-uri></mcdata-Params></mcdatainfo>`,
			&Info{Service: MCData, RequestURI: "a"}, []string{"mcdatainfo: the namespace should be urn:3gpp:ns:mcdataInfo:1.0"}},
		{"change in another case", ownXML("notification", "", `<Left user="a" target="g"/>`),
			&Notification{Changes: []MembershipChange{{"a", "g", true}}}, nil},
	})
}
