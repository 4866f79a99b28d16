package fleet

import (
	"math"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/geo"
	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestClientsMoveApartAndNearTheCentre(t *testing.T) {
	for _, centre := range []track.Position{{Latitude: 48.8584, Longitude: 2.2945}, {Latitude: -70, Longitude: 180}} {
		motion, seen := Around(centre), map[xmlschema.Point]bool{}
		for client := range 100 {
			from, to := *motion(client, 0).Point, *motion(client, 5*time.Second).Point
			away, moved := geo.Distance(from, pointAt(centre.Latitude, centre.Longitude)), geo.Distance(from, to)
			if away < 95 || away > 2020 || math.Abs(moved-50) > 4 || seen[from] {
				t.Fatalf("client %d is %.0f m from %v, moves %.0f m, shares its place: %t", client, away, centre, moved, seen[from])
			}
			seen[from] = true
		}
	}
}

func TestClientsFollowATrackAcrossTheAntimeridian(t *testing.T) {
	start := time.Unix(0, 0)
	motion, err := Along([]track.Point{
		{Time: start, Position: &track.Position{Latitude: 10, Longitude: 179.99}},
		{Time: start.Add(time.Second)},
		{Time: start.Add(99 * time.Second), Position: &track.Position{Latitude: 10, Longitude: -179.99}},
	}, 2)
	if err != nil {
		t.Fatal(err)
	}
	for elapsed, longitude := range map[time.Duration]float64{0: 179.99, 33 * time.Second: -179.99667, 50 * time.Second: 179.99} {
		l := motion(0, elapsed)
		if geo.Distance(*l.Point, pointAt(10, longitude)) > 5 || l.Velocity.Bearing() != 90 || math.Round(l.Velocity.Speed()) != 22 {
			t.Errorf("after %s: at %f, with %f m/s to %f", elapsed, l.Point.Longitude.Degrees(), l.Velocity.Speed(), l.Velocity.Bearing())
		}
	}
	if *motion(1, 0).Point == *motion(0, 0).Point {
		t.Error("two clients start at one place")
	}
	if _, err := Along([]track.Point{{Time: start}}, 1); err == nil {
		t.Error("a track without a position is taken")
	}
}
