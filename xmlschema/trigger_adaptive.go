package xmlschema

import (
	"math"
	"strings"
	"time"
)

// Adaptive is a trigger that reports sooner when the user moves.
type Adaptive struct {
	AdaptiveRule
	Inactive *AdaptiveRule // replaces the rule in the radio state RRC_INACTIVE
}

// AdaptiveRule never reports sooner than MinPeriod. Once the user is farther than MinDistance from the last reported
// point, it waits PersistencePeriod and reports if they still are. Otherwise it reports when the three durations have
// passed.
type AdaptiveRule struct {
	MinPeriod         time.Duration
	MinDistance       uint32 // metres; 0 means that no distance is far enough
	PersistencePeriod time.Duration
	AdditionalTime    time.Duration // 0 means the default of 1 s
}

const inactivePrefix = "RRC_INACTIVE_"

func readAdaptive(n node) *Adaptive {
	a := &Adaptive{AdaptiveRule: readAdaptiveRule(n, "")}
	for part := range n.children() {
		if strings.HasPrefix(strings.ToUpper(part.name()), "RRC") {
			a.Inactive = new(readAdaptiveRule(n, inactivePrefix))
			break
		}
	}
	return a
}

func readAdaptiveRule(n node, prefix string) AdaptiveRule {
	part := func(name string) value { return n.findFirst(prefix+name, anywhere).content() }
	rule := AdaptiveRule{
		MinPeriod:         part("MinPeriod").seconds(),
		PersistencePeriod: part("PersistencePeriod").seconds(),
		AdditionalTime:    part("AdditionalTime").seconds(),
	}
	// On the wire, 0 means that any distance is far enough.
	if distance := part("MinDistance"); distance.present {
		rule.MinDistance = uint32(max(distance.integer(0, math.MaxUint32), 1))
	}
	return rule
}

func (a *Adaptive) write(w *writer, id TriggerID) {
	a.writeParts(w, "", id)
	if a.Inactive != nil {
		a.Inactive.writeParts(w, inactivePrefix, id)
	}
}

// writeParts derives a TriggerId for each part on which the schema demands one.
func (r AdaptiveRule) writeParts(w *writer, prefix string, id TriggerID) {
	part := func(name, text string, hasID bool) {
		// An inactive rule of all defaults still needs one part, or it would read as absent.
		if text == "0" && prefix+name != inactivePrefix+"MinPeriod" {
			return
		}
		w.element(prefix+name, func() {
			if hasID || prefix != "" {
				w.unboundedAttr("TriggerId", string(id)+"."+prefix+name)
			}
			w.text(text)
		})
	}
	part("MinPeriod", seconds(r.MinPeriod), true)
	part("MinDistance", decimal(r.MinDistance), false)
	part("PersistencePeriod", seconds(r.PersistencePeriod), true)
	part("AdditionalTime", seconds(r.AdditionalTime), false)
}

func (a *Adaptive) validate() error {
	const place = string(TriggerAdaptive)
	if a == nil {
		return missing(place, "the rule")
	}
	durations := []time.Duration{a.MinPeriod, a.PersistencePeriod, a.AdditionalTime}
	if r := a.Inactive; r != nil {
		durations = append(durations, r.MinPeriod, r.PersistencePeriod, r.AdditionalTime)
	}
	return each(durations, func(d time.Duration) error { return inSeconds(place, "a duration", d) })
}
