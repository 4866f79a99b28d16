package reporting

import (
	"reflect"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/internal/geo"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// How often a client reports while the server watches an area for it.
const (
	areaPeriod      = 30 * time.Second
	maxAreaDistance = 50 // metres
	minAreaDistance = 10
)

// Surplus is a trigger for which the schema has no room. It is written in anyExt, where others' clients pass over it,
// so the server has to tell when it fires.
type Surplus struct {
	xmlschema.Trigger
	// StandIn is the trigger in the schema's place that fires at least as often. An area of its own has none.
	StandIn xmlschema.Trigger
}

// Fitted is a configuration with which any client of a release serves every trigger that the release has.
type Fitted struct {
	xmlschema.Configuration
	Origins map[xmlschema.TriggerID][]Origin
	// Surplus and EmergencySurplus are those of Triggers and of EmergencyTriggers.
	Surplus, EmergencySurplus []Surplus
	// Lacking counts the triggers that are left out, since the release does not have them.
	Lacking int
}

// Fit adapts a configuration to the schema of a release. It shares no memory with its arguments.
func Fit(c *xmlschema.Configuration, origins map[xmlschema.TriggerID][]Origin, release xmlschema.Release) Fitted {
	f := Fitted{Origins: map[xmlschema.TriggerID][]Origin{}}
	f.Configuration, f.Lacking = within(c, release)
	for id, list := range origins {
		f.Origins[id] = slices.Clone(list)
	}
	if areas := surplusAreas(f.Triggers); len(areas) > 0 {
		f.Triggers = f.withAreaReports(f.Triggers, areas)
		askForCoordinates(f.NonEmergency, f.Emergency)
	}
	if areas := surplusAreas(f.EmergencyTriggers); len(areas) > 0 {
		f.EmergencyTriggers = f.withAreaReports(f.EmergencyTriggers, areas)
		askForCoordinates(f.NonEmergency, f.Emergency)
	}
	f.Surplus, f.EmergencySurplus = place(f.Triggers, f.Origins), place(f.EmergencyTriggers, f.Origins)
	return f
}

// within returns a copy without the triggers that a release does not have, and how many those are.
func within(original *xmlschema.Configuration, release xmlschema.Release) (c xmlschema.Configuration, lacking int) {
	c = Clone(original)
	sets := []*[]xmlschema.Trigger{&c.Triggers, &c.EmergencyTriggers}
	if c.NotReporting != nil {
		sets = append(sets, &c.NotReporting.Triggers)
	}
	for _, set := range sets {
		before := len(*set)
		*set = slices.DeleteFunc(*set, func(t xmlschema.Trigger) bool { return !release.Has(t.Kind) })
		lacking += before - len(*set)
	}
	return c, lacking
}

func askForCoordinates(lists ...*xmlschema.Requested) {
	for _, requested := range lists {
		if requested != nil && requested.Elements != 0 {
			requested.Elements |= xmlschema.ElementCoordinate
		}
	}
}

func sameCondition(a, b xmlschema.Trigger) bool {
	a.ID = b.ID
	return reflect.DeepEqual(a, b)
}

func firstOfKind(set []xmlschema.Trigger, kind xmlschema.TriggerKind) int {
	return slices.IndexFunc(set, func(t xmlschema.Trigger) bool { return t.Kind == kind })
}

// surplusAreas returns the areas that differ from the one which the schema has room for.
func surplusAreas(set []xmlschema.Trigger) (areas []*xmlschema.Area) {
	for _, t := range set {
		if t.Area != nil && !sameCondition(t, set[firstOfKind(set, t.Kind)]) {
			areas = append(areas, t.Area)
		}
	}
	return areas
}

// withAreaReports adds what the set lacks for the server to see a border being crossed: a report at once, one after a
// short way, and one in time from a device that has stopped just beyond the border.
func (f *Fitted) withAreaReports(set []xmlschema.Trigger, areas []*xmlschema.Area) []xmlschema.Trigger {
	distance := float64(maxAreaDistance)
	for _, area := range areas {
		distance = min(distance, widthOf(area)/4)
	}
	for _, wanted := range []xmlschema.Trigger{
		{ID: "area-start", Kind: xmlschema.TriggerConfigured},
		{ID: "area-period", Kind: xmlschema.TriggerPeriodic, Period: areaPeriod},
		{ID: "area-distance", Kind: xmlschema.TriggerDistance, Distance: uint32(max(distance, minAreaDistance))},
	} {
		suffices := func(t xmlschema.Trigger) bool {
			return t.Kind == wanted.Kind && t.Period <= wanted.Period && t.Distance <= wanted.Distance
		}
		if !slices.ContainsFunc(set, suffices) {
			wanted.ID = unused(wanted.ID, f.uses)
			set = append(set, wanted)
		}
	}
	return set
}

func (f *Fitted) uses(id xmlschema.TriggerID) bool {
	return idsOf(f.Triggers)[id] || idsOf(f.EmergencyTriggers)[id] || f.NotReporting != nil && idsOf(f.NotReporting.Triggers)[id]
}

// widthOf is the greatest distance across an area, in metres.
func widthOf(area *xmlschema.Area) (width float64) {
	if area.Arc != nil {
		return 2 * float64(area.Arc.Radius)
	}
	for i, a := range area.Polygon {
		for _, b := range area.Polygon[:i] {
			width = max(width, geo.Distance(a, b))
		}
	}
	return width
}

// place puts the strictest period and distance where the schema has room, and returns the triggers that have none. A
// stand-in's reports serve those for which it stands.
func place(set []xmlschema.Trigger, origins map[xmlschema.TriggerID][]Origin) (surplus []Surplus) {
	strictestFirst(set)
	for i, t := range set {
		first := firstOfKind(set, t.Kind)
		switch {
		case i == first:
		case t.Period > 0, t.Distance > 0, sameCondition(t, set[first]):
			surplus = append(surplus, Surplus{t, set[first]})
			for _, origin := range origins[t.ID] {
				if id := set[first].ID; !slices.Contains(origins[id], origin) {
					origins[id] = append(origins[id], origin)
				}
			}
		case t.Area != nil:
			surplus = append(surplus, Surplus{Trigger: t})
		}
	}
	return surplus
}

func strictestFirst(set []xmlschema.Trigger) {
	for _, kind := range []xmlschema.TriggerKind{xmlschema.TriggerPeriodic, xmlschema.TriggerDistance} {
		first := firstOfKind(set, kind)
		for i, t := range set {
			if t.Kind == kind && (t.Period < set[first].Period || t.Distance < set[first].Distance) {
				set[first], set[i] = t, set[first]
			}
		}
	}
}
