package reporting

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// maxTriggers bounds a set, which updates could otherwise grow for ever. The oldest triggers give way.
const maxTriggers = 1_000

// Apply returns the configuration in force once c has arrived, Full or Update. It shares no memory with c.
func Apply(old xmlschema.Configuration, c *xmlschema.Configuration) xmlschema.Configuration {
	next := Clone(c)
	next.Update = false
	nameTriggers(next.Triggers)
	nameTriggers(next.EmergencyTriggers)
	if next.NotReporting != nil {
		nameTriggers(next.NotReporting.Triggers)
	}
	if c.Update && !c.Empty() {
		next.NonEmergency = cmp.Or(next.NonEmergency, old.NonEmergency)
		next.Emergency = cmp.Or(next.Emergency, old.Emergency)
		next.NotReporting = cmp.Or(next.NotReporting, old.NotReporting)
		next.Triggers = mergeTriggers(old.Triggers, next.Triggers)
		next.EmergencyTriggers = mergeTriggers(old.EmergencyTriggers, next.EmergencyTriggers)
	}
	return next
}

// mergeTriggers puts each updated trigger in the place of an old one with its ID, or else at the end.
func mergeTriggers(old, update []xmlschema.Trigger) []xmlschema.Trigger {
	replaced := idsOf(update)
	var merged []xmlschema.Trigger
	for _, t := range old {
		if !replaced[t.ID] {
			merged = append(merged, t)
		} else if i := slices.IndexFunc(update, func(u xmlschema.Trigger) bool { return u.ID == t.ID }); i >= 0 {
			merged = append(merged, update[i])
			update = slices.Delete(update, i, i+1)
		}
	}
	merged = append(merged, update...)
	return merged[max(0, len(merged)-maxTriggers):]
}

// nameTriggers gives a trigger without an ID the name of its kind, numbered from the second on.
func nameTriggers(triggers []xmlschema.Trigger) {
	taken := idsOf(triggers)
	for i, t := range triggers {
		if t.ID != "" {
			continue
		}
		id := xmlschema.TriggerID(t.Kind)
		for n := 2; taken[id]; n++ {
			id = xmlschema.TriggerID(fmt.Sprintf("%s-%d", t.Kind, n))
		}
		triggers[i].ID, taken[id] = id, true
	}
}

func idsOf(triggers []xmlschema.Trigger) map[xmlschema.TriggerID]bool {
	ids := make(map[xmlschema.TriggerID]bool, len(triggers))
	for _, t := range triggers {
		ids[t.ID] = true
	}
	return ids
}

// Clone returns a configuration that shares no memory with the original.
func Clone(original *xmlschema.Configuration) xmlschema.Configuration {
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

func clone[T any](p *T) *T {
	if p == nil {
		return nil
	}
	return new(*p)
}
