package trigger

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// maxTriggers bounds a set, which updates could otherwise grow for ever. The oldest triggers give way.
const maxTriggers = 1_000

// merge returns the configuration in force once c has arrived. It shares no memory with c.
func merge(old xmlschema.Configuration, c *xmlschema.Configuration) xmlschema.Configuration {
	next := cloneConfiguration(c)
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
