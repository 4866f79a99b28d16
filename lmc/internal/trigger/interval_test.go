package trigger

import (
	"reflect"
	"testing"

	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestMinimumInterval(t *testing.T) {
	// Each starts with a report at second 0, so the interval ends at second 10.
	after := func(first track.Point, set triggers, steps ...step) []step {
		start := []step{signal(0, logOn.Kind), configure(0, full(10, append(set, logOn)...)), observe(0, first)}
		return append(start, steps...)
	}
	play(t, []scenario{
		{"event", after(noFix, triggers{groupCall}, signal(3, groupCall.Kind), signal(4, groupCall.Kind)), "0:logon 10:call"},
		{"after the interval", after(noFix, triggers{groupCall}, signal(11, groupCall.Kind)), "0:logon 11:call"},
		{"period", after(noFix, triggers{every("tick", 8)}), "0:logon 10:tick 20:tick 30:tick 40:tick 50:tick 60:tick"},
		{"period keeps its cadence", after(noFix, triggers{every("tick", 25), groupCall}, signal(22, groupCall.Kind)), "0:logon 22:call 32:tick 50:tick"},
		{"change holds", after(lte(cellA), triggers{anyCell}, observe(3, lte(cellB)), observe(4, noFix)), "0:logon 10:cell"},
		{"change undone", after(lte(cellA), triggers{anyCell}, observe(3, lte(cellB)), observe(4, lte(cellA))), "0:logon"},
		{
			"change undone to the first known cell",
			after(noFix, triggers{anyCell}, observe(2, lte(cellA)), observe(3, lte(cellB)), observe(4, lte(cellA))), "0:logon",
		},
		{"distance holds", after(east(0), triggers{moved}, observe(3, east(110))), "0:logon 10:moved"},
		{"distance undone", after(east(0), triggers{moved}, observe(3, east(110)), observe(4, east(50))), "0:logon"},
		{"entry holds", after(east(0), triggers{enterYard}, observe(3, east(150))), "0:logon 10:in"},
		{"exit holds", after(east(150), triggers{exitYard}, observe(3, east(0))), "0:logon 10:out"},
		{"visit undone", after(east(0), triggers{enterYard, exitYard}, observe(3, east(150)), observe(4, east(0))), "0:logon"},
		{"absence undone", after(east(150), triggers{enterYard, exitYard}, observe(3, east(0)), observe(4, east(150))), "0:logon+in"},
		{"a new fence holds", after(east(150), nil, configure(2, update(enterYard)), observe(3, east(150))), "0:logon 10:in"},
		{
			"one that holds takes all along",
			after(east(0), triggers{enterYard, exitYard, moved}, observe(3, east(150)), observe(4, east(300))), "0:logon 10:in+moved+out",
		},
		{
			"so does a period",
			after(east(0), triggers{enterYard, every("tick", 35)}, signal(30, logOn.Kind), observe(31, east(150)), observe(32, east(0))),
			"0:logon 30:logon 40:in+tick",
		},
		{
			"what was undone is forgotten",
			after(east(0), triggers{enterYard, every("tick", 35)}, observe(3, east(150)), observe(4, east(0))), "0:logon 35:tick",
		},
		{
			"an entry reported without a fix is not repeated",
			after(east(0), triggers{enterYard}, observe(3, east(150)), observe(4, noFix), observe(30, east(150))), "0:logon 10:in",
		},
		{"trigger removed", after(noFix, triggers{groupCall}, signal(3, groupCall.Kind), configure(4, full(10))), "0:logon"},
		{"interval shortened", after(noFix, triggers{groupCall}, signal(3, groupCall.Kind), configure(4, full(6, groupCall))), "0:logon 6:call"},
	})
}

func TestWaitingReportIsPendingAndHasTheNewestLocation(t *testing.T) {
	var e Engine
	pending := func(want bool) {
		t.Helper()
		if e.Pending() != want {
			t.Errorf("Pending should be %t", want)
		}
	}
	e.Configure(second(0), full(10, moved, logOn, every("tick", 1)))
	e.Signal(second(0), xmlschema.TriggerLogOn)
	pending(false)
	e.Observe(second(0), east(0))
	mustPoll(t, &e, 0)
	e.Observe(second(2), east(10))
	pending(false)
	e.Observe(second(3), east(110))
	pending(true)
	e.Observe(second(4), east(10))
	pending(false)
	e.Observe(second(5), east(300))
	pending(true)
	if got, want := mustPoll(t, &e, 10).Location.Point, pointOf(east(300).Position); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	pending(false)
}
