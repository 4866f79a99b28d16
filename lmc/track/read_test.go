package track

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func readSample(t *testing.T, name string) []Point {
	t.Helper()
	points, err := ReadFile(samples+name, ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return points
}

func TestPatrolSamplesAgree(t *testing.T) {
	gpx, nmea := withMotion(readSample(t, "patrol.gpx")), readSample(t, "patrol.nmea")
	if len(gpx) != 60 || len(nmea) != 20 {
		t.Fatalf("got %d and %d points", len(gpx), len(nmea))
	}
	for i, n := range nmea {
		g := gpx[i]
		apart := math.Hypot(g.Position.Latitude-n.Position.Latitude, g.Position.Longitude-n.Position.Longitude)
		if !g.Time.Equal(n.Time) || apart > 1e-6 || math.Abs(*g.Speed-*n.Speed) > 0.5 {
			t.Errorf("GPX has %s, NMEA %s", brief(g), brief(n))
		}
	}
}

func TestTrainSample(t *testing.T) {
	points := readSample(t, "train.csv")
	if got := brief(points[0]); got != "2026-03-14T08:30:00 48.83,2.395 alt=38 acc=5 speed=30 bearing=135" {
		t.Errorf("the start is %s", got)
	}
	if got := points[4].Radio.ECGI.Readable(); got != "001-01-1002" {
		t.Errorf("the second cell is %s", got)
	}
	if p := points[8]; p.Position != nil || p.Link != LinkDown {
		t.Errorf("the tunnel is %+v", p)
	}
	if p := points[17]; !p.Emergency || p.Event != EventGroupCall {
		t.Errorf("the emergency is %+v", p)
	}
}

func TestReadFileNamesPathAndLine(t *testing.T) {
	path := filepath.Join(t.TempDir(), "really-csv.gpx")
	if _, err := ReadFile(path, ReadOptions{}); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v for a missing file", err)
	}
	if err := os.WriteFile(path, []byte("Title\n\nlat,lon\n1,2\n\n91,2\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := ReadFile(path, ReadOptions{})
	if want := path + ":6: the latitude 91 is not between -90 and 90 degrees"; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestReadRefuses(t *testing.T) {
	checkReadings(t, ReadOptions{}, []reading{
		{"empty", " \n", "error: the file is empty"},
		{"header only", "lat,lon\n", "error: the track has no points"},
		{"no header", "48.5,2.25\n", "error: line 1: this is not GPX"},
		{"workbook", "PK\x03\x04", "error: this is a workbook"},
		{"gzip", "\x1f\x8b\x08", "error: the file is compressed"},
		{"JSON", `{"lat": 1, "lon": 2}`, "error: line 1: this is JSON"},
		{"long line", "lat,lon\n" + strings.Repeat("1", maxLineBytes+1), "error: line 2: the line is longer"},
		{"large file", strings.Repeat("\n", maxFileBytes+1), "error: the track is larger"},
		{"many points", "lat,lon\n" + strings.Repeat("1,2\n", maxPoints+1), "error: the track has more than"},
	})
	checkReadings(t, ReadOptions{DateOrder: "ymd"}, []reading{{"date order", "lat,lon\n1,2", "error: --date-order"}})
}
