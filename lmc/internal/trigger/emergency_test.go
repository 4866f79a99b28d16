package trigger

import (
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestEmergency(t *testing.T) {
	slow := full(30, groupCall)
	slow.Emergency = &xmlschema.Requested{MinimumInterval: 30 * time.Second}
	call := func(n int) step { return signal(n, groupCall.Kind) }
	play(t, []scenario{
		{"own set", []step{
			configure(0, withEmergency(full(0, every("tick", 20), moved), every("fast", 10))), observe(0, east(0)),
			observe(13, sos(east(0))), observe(15, sos(east(500))), observe(35, east(500)),
		}, "13:emergency! 23:fast! 33:fast! 40:tick 60:tick"},
		{"no set of its own", []step{
			configure(0, full(0, every("tick", 25), moved)), observe(0, east(0)), observe(13, sos(east(0))), observe(15, sos(east(500))),
		}, "13:emergency! 15:moved! 25:tick! 50:tick!"},
		{"no minimum interval until it ends", []step{
			configure(0, slow), observe(0, noFix), call(0), observe(1, sos(noFix)), call(2), observe(3, noFix), call(4),
		}, "0:call 1:emergency! 2:call! 32:call"},
		{"takes along what waits", []step{
			configure(0, withEmergency(full(30, groupCall, every("tick", 5)), moved)), observe(0, noFix), call(0), call(1),
			observe(7, sos(noFix)),
		}, "0:call 7:emergency+call+tick!"},
		{"over between two polls", []step{configure(0, slow), observe(0, noFix), call(0), observe(1, sos(noFix), noFix)}, "0:call 1:emergency!"},
		{"twice", walk(nil, sos(noFix), sos(noFix), noFix, sos(noFix)), "1:emergency! 4:emergency!"},
		{"one ID in both sets", []step{
			configure(0, withEmergency(full(30, groupCall), groupCall)), observe(0, noFix), call(0), call(1),
			{2, func(e *Engine, now time.Time) { e.Observe(now, sos(noFix)); e.Signal(now, groupCall.Kind) }},
		}, "0:call 2:emergency+call!"},
		{"not configured", []step{observe(0, sos(noFix))}, ""},
		{"stopped", []step{configure(0, slow), configure(1, update()), observe(2, sos(noFix))}, ""},
		{"configured during it", []step{observe(0, sos(noFix)), configure(5, slow), configure(6, slow)}, "5:emergency!"},
	})
}
