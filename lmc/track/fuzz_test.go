package track

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"
)

// expectPossible is written so that NaN fails each comparison.
func expectPossible(t *testing.T, p Point) {
	t.Helper()
	within := func(value *float64, low, high float64) bool { return value == nil || *value >= low && *value <= high }
	if at := p.Position; at != nil && (*at == Position{} || !within(&at.Latitude, -90, 90) || !within(&at.Longitude, -180, 180)) {
		t.Fatalf("impossible position: %s", brief(p))
	}
	if !within(p.Speed, 0, math.MaxFloat64) || !within(p.Bearing, 0, math.Nextafter(360, 0)) {
		t.Fatalf("impossible motion: %s", brief(p))
	}
	if !within(p.Altitude, -altitude.limit, altitude.limit) || !within(p.Accuracy, 0, math.MaxFloat64) ||
		!within(p.VerticalAccuracy, 0, math.MaxFloat64) {
		t.Fatalf("impossible measurement: %s", brief(p))
	}
}

func expectTrackOrError(t *testing.T, text string) {
	t.Helper()
	points, err := Read(strings.NewReader(text), ReadOptions{})
	if (err == nil) == (len(points) == 0) {
		t.Fatalf("got %d points and %v", len(points), err)
	}
	var latest time.Time
	for _, p := range withMotion(points) {
		expectPossible(t, p)
		if p.Time.IsZero() {
			continue
		}
		if !latest.IsZero() && p.Time.Before(latest) {
			t.Fatalf("out of order: %s", briefs(points))
		}
		latest = p.Time
	}
}

func FuzzCSV(f *testing.F) {
	f.Add("time;lat;lon;speed\n14.03.2026 08:30:00;48,5;2,25;15 km/h\n")
	f.Add("date,time,lat,lon\n,s,deg,deg\n3/14/26,8:30:00 PM +01:00,48°30'0\"N,2 15 W\n")
	f.Add("t,ecgi,neighbours,link,mbsfn\n0,001-01-1,001-01-2 001-01-3,down,4\n1.5,,,,\n")
	f.Add("t,lat,lon,alt (ft),accuracy,bearing,emergency\n0,1,2,\"1,200\",-1,-90,yes\n1e-9,1,-179.9,,,,\n")
	f.Add("\xff\xfel\x00a\x00t\x00,\x00l\x00o\x00n\x00\n\x001\x00,\x002\x00")
	f.Fuzz(expectTrackOrError)
}

func FuzzGPX(f *testing.F) {
	f.Add(`<trkpt lat="1" lon="2"><time>2026-03-14T08:30:00Z</time><course>-5</course></trkpt>`)
	f.Add(`<trk><trkseg><trkpt lat="-1" lon="180"><ele>3</ele><hdop>2</hdop><time>2026-03-14T08:30:00.5+01:00</time></trkpt>` +
		`<trkpt lat="0" lon="0"><fix>none</fix><extensions><speed>4</speed></extensions></trkpt></trkseg></trk>`)
	f.Add(`<wpt lat="1" lon="2"/><rte><rtept lat="3" lon="4"/></rte>`)
	f.Fuzz(func(t *testing.T, content string) { expectTrackOrError(t, "<gpx>"+content+"</gpx>") })
}

// FuzzNMEA signs each line, since no mutation would find a checksum.
func FuzzNMEA(f *testing.F) {
	f.Add(rmc("235959", "140326") + "\n" + gga("000000"))
	f.Add("GPGLL,4830.0,N,00215.0,E,083000,A\nGPVTG,90,T,,M,1,N,2,K\nGPGST,083000,1,1,1,0,3,4,6\nGPRMC,,V,,,,,,,,")
	f.Fuzz(func(t *testing.T, bodies string) {
		text := signed(strings.Split(bodies, "\n")...)
		expectTrackOrError(t, text)
		receiver := nmeaReceiver{emit: func(p Point) { expectPossible(t, p) }}
		for line := range strings.Lines(text) {
			receiver.read(line)
		}
		receiver.flush(receiver.current)
	})
}

func FuzzGPSD(f *testing.F) {
	f.Add(`{"class":"TPV","device":"a","mode":3,"time":"2026-03-14T08:30:00Z","lat":48.5,"lon":2.25,"altMSL":35,` +
		`"epx":3,"epy":4,"epv":6,"speed":1.5,"track":359.9}` + "\n" + `{"class":"TPV","device":"b","mode":1}`)
	f.Add(`{"class":"TPV","mode":2,"lat":0,"lon":0,"eph":9,"alt":1}`)
	f.Add(`{"class":"TPV","mode":3,"lat":1,"lon":2,"eph":-1,"epv":-1,"speed":-1}`)
	f.Add(`{"class":"TPV","mode":3,"lat":1,"lon":2,"epx":1.7e308,"epy":1.7e308,"alt":1e9,"track":1.7976931348623157e308}`)
	f.Fuzz(func(t *testing.T, lines string) {
		var reports gpsdReports
		for line := range strings.Lines(lines) {
			if point, ok := reports.read(line, undated); ok {
				expectPossible(t, point)
			}
		}
	})
}

// FuzzValue gives one text to each reader of a single value. What is read must be read again from its plainest form.
func FuzzValue(f *testing.F) {
	for _, text := range []string{
		"2026-03-14T08:30:00.25+01:00", "14 Mar 2026 at 8:30 p.m. UTC", "20260314T083000Z", "23.59.60",
		"48.8584,2.2945", "(48,8584; -2,2945)", `48°51'30"S 2°17.5'W`, "1,234.5 ft", "15 km/h", "-1e-30°",
	} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if moment, err := newTimestamps([]string{text}, ReadOptions{}).parse(text); err == nil {
			again, err := newTimestamps(nil, ReadOptions{}).parse(moment.Format(time.RFC3339Nano))
			if moment.IsZero() || moment.Location() != time.UTC || err == nil && !again.Equal(moment) {
				t.Fatalf("%q is read as %v, and that as %v", text, moment, again)
			}
		}
		if position, err := ParsePosition(text); err == nil {
			expectPossible(t, Point{Position: &position})
			if again, err := ParsePosition(fmt.Sprintf("%v,%v", position.Latitude, position.Longitude)); again != position {
				t.Fatalf("%q is read as %v, and that as %v, %v", text, position, again, err)
			}
		}
		for _, q := range []quantity{altitude, accuracy, verticalAccuracy, speed, bearing} {
			var p Point
			if err := q.read(&p, text, "", ""); err != nil && brief(p) != "nofix" {
				t.Fatalf("%q is refused, and stored as %s", text, brief(p))
			}
			expectPossible(t, p)
		}
	})
}
