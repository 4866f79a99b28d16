package trigger

import (
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Engine evaluates one client's triggers. The zero value has no configuration and reports nothing. It is not safe
// for concurrent use.
type Engine struct {
	config       xmlschema.Configuration
	normalSet    []*watch
	emergencySet []*watch

	observed  bool
	location  xmlschema.Location // all that the newest point holds
	emergency bool
	inactive  bool
	known     facts              // the last known value of each
	anchor    *xmlschema.Point   // whence distances are measured
	interRAT  xmlschema.InterRAT // the change since the last report

	now        time.Time // of the newest input
	earlyLogOn bool      // signalled while there was no configuration to judge it by
	waiting    []waiter
	urgent     bool // something that waits fired in an emergency
	reported   bool
	reportedAt time.Time
}

// Firing is a report that is to be sent.
type Firing struct {
	Triggers  []xmlschema.TriggerID // none in an on-demand answer
	Emergency bool
	Location  xmlschema.Location
}

// Observe takes the device's new state.
func (e *Engine) Observe(now time.Time, p track.Point) {
	e.advance(now)
	e.setEmergency(p.Emergency)
	e.observed, e.location, e.inactive = true, locationOf(p), p.Radio.Inactive

	seen := factsOf(&e.location, p.Radio)
	before := e.known
	e.known = seen.orElse(before)
	if ratChanged(before, seen) {
		e.interRAT = interRATs[[2]access{before.access, seen.access}]
	}
	if e.anchor == nil {
		e.anchor = seen.position
	}
	for _, w := range e.active() {
		if w.observe(now, before, seen, e.anchor, e.inactive) {
			e.fire(w)
		}
	}
	e.signal(eventKinds[p.Event])
}

// active returns the triggers that apply now.
func (e *Engine) active() []*watch {
	if e.emergency && len(e.emergencySet) > 0 {
		return e.emergencySet
	}
	return e.normalSet
}

func (e *Engine) allWatches() []*watch { return slices.Concat(e.normalSet, e.emergencySet) }
