package track

import (
	"cmp"
	"encoding/json"
	"math"
	"time"
)

// The values of a TPV's mode that mean a fix.
const (
	mode2D = 2
	mode3D = 3
)

// tpv is gpsd's time, position and velocity report.
type tpv struct {
	Class    string    `json:"class"`
	Device   string    `json:"device"`
	Mode     int       `json:"mode"`
	Time     time.Time `json:"time"`
	Lat      *float64  `json:"lat"`
	Lon      *float64  `json:"lon"`
	AltHAE   *float64  `json:"altHAE"`
	GeoidSep *float64  `json:"geoidSep"`
	AltMSL   *float64  `json:"altMSL"`
	Alt      *float64  `json:"alt"`
	EPH      *float64  `json:"eph"`
	EPX      *float64  `json:"epx"`
	EPY      *float64  `json:"epy"`
	EPV      *float64  `json:"epv"`
	Speed    *float64  `json:"speed"`
	Track    *float64  `json:"track"`
}

// gpsdReports picks the points out of one connection's lines.
type gpsdReports struct {
	device  string // the receiver that is followed
	fixedAt time.Time
	last    string
}

func (g *gpsdReports) read(line string, now time.Time) (Point, bool) {
	var report tpv
	if json.Unmarshal([]byte(line), &report) != nil || report.Class != "TPV" {
		return Point{}, false
	}
	// A second receiver must not interrupt one that has a fix.
	if report.Device != g.device && now.Sub(g.fixedAt) < silenceLimit {
		return Point{}, false
	}
	// A receiver that is stuck on one report counts as silent.
	if line == g.last && !report.Time.IsZero() {
		return Point{}, false
	}
	point, ok := report.point()
	g.last = line
	if point.Position != nil {
		g.device, g.fixedAt = report.Device, now
	}
	return point, ok
}

func (r tpv) point() (Point, bool) {
	if r.Mode < mode2D {
		return Point{}, true
	}
	if r.Lat == nil || r.Lon == nil {
		return Point{}, false
	}
	position, err := positionAt(*r.Lat, *r.Lon)
	if position == nil {
		return Point{}, err == nil
	}
	point := Point{Time: r.Time, Position: position}
	take := func(q quantity, value *float64) { // an absurd measurement must not cost the position
		if value != nil && math.Abs(*value) <= q.limit {
			q.store(&point, *value)
		}
	}
	if r.EPH == nil && r.EPX != nil && r.EPY != nil {
		r.EPH = new(math.Hypot(*r.EPX, *r.EPY))
	}
	take(accuracy, r.EPH)
	take(speed, r.Speed)
	take(bearing, r.Track)
	if r.Mode >= mode3D {
		take(altitude, cmp.Or(r.AltMSL, r.Alt))
		take(separation, r.GeoidSep)
		take(altitude, r.AltHAE)
		take(verticalAccuracy, r.EPV)
	}
	return point, true
}
