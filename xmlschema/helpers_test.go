package xmlschema

import (
	"encoding/json"
	"errors"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"time"
)

const (
	declaration = `<?xml version="1.0" encoding="UTF-8"?>`
	locationNS  = ` xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0"`
	ownNS       = ` xmlns="urn:x-mcxloc:1"`

	ana    = "sip:ana@mc.example.org"
	ben    = "sip:ben@mc.example.org"
	desk   = "sip:desk@mc.example.org"
	fire   = "sip:grp-fire@mc.example.org"
	driver = "sip:driver12@mc.example.org"

	someECGI = "0010010000000000000000000100100011"
	someNCGI = "001001000000000000000000000000000100100011"

	longitudeXML = `<longitude type="Normal"><threebytes>106931</threebytes></longitude>`
	latitudeXML  = `<latitude type="Normal"><threebytes>4553932</threebytes></latitude>`
	parisXML     = `<CurrentCoordinate>` + longitudeXML + latitudeXML + `</CurrentCoordinate>`
	morningXML   = `<anyExt><locTimestamp>2026-03-01T09:30:00Z</locTimestamp></anyExt>`
	anaXML       = `<targets><user id="` + ana + `"/></targets>`
)

var (
	paris   = Point{Latitude: 4553932, Longitude: 106931}
	morning = time.Date(2026, 3, 1, 9, 30, 0, 0, time.UTC)
	onlyAna = Targets{Users: []TargetUser{{ID: ana}}}
	byAna   = Reporter{Users: []User{{ID: ana}}}
	anon    = Exchange{ID: "q1"}
	byDesk  = Exchange{ID: "q1", Requester: User{ID: desk}}
)

// tester is what *testing.T and *rapid.T share.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
}

func infoXML(content string) string {
	return `<location-info` + locationNS + `>` + content + `</location-info>`
}

func reportXML(content string) string {
	return infoXML(`<Report ReportType="NonEmergency">` + content + `</Report>`)
}

func setXML(content string) string {
	return reportXML(`<CurrentLocation>` + content + `</CurrentLocation>`)
}

// coordinateXML is a dated report.
func coordinateXML(content string) string {
	return setXML(`<CurrentCoordinate>` + content + `</CurrentCoordinate>` + morningXML)
}

func criteriaXML(content string) string {
	return infoXML(`<Configuration><TriggeringCriteria>` + content + `</TriggeringCriteria></Configuration>`)
}

func ownXML(root, attributes, content string) string {
	return `<` + root + ownNS + ` ` + attributes + `>` + content + `</` + root + `>`
}

// inParis is the reading of a report that holds parisXML and morningXML.
func inParis() *Report { return &Report{Location: Location{Time: morning, Point: new(paris)}} }

func with[T any](value *T, change func(*T)) *T {
	change(value)
	return value
}

var indentation = regexp.MustCompile(`\n\s*`)

// unindent joins the lines of an example that was laid out for reading.
func unindent(text string) string { return indentation.ReplaceAllString(text, "") }

func mustParse(t tester, body string) (Document, []Deviation) {
	t.Helper()
	doc, deviations, err := Parse("", []byte(body))
	if err != nil {
		t.Fatalf("Parse: %v\n%.2000s", err, body)
	}
	return doc, deviations
}

func mustMarshal(t tester, doc Document) string {
	t.Helper()
	body, err := Marshal(doc)
	if err != nil {
		t.Fatalf("Marshal: %v", err)
	}
	return string(body)
}

func assertEqual[T any](t tester, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		gotJSON, _ := json.Marshal(got)
		wantJSON, _ := json.Marshal(want)
		t.Fatalf("\n got %T %s\nwant %T %s", got, gotJSON, want, wantJSON)
	}
}

// assertReads compares the reading, and the deviations in any order, each as "element: reason".
func assertReads(t tester, body string, want Document, deviations ...string) {
	t.Helper()
	doc, found := mustParse(t, body)
	assertEqual(t, doc, want)
	assertEqual(t, slices.Sorted(slices.Values(named(found))), slices.Sorted(slices.Values(deviations)))
}

func assertFault(t tester, err, class error, cause string) {
	t.Helper()
	if !errors.Is(err, class) || !strings.Contains(err.Error(), cause) {
		t.Fatalf("got error %v; want %q of class %q", err, cause, class)
	}
}

func assertRefused(t tester, body string, class error, cause string) {
	t.Helper()
	_, _, err := Parse("", []byte(body))
	assertFault(t, err, class, cause)
}
