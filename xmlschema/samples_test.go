package xmlschema

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"
	"time"
)

const (
	samplesDir = "../testdata/samples"
	alice      = "sip:alice@mcx.test"
	bilbaoCell = "2140070000000110100010101100111100"
)

var bilbao = Point{Latitude: 4032404, Longitude: 16640435}

type reading struct {
	doc        Document
	deviations []string
}

// sampleReadings has a reading for each XML body of a sample.
var sampleReadings = map[string][]reading{
	"report-lone-body.sip": {{
		&Report{Triggers: []TriggerID{"periodic"}, Location: Location{
			Point: &bilbao, ServingECGI: bilbaoCell, MBMSSAIs: []SAI{2}, MBSFNArea: new(MBSFNArea(1)),
		}},
		[]string{"Ecgi: not a cell identity, ignored"},
	}},
	"report-flat-dialect.xml": {{
		&Report{Triggers: []TriggerID{"periodic"}, Location: Location{
			Point: &bilbao, ServingECGI: bilbaoCell, MBMSSAIs: []SAI{0}, MBSFNArea: new(MBSFNArea),
		}},
		[]string{
			"longitude: the value has no threebytes wrapper", "latitude: the value has no threebytes wrapper",
			"CurrentServingEcgi: the value has no Ecgi wrapper", "MbmsSaId: the value has no SaId wrapper",
			"MbsfnArea: the value has no MbsfnAreaId wrapper",
		},
	}},
	"report-no-fix.xml": {{doc: &Report{ID: "r1"}}},
	"report-nested-ext.xml": {{doc: &Report{ID: "r1", Triggers: []TriggerID{"t3"}, User: "sip:bob@mcx.test", Location: Location{
		Time: time.Date(2026, 9, 25, 10, 0, 0, 0, time.UTC), Point: &Point{4473924, 93206}, Altitude: new(int16(-12)),
		Alias: "sip:driver@mcx.test",
	}}}},
	"configuration-old-spelling.xml": {{
		&Configuration{NonEmergency: &Requested{ElementCoordinate, 5 * time.Second}, Triggers: periodic("periodic", 10*time.Second)},
		[]string{"GeographicalCordinate: should be spelled GeographicalCoordinate"},
	}},
	"configuration-misplaced-interval.sip": {
		{&Info{RequestURI: alice}, nil},
		{
			&Configuration{NonEmergency: &Requested{ElementServingECGI, 30 * time.Second}, Triggers: periodic("periodic", 30*time.Second)},
			[]string{
				"NonEmergencyLocationInformation: minimumIntervalLength is missing or 0",
				"MinimumIntervalLength: should be spelled minimumIntervalLength",
				"MinimumIntervalLength: belongs in NonEmergencyLocationInformation",
			},
		},
	},
	"request-with-filter.sip": {
		{doc: &ResourceLists{[]URI{"sip:bob@mcx.test"}}},
		{doc: &Request{ID: "r1", Refresh: true, Filter: &AreaFilter{"t4", true}}},
	},
	"affiliation-no-namespace.sip": {
		{doc: &Presence{Entity: alice, PublishID: "p1", Tuples: []Tuple{{
			ID: "urn:uuid:00000000-0000-1000-8000-000000000001", Affiliations: []Affiliation{{Group: "sip:fire@mcx.test"}},
		}}}},
		{&Info{RequestURI: alice}, []string{"mcpttinfo: no namespace"}},
	},
	"alias-publish.xml": {{doc: &Presence{AboutAliases: true, Entity: alice, PublishID: "p1", Tuples: []Tuple{{
		ID: "urn:uuid:1", Aliases: []AliasActivation{{Alias: "sip:driver@mcx.test"}}, TakeOver: true,
	}}}, deviations: []string{"presence: the children are out of order"}}},
	"info-bare-values.xml": {{
		&Info{RequestURI: "tel:1001", CallingUser: "tel:1002", Emergency: true},
		[]string{
			"mcptt-request-uri: the value has no mcpttURI wrapper", "mcptt-calling-user-id: the value has no mcpttURI wrapper",
			"emergency-ind: the value has no mcpttBoolean wrapper",
		},
	}},
}

// xmlBody matches from a line that opens with "<" to the next multipart boundary or the end.
var xmlBody = regexp.MustCompile(`(?ms)^(<.*?)(?:^--|\z)`)

func sampleBodies(t tester, name string) (bodies []string) {
	t.Helper()
	sample, err := os.ReadFile(filepath.Join(samplesDir, name))
	if err != nil {
		t.Fatalf("%v", err)
	}
	for _, match := range xmlBody.FindAllStringSubmatch(string(sample), -1) {
		bodies = append(bodies, match[1])
	}
	return bodies
}

func TestSamples(t *testing.T) {
	for name, readings := range sampleReadings {
		t.Run(name, func(t *testing.T) {
			bodies := sampleBodies(t, name)
			assertEqual(t, len(bodies), len(readings))
			for i, want := range readings {
				assertReads(t, bodies[i], want.doc, want.deviations...)
			}
		})
	}
}

func TestSamplePositionsInDegrees(t *testing.T) {
	for name, want := range map[string][2]float64{"report-lone-body.sip": {43.263, -2.935}, "report-nested-ext.xml": {48, 2}} {
		doc, _ := mustParse(t, sampleBodies(t, name)[0])
		point := doc.(*Report).Location.Point
		assertNear(t, point.Latitude.Degrees(), want[0], 3e-5)
		assertNear(t, point.Longitude.Degrees(), want[1], 3e-5)
	}
}
