package trigger

import (
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestAnswerFilter(t *testing.T) {
	tests := []struct {
		name            string
		area            xmlschema.TriggerID
		point           track.Point
		inside, outside bool // whether each filter is answered
	}{
		{"inside", "in", east(150), true, false},
		{"outside", "in", east(0), false, true},
		{"area of the emergency set", "out", east(150), true, false},
		{"fix lost", "in", noFix, false, false},
		{"unknown area", "dock", east(150), false, false},
		{"trigger without an area", "moved", east(150), false, false},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			var e Engine
			e.Configure(epoch, withEmergency(full(0, enterYard, moved), exitYard))
			e.Observe(epoch, east(150))
			e.Observe(epoch, test.point)
			_, inside := e.Answer(&xmlschema.AreaFilter{Area: test.area, Inside: true})
			_, outside := e.Answer(&xmlschema.AreaFilter{Area: test.area})
			if inside != test.inside || outside != test.outside {
				t.Errorf("got %t and %t, want %t and %t", inside, outside, test.inside, test.outside)
			}
		})
	}
}

func TestAnswerNeedsNoConfiguration(t *testing.T) {
	var e Engine
	if firing, ok := e.Answer(nil); !ok || !firing.Location.Empty() {
		t.Errorf("before the first point: got %+v, %t", firing, ok)
	}
	e.Observe(epoch, sos(lte(cellA)))
	if firing, ok := e.Answer(nil); !ok || describe(firing) != "!" || firing.Location.ServingECGI != cellA {
		t.Errorf("got %+v, %t", firing, ok)
	}
}

func TestAnswerLeavesTriggersAlone(t *testing.T) {
	answer := func(n int) step { return step{n, func(e *Engine, _ time.Time) { e.Answer(nil) }} }
	play(t, []scenario{{"distance", []step{
		configure(0, full(10, moved)), observe(0, east(0)), observe(1, east(90)), answer(2), observe(3, east(110)),
		observe(4, east(300)), answer(5),
	}, "3:moved 13:moved"}})
}
