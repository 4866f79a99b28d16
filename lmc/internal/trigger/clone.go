package trigger

import (
	"slices"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// value is what clone copies. The engine shares no memory with its owner, who may hand a result to another goroutine.
type value interface {
	xmlschema.Requested | xmlschema.NotReporting | xmlschema.Area | xmlschema.Arc | xmlschema.Adaptive |
		xmlschema.AdaptiveRule | xmlschema.Point | xmlschema.Velocity | ~uint8 | ~int16
}

func clone[T value](p *T) *T {
	if p == nil {
		return nil
	}
	return new(*p)
}

func cloneConfiguration(original *xmlschema.Configuration) xmlschema.Configuration {
	c := *original
	c.NonEmergency, c.Emergency, c.NotReporting = clone(c.NonEmergency), clone(c.Emergency), clone(c.NotReporting)
	c.Triggers, c.EmergencyTriggers = cloneTriggers(c.Triggers), cloneTriggers(c.EmergencyTriggers)
	if c.NotReporting != nil {
		c.NotReporting.Triggers = cloneTriggers(c.NotReporting.Triggers)
	}
	return c
}

func cloneTriggers(original []xmlschema.Trigger) []xmlschema.Trigger {
	triggers := slices.Clone(original)
	for i := range triggers {
		t := &triggers[i]
		t.Area, t.Adaptive = clone(t.Area), clone(t.Adaptive)
		if a := t.Area; a != nil {
			a.Polygon, a.Arc = slices.Clone(a.Polygon), clone(a.Arc)
			a.InnerBorderWidth, a.OuterBorderWidth = clone(a.InnerBorderWidth), clone(a.OuterBorderWidth)
		}
		if t.Adaptive != nil {
			t.Adaptive.Inactive = clone(t.Adaptive.Inactive)
		}
	}
	return triggers
}
