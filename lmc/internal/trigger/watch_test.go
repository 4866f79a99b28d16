package trigger

import (
	"testing"

	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestAreaTriggers(t *testing.T) {
	fence := triggers{enterYard, exitYard}
	circle := &xmlschema.Area{Arc: &xmlschema.Arc{Center: *pointOf(east(500).Position), Radius: 50, IncludedAngle: 179}}
	exitCircle := xmlschema.Trigger{ID: "circle", Kind: xmlschema.TriggerExitArea, Area: circle}
	anyArea := xmlschema.Trigger{ID: "any", Kind: xmlschema.TriggerAnyArea}
	play(t, []scenario{
		{"through", walk(fence, east(0), east(90), east(110), east(190), east(210), east(300)), "3:in 5:out"},
		{"inside from the start", walk(fence, noFix, east(150), east(160)), "2:in"},
		{"in again", walk(triggers{enterYard}, east(150), east(0), east(150)), "1:in 3:in"},
		{"lost fix", walk(fence, east(150), noFix, east(150), noFix, east(0)), "1:in 5:out"},
		{"0, 0 is no fix", walk(fence, east(150), track.Point{Position: &track.Position{}}, east(150)), "1:in"},
		{"arc", walk(triggers{exitCircle}, east(0), east(460), east(540), east(560)), "4:circle"},
		{
			"any border of the set", walk(triggers{anyArea, exitYard, exitCircle}, east(150), east(0), east(9), east(500), east(150)),
			"2:any+out 4:any 5:any+circle",
		},
		{"no border of the other set", []step{
			configure(0, withEmergency(full(0, anyArea), exitYard)), observe(1, east(0)), observe(2, east(150)),
		}, ""},
		{"a new area is no crossing", []step{
			configure(0, full(0, anyArea)), observe(1, east(150)), configure(2, update(exitYard)), observe(3, east(150)),
			observe(4, east(0)),
		}, "4:any+out"},
		{"configured while inside", []step{
			observe(0, east(150)), configure(1, full(0, fence...)), observe(2, east(150)), observe(3, east(150)),
		}, "2:in"},
		{"left just after it was configured", []step{
			observe(0, east(150)), configure(1, full(0, fence...)), observe(2, east(0)),
		}, "2:out"},
	})
}

func TestDistanceTrigger(t *testing.T) {
	play(t, []scenario{
		{"from the last report", walk(triggers{moved}, east(0), east(90), east(110), east(200), east(220)), "3:moved 5:moved"},
		{"from the first fix", walk(triggers{moved}, noFix, east(500), east(590), east(610)), "4:moved"},
		{"not along the path", walk(triggers{moved}, east(0), east(90), east(0), east(-90), east(0)), ""},
		{"another trigger's report counts", walk(triggers{moved, enterYard}, east(50), east(110), east(190), east(220)), "2:in 4:moved"},
		{"a report without a position does not", []step{
			configure(0, full(0, moved, exitYard, groupCall)), observe(1, east(105)), observe(2, east(150)), observe(3, noFix),
			signal(4, groupCall.Kind), observe(5, east(190)), observe(6, east(215)),
		}, "4:call 6:moved+out"},
		{"travel before the configuration", []step{
			observe(0, east(0)), observe(1, east(500)), configure(2, full(0, moved)), observe(3, east(510)), observe(4, east(610)),
		}, "4:moved"},
	})
}
