package fleet

import (
	"errors"
	"math"
	"sort"
	"time"

	"github.com/mcxloc/mcxloc/internal/geo"
	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Motion makes up where a client is after some time. It keeps no state, so a client costs nothing between reports.
type Motion func(client int, elapsed time.Duration) xmlschema.Location

const (
	metresPerDegree = 111_195
	circlingSpeed   = 10 // metres a second
	madeUpAccuracy  = 5  // metres
)

// scatter gives a client its share of something, from 0 to 1. Irrational steps spread any number of clients evenly.
func scatter(client int, step float64) float64 {
	_, share := math.Modf(float64(client) * step)
	return share
}

// Around has each client drive round a circle of its own, from 100 m to 2 km from the centre.
func Around(centre track.Position) Motion {
	return func(client int, elapsed time.Duration) xmlschema.Location {
		radius := 100 + 1900*scatter(client, math.Sqrt2)
		angle := 2*math.Pi*scatter(client, math.Phi) + circlingSpeed*elapsed.Seconds()/radius
		north, east := radius*math.Cos(angle)/metresPerDegree, radius*math.Sin(angle)/metresPerDegree
		l := locationAt(centre.Latitude+north, centre.Longitude+east/math.Cos(radians(centre.Latitude)))
		l.Velocity = new(xmlschema.VelocityOf(math.Mod(angle*180/math.Pi+90, 360), circlingSpeed))
		return l
	}
}

// Along spreads the clients over a track, and has each follow it over and over at some times its speed.
func Along(points []track.Point, speed float64) (Motion, error) {
	var (
		places  []track.Position
		seconds []float64 // from the first place
		last    time.Time
	)
	for _, p := range points {
		if p.Position == nil {
			continue
		}
		switch {
		case len(places) == 0:
			seconds = append(seconds, 0)
		case last.IsZero() || !p.Time.After(last):
			seconds = append(seconds, seconds[len(seconds)-1]+1)
		default:
			seconds = append(seconds, seconds[len(seconds)-1]+p.Time.Sub(last).Seconds())
		}
		places, last = append(places, *p.Position), p.Time
	}
	if len(places) == 0 {
		return nil, errors.New("the track has no position")
	}
	end := len(places) - 1
	places, seconds = append(places, places[end]), append(seconds, seconds[end]+1) // a pause before starting over
	lap := seconds[end+1]
	return func(client int, elapsed time.Duration) xmlschema.Location {
		at := math.Mod(scatter(client, math.Phi)*lap+elapsed.Seconds()*speed, lap)
		i := sort.Search(end, func(i int) bool { return seconds[i+1] > at })
		from, to, span := places[i], places[i+1], seconds[i+1]-seconds[i]
		north, east := to.Latitude-from.Latitude, math.Remainder(to.Longitude-from.Longitude, 360)
		share := (at - seconds[i]) / span
		l := locationAt(from.Latitude+share*north, from.Longitude+share*east)
		bearing := math.Atan2(east*math.Cos(radians(from.Latitude)), north) * 180 / math.Pi
		metres := geo.Distance(pointAt(from.Latitude, from.Longitude), pointAt(to.Latitude, to.Longitude))
		l.Velocity = new(xmlschema.VelocityOf(math.Mod(bearing+360, 360), metres/span))
		return l
	}, nil
}

func locationAt(latitude, longitude float64) xmlschema.Location {
	return xmlschema.Location{Point: new(pointAt(latitude, longitude)), HorizontalAccuracy: new(xmlschema.HorizontalAccuracyOf(madeUpAccuracy))}
}

func pointAt(latitude, longitude float64) xmlschema.Point {
	point, _ := xmlschema.PointAt(max(-90, min(latitude, 90)), math.Remainder(longitude, 360)) // both are in range
	return point
}

func radians(degrees float64) float64 { return degrees * math.Pi / 180 }
