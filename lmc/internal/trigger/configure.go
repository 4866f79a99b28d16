package trigger

import (
	"reflect"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/internal/reporting"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Configure takes a configuration (TS 23.280 10.9.2.1): Full replaces, Update merges, and one with no element stops
// triggered reporting (10.9.3.4). A trigger that stays the same keeps its state. Nil changes nothing.
func (e *Engine) Configure(now time.Time, c *xmlschema.Configuration) {
	if c == nil {
		return
	}
	e.advance(now)
	wasStopped := e.stopped()
	e.config = reporting.Apply(e.config, c)
	e.normalSet = e.watchAll(e.config.Triggers, e.normalSet)
	e.emergencySet = e.watchAll(e.config.EmergencyTriggers, e.emergencySet)
	if e.stopped() {
		e.waiting, e.urgent = nil, false
		return
	}
	e.forgetRemoved()
	if wasStopped {
		e.startReporting()
	}
	e.signal(xmlschema.TriggerConfigured)
}

// Configuration returns a copy of the configuration in force, as Full. It is nil before the first, and after one
// with no element.
func (e *Engine) Configuration() *xmlschema.Configuration {
	if e.config.Empty() {
		return nil
	}
	return new(reporting.Clone(&e.config))
}

// stopped reports whether all the elements that drive live reporting are absent (TS 23.280 10.9.2.1).
func (e *Engine) stopped() bool {
	live := e.config
	live.NotReporting = nil
	return live.Empty()
}

func (e *Engine) startReporting() {
	e.anchor, e.interRAT = e.location.Point, ""
	if e.emergency {
		e.announceEmergency()
	}
	if e.earlyLogOn {
		e.earlyLogOn = false
		e.signal(xmlschema.TriggerLogOn)
	}
}

// watchAll returns a watch for each trigger, taken from old where the trigger has not changed.
func (e *Engine) watchAll(triggers []xmlschema.Trigger, old []*watch) []*watch {
	var areas []*xmlschema.Area
	for _, t := range triggers {
		if t.Area != nil {
			areas = append(areas, t.Area)
		}
	}
	set := make([]*watch, len(triggers))
	for i, t := range triggers {
		same := slices.IndexFunc(old, func(w *watch) bool { return w.ID == t.ID && reflect.DeepEqual(w.Trigger, t) })
		if same >= 0 {
			set[i] = old[same]
			old = slices.Delete(old, same, same+1)
		} else {
			set[i] = &watch{Trigger: t}
			set[i].start(e.now, e.known)
		}
		set[i].areas = areas
	}
	return set
}
