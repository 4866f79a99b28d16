package trigger

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// TestMain fixes the seed of the property tests. RAPID_SEED or -rapid.seed sets another, and 0 a random one.
func TestMain(m *testing.M) {
	if os.Getenv("RAPID_SEED") == "" {
		if err := flag.Set("rapid.seed", "1"); err != nil {
			panic(err)
		}
	}
	m.Run()
}

type triggers = []xmlschema.Trigger

const (
	cellA   = "2140070000000000000000000000000001"
	cellB   = "2140070000000000000000000000000010"
	abroad  = "2080010000000000000000000000000001"
	nrCellA = "214007000000000000000000000000000000000001"
	nrCellB = "214007000000000000000000000000000000000010"
)

var (
	epoch = time.Date(2026, 3, 1, 9, 0, 0, 0, time.UTC)
	noFix = track.Point{}

	yard      = strip(100, 200)
	enterYard = xmlschema.Trigger{ID: "in", Kind: xmlschema.TriggerEnterArea, Area: yard}
	exitYard  = xmlschema.Trigger{ID: "out", Kind: xmlschema.TriggerExitArea, Area: yard}
	moved     = xmlschema.Trigger{ID: "moved", Kind: xmlschema.TriggerDistance, Distance: 100}
	anyCell   = xmlschema.Trigger{ID: "cell", Kind: xmlschema.TriggerAnyCell}
	groupCall = xmlschema.Trigger{ID: "call", Kind: xmlschema.TriggerGroupCall}
	logOn     = xmlschema.Trigger{ID: "logon", Kind: xmlschema.TriggerLogOn}
)

func second(n int) time.Time { return epoch.Add(time.Duration(n) * time.Second) }

// east returns a fix on the equator, that many metres beyond a place 150 m short of the antimeridian.
func east(metres float64) track.Point {
	longitude := 180 + (metres-150)/111_319.5
	if longitude > 180 {
		longitude -= 360
	}
	return track.Point{Position: &track.Position{Longitude: longitude}}
}

// strip returns the area between two values of east.
func strip(from, to float64) *xmlschema.Area {
	corner := func(latitude, metres float64) xmlschema.Point {
		return *pointOf(&track.Position{Latitude: latitude, Longitude: east(metres).Position.Longitude})
	}
	return &xmlschema.Area{Polygon: []xmlschema.Point{corner(-0.01, from), corner(-0.01, to), corner(0.01, to), corner(0.01, from)}}
}

func lte(cell xmlschema.ECGI) track.Point { return track.Point{Radio: track.Radio{ECGI: cell}} }

func nr(cell xmlschema.NCGI) track.Point { return track.Point{Radio: track.Radio{NCGI: cell}} }

func sos(p track.Point) track.Point {
	p.Emergency = true
	return p
}

func every(id xmlschema.TriggerID, seconds int) xmlschema.Trigger {
	return xmlschema.Trigger{ID: id, Kind: xmlschema.TriggerPeriodic, Period: time.Duration(seconds) * time.Second}
}

func full(interval int, set ...xmlschema.Trigger) *xmlschema.Configuration {
	requested := &xmlschema.Requested{MinimumInterval: time.Duration(interval) * time.Second}
	return &xmlschema.Configuration{NonEmergency: requested, Triggers: set}
}

func update(set ...xmlschema.Trigger) *xmlschema.Configuration {
	return &xmlschema.Configuration{Update: true, Triggers: set}
}

func withEmergency(c *xmlschema.Configuration, set ...xmlschema.Trigger) *xmlschema.Configuration {
	c.EmergencyTriggers = set
	return c
}

// step is one input, at a second.
type step struct {
	second int
	do     func(*Engine, time.Time)
}

func observe(n int, points ...track.Point) step {
	return step{n, func(e *Engine, now time.Time) {
		for _, p := range points {
			e.Observe(now, p)
		}
	}}
}

func configure(n int, c *xmlschema.Configuration) step {
	return step{n, func(e *Engine, now time.Time) { e.Configure(now, c) }}
}

func signal(n int, kind xmlschema.TriggerKind) step {
	return step{n, func(e *Engine, now time.Time) { e.Signal(now, kind) }}
}

// scenario is inputs and the reports that they give in a minute, written "second:ID+ID" with "!" for an emergency.
type scenario struct {
	name  string
	steps []step
	want  string
}

func play(t *testing.T, scenarios []scenario) {
	t.Helper()
	for _, s := range scenarios {
		t.Run(s.name, func(t *testing.T) {
			var e Engine
			var got []string
			poll := func(now time.Time) bool {
				firing, ok := e.Poll(now)
				if ok {
					got = append(got, fmt.Sprintf("%g:%s", now.Sub(epoch).Seconds(), describe(firing)))
				}
				return ok
			}
			for _, step := range slices.Concat(s.steps, []step{observe(60)}) {
				now := second(step.second)
				for next, ok := e.Next(); ok && next.Before(now); next, ok = e.Next() {
					if !poll(next) {
						t.Fatalf("nothing to report at Next, after %q", got)
					}
				}
				step.do(&e, now)
				poll(now)
			}
			if got := strings.Join(got, " "); got != s.want {
				t.Errorf("got %q, want %q", got, s.want)
			}
		})
	}
}

func describe(firing Firing) string {
	var ids []string
	for _, id := range firing.Triggers {
		ids = append(ids, string(id))
	}
	if firing.Emergency {
		return strings.Join(ids, "+") + "!"
	}
	return strings.Join(ids, "+")
}

// walk configures the triggers, and then observes one point a second from second 1.
func walk(set triggers, points ...track.Point) []step {
	steps := []step{configure(0, full(0, set...))}
	for i, p := range points {
		steps = append(steps, observe(i+1, p))
	}
	return steps
}

func mustPoll(t *testing.T, e *Engine, n int) Firing {
	t.Helper()
	firing, ok := e.Poll(second(n))
	if !ok {
		t.Fatalf("no report at second %d", n)
	}
	return firing
}
