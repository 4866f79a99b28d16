package view_test

import (
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/view"
	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const hostile = `=1+1;@A1,"<b>&` + "\u009b"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func same(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

// journey writes four fixes in two messages: the newest is another device's, and the next has no position.
func journey(t *testing.T, format view.Format) string {
	t.Helper()
	var reports []*xmlschema.Report
	for n := 3; n >= 0; n-- {
		point, err := xmlschema.PointAt(-33-float64(n)/10_000, 151)
		must(t, err)
		cell, err := xmlschema.ParseECGI("001-01-7")
		must(t, err)
		reports = append(reports, &xmlschema.Report{
			User: "sip:ana@mc.example.org", Triggers: []xmlschema.TriggerID{"far"}, History: true, Emergency: n == 1,
			Location: xmlschema.Location{
				Time: time.Date(2026, 3, 14, 8, 30, n, 5e8, time.UTC), Point: &point, Altitude: new(int16(-4)), ServingECGI: cell,
				Velocity: new(xmlschema.VelocityOf(90, 10)), HorizontalAccuracy: new(xmlschema.HorizontalAccuracyOf(1)),
			},
		})
	}
	reports[0].Reporter.Label = hostile
	reports[1].Location = xmlschema.Location{Time: reports[1].Location.Time}
	var out strings.Builder
	h := view.NewHistory(&out, format, "sip:a&b@m")
	must(t, h.Add(reports[:1]))
	if streams := format != view.GPX && format != view.GeoJSON; streams != (out.Len() > 0) {
		t.Errorf("after the first message, %s has written %q", format, &out)
	}
	must(t, h.Add(reports[1:]))
	must(t, h.Close())
	return out.String()
}

func TestTrackReaderReadsAHistoryBack(t *testing.T) {
	t.Parallel()
	for format, want := range map[view.Format]string{
		view.CSV: "00.5 -33.0000 -4 10 90 1 false 001-01-7\n01.5 -33.0001 -4 10 90 1 true 001-01-7\n02.5\n03.5 -33.0003 -4 10 90 1 false 001-01-7\n",
		view.GPX: "00.5 -33.0000 -4 10 90 1 false \n01.5 -33.0001 -4 10 90 1 false \n03.5 -33.0003 -4 10 90 1 false \n",
	} {
		path := filepath.Join(t.TempDir(), "history")
		must(t, os.WriteFile(path, []byte(journey(t, format)), 0o600))
		points, err := track.ReadFile(path, track.ReadOptions{})
		must(t, err)
		got := ""
		for _, p := range points {
			if got += p.Time.Format("05.9"); p.Position != nil {
				got += fmt.Sprintf(" %.4f %v %v %v %v %t %s", p.Position.Latitude, *p.Altitude, *p.Speed, *p.Bearing, *p.Accuracy, p.Emergency, p.Radio.ECGI.Readable())
			}
			got += "\n"
		}
		same(t, got, want)
	}
}

func TestCSVHoldsNoFormula(t *testing.T) {
	t.Parallel()
	rows, err := csv.NewReader(strings.NewReader(journey(t, view.CSV))).ReadAll()
	must(t, err)
	same(t, rows[0][17]+" "+rows[1][17], `label '=1+1;'@A1,"<b>&`+"\uFFFD")
}

func TestGPXHasASegmentForEachDevice(t *testing.T) {
	t.Parallel()
	var gpx struct {
		Name     string `xml:"trk>name"`
		Segments []struct {
			Sources []string `xml:"trkpt>src"`
			Types   []string `xml:"trkpt>type"`
		} `xml:"trk>trkseg"`
	}
	must(t, xml.Unmarshal([]byte(journey(t, view.GPX)), &gpx))
	same(t, fmt.Sprint(gpx), "{sip:a&b@m [{[] [emergency]} {["+view.Plain(hostile)+"] []}]}")
}

func TestGeoJSONIsOldestFirst(t *testing.T) {
	t.Parallel()
	var collection struct {
		Features []struct {
			Geometry   struct{ Coordinates []float64 }
			Properties struct{ Label string }
		}
	}
	must(t, json.Unmarshal([]byte(journey(t, view.GeoJSON)), &collection))
	got := ""
	for _, f := range collection.Features {
		got += fmt.Sprintf("%.4f%s", f.Geometry.Coordinates, f.Properties.Label)
	}
	same(t, got, "[151.0000 -33.0000][151.0000 -33.0001][][151.0000 -33.0003]"+hostile)
}

func TestHistoryIndicatorIsNotLateness(t *testing.T) {
	t.Parallel()
	text := journey(t, view.Table) + journey(t, view.JSON)
	same(t, fmt.Sprint(strings.Count(text, `"history_indicator":true`), strings.Count(text, "LATE")+strings.Count(text, `"late"`)), "4 0")
}

func TestEmptyHistoryIsAWholeDocument(t *testing.T) {
	t.Parallel()
	for format, ending := range map[view.Format]string{
		view.CSV: "history indicator\n", view.GPX: "<trkseg>\n</trkseg></trk>\n</gpx>\n", view.GeoJSON: "\"features\":[\n]}\n",
	} {
		var out strings.Builder
		must(t, view.NewHistory(&out, format, "sip:a@m").Close())
		if !strings.HasSuffix(out.String(), ending) {
			t.Errorf("%s: got %q", format, &out)
		}
	}
}
