package trigger

import (
	"slices"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// EmergencyID names the start of an emergency, which is reported without a configured trigger.
const EmergencyID xmlschema.TriggerID = "emergency"

// setEmergency switches between the two sets of triggers.
func (e *Engine) setEmergency(emergency bool) {
	switch {
	case emergency && !e.emergency:
		e.fireTimers()
		e.emergency = true
		for _, w := range e.emergencySet {
			w.start(e.now, e.known)
		}
		e.announceEmergency()
	case !emergency && e.emergency:
		e.emergency = false
		if len(e.emergencySet) > 0 {
			for _, w := range e.normalSet {
				w.skipTicks(e.now)
			}
		}
	}
}

func (e *Engine) announceEmergency() {
	if e.stopped() {
		return
	}
	e.urgent = true
	if start := (waiter{id: EmergencyID, firm: true}); !slices.Contains(e.waiting, start) {
		e.waiting = slices.Insert(e.waiting, 0, start)
	}
}
