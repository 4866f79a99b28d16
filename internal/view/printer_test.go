package view

import (
	"encoding/json"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// epoch is the present in a synctest bubble.
var epoch = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

func fullReport(t *testing.T) *xmlschema.Report {
	t.Helper()
	ecgi, ecgiErr := xmlschema.ParseECGI("001-01-1001")
	ncgi, ncgiErr := xmlschema.ParseNCGI("001-01-2002")
	if err := errors.Join(ecgiErr, ncgiErr); err != nil {
		t.Fatal(err)
	}
	return &xmlschema.Report{
		Service: xmlschema.MCData, ID: "q1", Emergency: true, Triggers: []xmlschema.TriggerID{"a", "b"}, User: "sip:ana@x",
		Reporter: xmlschema.Reporter{Label: "cab <1>", Users: []xmlschema.User{{ID: "sip:ana@x", Alias: "sip:fa@x"}}},
		Location: xmlschema.Location{
			Time: epoch.Add(-90 * time.Second).In(time.FixedZone("", 3600)), TimeOfReceipt: true,
			Point: &xmlschema.Point{Latitude: 4553939, Longitude: 106931}, Altitude: new(int16(-12)),
			HorizontalAccuracy: new(xmlschema.HorizontalAccuracy(5)), VerticalAccuracy: new(xmlschema.VerticalAccuracy(6)),
			Velocity:    new(xmlschema.VelocityOf(0, 15)),
			ServingECGI: ecgi, NeighbouringECGIs: []xmlschema.ECGI{ecgi}, ServingNCGI: ncgi, NeighbouringNCGIs: []xmlschema.NCGI{ncgi},
			MBMSSAIs: []xmlschema.SAI{7, 8}, MBSFNArea: new(xmlschema.MBSFNArea(0)), MBSArea: "00a1b2",
			InterRAT: xmlschema.InterRATLTEMBMSTo5GMBS, Alias: "sip:fa@x",
		},
		Earlier: []xmlschema.Location{{Time: epoch, Encrypted: []xmlschema.Encrypted{{Element: "latitude"}}}},
	}
}

func printAll(t *testing.T, p *Printer) {
	t.Helper()
	p.Notification(&xmlschema.Notification{
		Skipped: 3, Statuses: []xmlschema.Status{{Target: "sip:ben@x", Result: xmlschema.ResultRefused}},
		Reports: []*xmlschema.Report{fullReport(t)},
	})
	empty := LocationOf(&xmlschema.Report{ID: "q2"}, "sip:cleo@x")
	empty.Received, empty.Claimed = epoch, epoch.Add(time.Hour)
	p.Location(empty)
	p.Interrupted(errors.New("no answer"))
	p.Audit(AuditEntry{
		Time: epoch, Requester: "sip:chief@x", Action: "cancel-others", Owner: "sip:desk@x",
		Allowed: []xmlschema.URI{"sip:ana@x"}, Refused: []xmlschema.URI{"sip:ben@x"},
	})
}

func TestJSONFields(t *testing.T) {
	t.Parallel()
	var out strings.Builder
	printAll(t, &Printer{Out: &out, JSON: true})
	want := `{"type":"skipped","count":3}
{"type":"status","target":"sip:ben@x","result":"refused"}
{"type":"location","user":"sip:ana@x","label":"cab <1>","ids":[{"id":"sip:ana@x","alias":"sip:fa@x"}],"service":"mcdata",` +
		`"emergency":true,"triggers":["a","b"],"request":"q1","time":"1999-12-31T23:58:30Z","time_of_receipt":true,` +
		`"latitude":48.85847,"longitude":2.294501,"altitude":-12,"accuracy":6.1,"vertical_accuracy":7.2,"speed":15,"bearing":0,` +
		`"ecgi":"001-01-1001","ncgi":"001-01-2002","neighbour_ecgis":["001-01-1001"],"neighbour_ncgis":["001-01-2002"],` +
		`"mbms_sais":[7,8],"mbsfn_area":0,"mbs_area":"00a1b2","inter_rat":"LTE-MBMS-to-5G-MBS","alias":"sip:fa@x",` +
		`"further":[{"time":"2000-01-01T00:00:00Z","encrypted":["latitude"]}]}
{"type":"location","user":"sip:cleo@x","service":"mcptt","emergency":false,"request":"q2",` +
		`"received":"2000-01-01T00:00:00Z","claimed_time":"2000-01-01T01:00:00Z"}
{"type":"interrupted","cause":"no answer"}
{"type":"audit","time":"2000-01-01T00:00:00Z","requester":"sip:chief@x","action":"cancel-others","owner":"sip:desk@x",` +
		`"allowed":["sip:ana@x"],"refused":["sip:ben@x"]}
`
	if out.String() != want {
		t.Errorf("got:\n%swant:\n%s", &out, want)
	}
}

func TestTable(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		printAll(t, &Printer{Out: &out})
		want := `3 reports were skipped, because this subscriber fell behind
sip:ben@x: refused
TIME (UTC)             AGE  USER                         LATITUDE   LONGITUDE ACCURACY     SPEED  NOTES
1999-12-31 23:58:30    90s  sip:ana@x                    48.85847     2.29450      6 m   54 km/h  ` +
			`EMERGENCY, "cab <1>", as sip:fa@x, cell 001-01-1001, time of receipt, a+b
-                        -  sip:cleo@x                          -           -        -         -  no position, on request
interrupted, so positions may be stale: no answer
2000-01-01 00:00:00  sip:chief@x                cancel-others  owner sip:desk@x; allowed sip:ana@x; refused sip:ben@x
`
		if out.String() != want {
			t.Errorf("got:\n%swant:\n%s", &out, want)
		}
	})
}

func TestAge(t *testing.T) {
	t.Parallel()
	for age, want := range map[time.Duration]string{
		-3 * time.Second: "-3s", 119 * time.Second: "119s", 2 * time.Minute: "2m", 47 * time.Hour: "47h", 50 * time.Hour: "2d",
	} {
		if got := ageOf(age); got != want {
			t.Errorf("%s: got %s, want %s", age, got, want)
		}
	}
}

func TestPeersTextCannotDriveTheTerminal(t *testing.T) {
	t.Parallel()
	const text = "é\x1b[2J\r\n\u009b\u202e\x7f\U000e0001"
	location := LocationOf(&xmlschema.Report{Reporter: xmlschema.Reporter{Label: text}, Triggers: []xmlschema.TriggerID{text}}, text)
	var table, object strings.Builder
	(&Printer{Out: &table, headed: true}).Location(location)
	(&Printer{Out: &object, JSON: true}).Location(location)
	for _, line := range []string{table.String(), object.String()} {
		if strings.ContainsAny(strings.TrimSuffix(line, "\n"), "\x1b\r\n\u009b\u202e\x7f\U000e0001") || !strings.Contains(line, "é") {
			t.Errorf("got %q", line)
		}
	}
	var read struct{ Label string }
	if err := json.Unmarshal([]byte(object.String()), &read); err != nil || read.Label != text {
		t.Errorf("the label reads back as %q: %v", read.Label, err)
	}
}

func TestWriteErrorIsKept(t *testing.T) {
	t.Parallel()
	for _, asJSON := range []bool{false, true} {
		reader, writer := io.Pipe()
		_ = reader.Close()
		p := &Printer{Out: writer, JSON: asJSON}
		p.Status(xmlschema.Status{})
		if !errors.Is(p.Err(), io.ErrClosedPipe) {
			t.Errorf("got %v", p.Err())
		}
	}
}
