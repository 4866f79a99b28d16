//go:build unix

package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
)

const (
	longitudeStep = 360.0 / (1 << 24) // of the TS 23.032 coding, in degrees
	placeStep     = 100               // in steps: 157 m here, where the examples report every 50 m

	// dwell is the points at each place. A client that the machine has held up plays what is overdue at once, and the
	// minimum interval would merge places. At drive's speed that is 20 µs, and so many points take longer.
	dwell = 100
)

// route writes a made-up track through the places from first to last, of which some are in a tunnel. Each place fires
// the examples' log-on or distance trigger once and can be told by its longitude, so the test knows what a client must
// report.
func route(t *testing.T, first, last int, tunnel []int) string {
	t.Helper()
	var text strings.Builder
	text.WriteString("time,lat,lon,link\n")
	for place := first; place <= last; place++ {
		link := "up"
		if slices.Contains(tunnel, place) {
			link = "down"
		}
		for point := range dwell {
			at := time.Date(2026, time.March, 14, 0, 0, 50*(place*dwell+point), 0, time.UTC)
			fmt.Fprintf(&text, "%s,48.8584,%.7f,%s\n", at.Format(time.RFC3339), (float64(place*placeStep)+0.5)*longitudeStep, link)
		}
	}
	return proctest.Write(t, "route.csv", text.String())
}

// withoutPeriod returns a copy of an example file under which only a route's places fire triggers.
func withoutPeriod(t *testing.T, config string) string {
	t.Helper()
	return proctest.Edited(t, config, "    - {kind: periodic, every: 30s}\n", "")
}

// drive starts a client that plays 20 places of a route a second, and then stays to be asked.
func drive(t *testing.T, server, user, track string, flags ...string) *proctest.Process {
	t.Helper()
	return client(t, server, append([]string{"run", "--user", user, "--track", track, "--speed", "100000", "--stay"}, flags...)...)
}

// numberOf returns the code of a longitude, which is the number of a numbered report.
func numberOf(l proctest.Line) int { return int(l.Longitude / longitudeStep) }

// awaitNumber waits until a command has printed a user's location with that number.
func awaitNumber(p *proctest.Process, user string, number int) {
	p.Await(fmt.Sprintf("%s is seen at %d", user, number), func() bool {
		return slices.ContainsFunc(p.Locations(user), func(l proctest.Line) bool { return numberOf(l) == number })
	})
}

func awaitPlace(p *proctest.Process, user string, place int) { awaitNumber(p, user, place*placeStep) }

// checkPlaces wants one triggered fix for each place up to the last, newest first. A client that returns also reports its
// present position, which no trigger asked for.
func checkPlaces(t *testing.T, fixes []proctest.Line, last int) {
	t.Helper()
	var got, want []int
	for _, l := range fixes {
		if !slices.Equal(l.Triggers, []string{"resumed"}) {
			got = append(got, numberOf(l))
		}
	}
	for place := last; place > 0; place-- {
		want = append(want, place*placeStep)
	}
	if !slices.Equal(got, want) {
		t.Errorf("the triggered fixes are at\n%v, want\n%v", got, want)
	}
}
