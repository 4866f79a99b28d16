package reporting

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// maxMerged bounds each of the three sets, so that together they fit one document.
const maxMerged = 300

// Origin is a trigger as one of the merged configurations has it.
type Origin struct {
	Layer int
	ID    xmlschema.TriggerID
}

// Merged is one configuration that gives each of several at least what it asks for.
type Merged struct {
	xmlschema.Configuration
	// Origins says whose triggers a report with a given TriggerId serves.
	Origins map[xmlschema.TriggerID][]Origin
	// LeftOut counts the triggers of the last layers that found no room.
	LeftOut int
}

// Merge joins the elements, takes the least minimum interval, and keeps every trigger. A TriggerId that an earlier
// layer uses for something else gets a suffix.
func Merge(layers ...*xmlschema.Configuration) Merged {
	m := Merged{Origins: map[xmlschema.TriggerID][]Origin{}}
	hasEmergency := slices.ContainsFunc(layers, func(c *xmlschema.Configuration) bool { return len(c.EmergencyTriggers) > 0 })
	emergencyDiffers := hasEmergency || slices.ContainsFunc(layers, func(c *xmlschema.Configuration) bool { return c.Emergency != nil })
	storingDiffers := slices.ContainsFunc(layers, func(c *xmlschema.Configuration) bool {
		return c.NotReporting != nil && len(c.NotReporting.Triggers) > 0
	})
	unsaid := unsaidHandling(layers)
	for i, layer := range layers {
		if layer.NonEmergency != nil || len(layer.Triggers) > 0 {
			m.NonEmergency = joinRequested(m.NonEmergency, layer.NonEmergency)
		}
		m.add(&m.Triggers, i, layer.Triggers)
	}
	for i, layer := range layers {
		if emergencyDiffers && !layer.Empty() {
			m.Emergency = joinRequested(m.Emergency, cmp.Or(layer.Emergency, layer.NonEmergency))
			m.Emergency.MinimumInterval = 0
		}
		// An emergency set replaces the other, so one layer's must not silence the rest.
		if len(layer.EmergencyTriggers) == 0 && hasEmergency {
			m.add(&m.EmergencyTriggers, i, layer.Triggers)
		}
		m.add(&m.EmergencyTriggers, i, layer.EmergencyTriggers)
		h := cmp.Or(layer.NotReporting, unsaid)
		m.addNotReporting(i, h)
		// Likewise for a layer that stores by its live criteria.
		if storingDiffers && h != nil && h.Store != xmlschema.StoreNever && len(h.Triggers) == 0 {
			m.add(&m.NotReporting.Triggers, i, layer.Triggers)
		}
	}
	place(m.Triggers, m.Origins)
	place(m.EmergencyTriggers, m.Origins)
	return m
}

// joinRequested takes a layer that names no element as wanting the coordinates, at any rate.
func joinRequested(merged, layer *xmlschema.Requested) *xmlschema.Requested {
	joined := xmlschema.Requested{Elements: xmlschema.ElementCoordinate}
	if layer != nil {
		joined = xmlschema.Requested{Elements: cmp.Or(layer.Elements, joined.Elements), MinimumInterval: layer.MinimumInterval}
	}
	if merged != nil {
		joined.Elements |= merged.Elements
		joined.MinimumInterval = min(joined.MinimumInterval, merged.MinimumInterval)
	}
	return &joined
}

// unsaidHandling is what a layer without a not-reporting handling adds. A client with none always stores, and a later
// layer must not switch that off. Where the first layer has one, the silent layers accept it.
func unsaidHandling(layers []*xmlschema.Configuration) *xmlschema.NotReporting {
	if slices.IndexFunc(layers, func(c *xmlschema.Configuration) bool { return c.NotReporting != nil }) > 0 {
		return &xmlschema.NotReporting{Store: xmlschema.StoreAlways}
	}
	return nil
}

func (m *Merged) addNotReporting(layer int, handling *xmlschema.NotReporting) {
	if handling == nil {
		return
	}
	if m.NotReporting == nil {
		m.NotReporting = &xmlschema.NotReporting{Store: xmlschema.StoreNever}
	}
	if store := &m.NotReporting.Store; *store == xmlschema.StoreNever {
		*store = handling.Store
	} else if handling.Store != xmlschema.StoreNever && handling.Store != *store {
		*store = xmlschema.StoreAlways
	}
	m.add(&m.NotReporting.Triggers, layer, handling.Triggers)
}

func (m *Merged) add(set *[]xmlschema.Trigger, layer int, triggers []xmlschema.Trigger) {
	for _, t := range triggers {
		origin := Origin{layer, t.ID}
		if !slices.ContainsFunc(*set, func(other xmlschema.Trigger) bool { return reflect.DeepEqual(t, other) }) {
			if len(*set) == maxMerged {
				m.LeftOut++
				continue
			}
			t.ID = unused(t.ID, func(id xmlschema.TriggerID) bool { return m.Origins[id] != nil })
			*set = append(*set, t)
		}
		m.Origins[t.ID] = append(m.Origins[t.ID], origin)
	}
}

// Normalise returns a peer's configuration as Full, with a TriggerId of its own on every trigger, so that it can be
// written.
func Normalise(c *xmlschema.Configuration) *xmlschema.Configuration {
	normal := Apply(xmlschema.Configuration{}, c)
	sets := [][]xmlschema.Trigger{normal.Triggers, normal.EmergencyTriggers}
	if normal.NotReporting != nil {
		sets = append(sets, normal.NotReporting.Triggers)
	}
	taken := map[xmlschema.TriggerID]bool{}
	for _, set := range sets {
		for i := range set {
			set[i].ID = unused(set[i].ID, func(id xmlschema.TriggerID) bool { return taken[id] })
			taken[set[i].ID] = true
		}
	}
	return &normal
}

func unused(wanted xmlschema.TriggerID, taken func(xmlschema.TriggerID) bool) xmlschema.TriggerID {
	id := wanted
	for n := 2; taken(id); n++ {
		id = xmlschema.TriggerID(fmt.Sprintf("%.100s~%d", wanted, n)) // cut, to leave room within an ID's limit
	}
	return id
}
