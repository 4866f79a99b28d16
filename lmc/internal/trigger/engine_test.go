package trigger

import (
	"reflect"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func drawConfiguration(t *rapid.T, interval int) *xmlschema.Configuration {
	sets := rapid.SliceOfDistinct(rapid.SampledFrom(triggers{
		every("fast", 3), every("slow", 17), adaptive(patrol, &xmlschema.AdaptiveRule{}), moved, enterYard, exitYard,
		anyCell, anyRAT, groupCall, {ID: "any", Kind: xmlschema.TriggerAnyArea},
	}), func(t xmlschema.Trigger) xmlschema.TriggerID { return t.ID })
	return withEmergency(full(interval, sets.Draw(t, "triggers")...), sets.Draw(t, "emergency triggers")...)
}

func drawPoint(t *rapid.T) track.Point {
	p := rapid.SampledFrom([]track.Point{noFix, lte(cellA), lte(cellB), nr(nrCellA)}).Draw(t, "radio")
	p.Position = rapid.SampledFrom([]track.Point{noFix, east(0), east(110), east(190), east(400)}).Draw(t, "place").Position
	p.Event = rapid.SampledFrom([]track.Event{"", "", "", track.EventGroupCall}).Draw(t, "event")
	p.Emergency, p.Radio.Inactive = rapid.IntRange(0, 5).Draw(t, "emergency") == 5, rapid.Bool().Draw(t, "inactive")
	return p
}

// TestInvariants polls at random, so it also covers an owner that stalls.
func TestInvariants(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		interval := rapid.IntRange(0, 20).Draw(t, "interval")
		var (
			e          Engine
			newest     track.Point
			lastReport time.Time
			unreported bool // an emergency has begun since the last report
			now        = epoch
		)
		e.Configure(now, drawConfiguration(t, interval))
		poll := func(t *rapid.T) {
			next, promised := e.Next()
			firing, ok := e.Poll(now)
			switch {
			case ok != (promised && !next.After(now)):
				t.Fatalf("Poll gave %t at %v, but Next gave %v, %t", ok, now, next, promised)
			case unreported && !firing.Emergency:
				t.Fatal("an emergency is not reported at once")
			case !ok:
				return
			case len(firing.Triggers) == 0:
				t.Fatal("a report names no trigger")
			case !firing.Emergency && now.Sub(lastReport) < time.Duration(interval)*time.Second:
				t.Fatalf("reports %v apart", now.Sub(lastReport))
			case !reflect.DeepEqual(firing.Location.Point, pointOf(newest.Position)):
				t.Fatalf("%v is not the newest position", firing.Location.Point)
			}
			if next, ok := e.Next(); ok && !next.After(now) || e.Pending() {
				t.Fatal("more is due straight after a report")
			}
			lastReport, unreported = now, false
		}
		t.Repeat(map[string]func(*rapid.T){
			"configure": func(t *rapid.T) {
				c := drawConfiguration(t, interval)
				c.Update = rapid.Bool().Draw(t, "update")
				e.Configure(now, c)
			},
			"observe": func(t *rapid.T) {
				p := drawPoint(t)
				unreported, newest = unreported || p.Emergency && !newest.Emergency, p
				e.Observe(now, p)
			},
			"wait": func(t *rapid.T) {
				now = now.Add(time.Duration(rapid.IntRange(0, 30_000).Draw(t, "ms")) * time.Millisecond)
			},
			"poll": poll,
			"poll at Next": func(t *rapid.T) {
				if next, ok := e.Next(); ok {
					now = later(now, next)
				} else if e.Pending() {
					t.Fatal("something is pending and never due")
				}
				poll(t)
			},
		})
	})
}

func TestResendingTheConfigurationChangesNoReport(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var once, again Engine
		c, now := drawConfiguration(t, rapid.IntRange(0, 20).Draw(t, "interval")), epoch
		once.Configure(now, c)
		for range 40 {
			again.Configure(now, c)
			now = now.Add(time.Duration(rapid.IntRange(0, 8).Draw(t, "seconds")) * time.Second)
			p := drawPoint(t)
			once.Observe(now, p)
			again.Observe(now, p)
			want, _ := once.Poll(now)
			if got, _ := again.Poll(now); !reflect.DeepEqual(got, want) {
				t.Fatalf("got %+v, want %+v", got, want)
			}
		}
	})
}
