package trigger

import (
	"cmp"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// maxRepeats is the most trigger IDs, neighbouring cells or MBMS areas that xmlschema writes in one report.
const maxRepeats = 64

// Next returns when Poll next has a report, if there is no new input. That time may have passed.
func (e *Engine) Next() (time.Time, bool) {
	due, ok := e.nextTimer()
	if slices.ContainsFunc(e.waiting, e.holds) {
		due, ok = e.now, true
	}
	if !ok || !e.observed {
		return time.Time{}, false
	}
	return later(due, e.expiry()), true
}

// Poll returns the report that is due now (TS 23.280 10.9.3.1), which then counts as sent.
func (e *Engine) Poll(now time.Time) (Firing, bool) {
	e.advance(now)
	if due, ok := e.Next(); !ok || due.After(now) {
		return Firing{}, false
	}
	e.fireTimers()
	firing := e.firing(e.emergency || e.urgent)
	firing.Triggers, firing.Location.InterRAT = e.takeWaiting(), e.interRAT

	e.reported, e.reportedAt, e.interRAT = true, now, ""
	e.urgent = e.urgent && len(e.waiting) > 0
	e.anchor = cmp.Or(e.location.Point, e.anchor)
	for _, w := range e.allWatches() {
		w.restart(now, e.known)
	}
	return firing, true
}

// takeWaiting returns the IDs in the order of firing. Those that do not fit in one report wait for the next.
func (e *Engine) takeWaiting() []xmlschema.TriggerID {
	var ids []xmlschema.TriggerID
	var rest []waiter
	for _, w := range e.waiting {
		switch {
		case slices.Contains(ids, w.id):
		case len(ids) < maxRepeats:
			ids = append(ids, w.id)
		default:
			w.firm = true
			rest = append(rest, w)
		}
	}
	e.waiting = rest
	return ids
}

func (e *Engine) firing(emergency bool) Firing {
	elements := elementsOf(e.config.NonEmergency)
	if emergency {
		elements = cmp.Or(elementsOf(e.config.Emergency), elements)
	}
	return Firing{Emergency: emergency, Location: pick(&e.location, cmp.Or(elements, allElements))}
}

func elementsOf(r *xmlschema.Requested) xmlschema.Elements {
	if r == nil {
		return 0
	}
	return r.Elements
}
