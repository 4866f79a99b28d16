package reporting

import (
	"fmt"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/xmlschema"
)

type (
	config   = xmlschema.Configuration
	triggers = []xmlschema.Trigger
	origins  = map[xmlschema.TriggerID][]Origin
)

func every(id xmlschema.TriggerID, seconds time.Duration) xmlschema.Trigger {
	return xmlschema.Trigger{ID: id, Kind: xmlschema.TriggerPeriodic, Period: seconds * time.Second}
}

func moved(id xmlschema.TriggerID, metres uint32) xmlschema.Trigger {
	return xmlschema.Trigger{ID: id, Kind: xmlschema.TriggerDistance, Distance: metres}
}

func anyCell(id xmlschema.TriggerID) xmlschema.Trigger {
	return xmlschema.Trigger{ID: id, Kind: xmlschema.TriggerAnyCell}
}

func wants(elements xmlschema.Elements, seconds time.Duration) *xmlschema.Requested {
	return &xmlschema.Requested{Elements: elements, MinimumInterval: seconds * time.Second}
}

func stores(when xmlschema.StoreWhen, set ...xmlschema.Trigger) *xmlschema.NotReporting {
	return &xmlschema.NotReporting{Store: when, Triggers: set}
}

func TestMerge(t *testing.T) {
	t.Parallel()
	const place, cell, speed = xmlschema.ElementCoordinate, xmlschema.ElementServingECGI, xmlschema.ElementVelocity
	for name, c := range map[string]struct {
		layers  []*config
		want    config
		origins origins
	}{
		"nothing": {[]*config{{}, {}}, config{}, origins{}},
		"elements join, and the least interval counts": {
			[]*config{{NonEmergency: wants(cell, 9)}, {NonEmergency: wants(speed, 4)}, {}},
			config{NonEmergency: wants(cell|speed, 4)}, origins{},
		},
		"the same trigger is shared": {
			[]*config{{Triggers: triggers{anyCell("c")}}, {Triggers: triggers{anyCell("c")}}},
			config{NonEmergency: wants(place, 0), Triggers: triggers{anyCell("c")}}, origins{"c": {{0, "c"}, {1, "c"}}},
		},
		"the strictest comes first, and stands in for the rest": {
			[]*config{{Triggers: triggers{every("t", 30), moved("m", 10)}}, {Triggers: triggers{moved("far", 99), every("t", 5)}}},
			config{NonEmergency: wants(place, 0), Triggers: triggers{every("t~2", 5), moved("m", 10), moved("far", 99), every("t", 30)}},
			origins{"t": {{0, "t"}}, "t~2": {{1, "t"}, {0, "t"}}, "m": {{0, "m"}, {1, "far"}}, "far": {{1, "far"}}},
		},
		"an emergency set silences nobody": {
			[]*config{{EmergencyTriggers: triggers{every("e", 5)}}, {NonEmergency: wants(cell, 9), Triggers: triggers{anyCell("c")}}},
			config{
				NonEmergency: wants(cell, 9), Emergency: wants(place|cell, 0),
				Triggers: triggers{anyCell("c")}, EmergencyTriggers: triggers{every("e", 5), anyCell("c~2")},
			},
			origins{"e": {{0, "e"}}, "c": {{1, "c"}}, "c~2": {{1, "c"}}},
		},
		"nor do emergency elements": {
			[]*config{{Emergency: wants(cell, 0)}, {NonEmergency: wants(speed, 9)}},
			config{NonEmergency: wants(speed, 9), Emergency: wants(cell|speed, 0)}, origins{},
		},
		"nor do criteria for storing": {
			[]*config{
				{NotReporting: stores(xmlschema.StoreIOPS, every("s", 5))},
				{NotReporting: stores(xmlschema.StoreOffNetwork), Triggers: triggers{anyCell("c")}},
			},
			config{
				NonEmergency: wants(place, 0), Triggers: triggers{anyCell("c")},
				NotReporting: stores(xmlschema.StoreAlways, every("s", 5), anyCell("c~2")),
			},
			origins{"s": {{0, "s"}}, "c": {{1, "c"}}, "c~2": {{1, "c"}}},
		},
		"a default that says nothing goes on storing": {
			[]*config{{}, {NotReporting: stores(xmlschema.StoreNever)}},
			config{NotReporting: stores(xmlschema.StoreAlways)}, origins{},
		},
		"and by its live criteria": {
			[]*config{{Triggers: triggers{anyCell("c")}}, {NotReporting: stores(xmlschema.StoreIOPS, every("s", 5))}},
			config{
				NonEmergency: wants(place, 0), Triggers: triggers{anyCell("c")},
				NotReporting: stores(xmlschema.StoreAlways, anyCell("c~2"), every("s", 5)),
			},
			origins{"s": {{1, "s"}}, "c": {{0, "c"}}, "c~2": {{0, "c"}}},
		},
		"a layer that says nothing accepts the default's never": {
			[]*config{{NotReporting: stores(xmlschema.StoreNever)}, {}},
			config{NotReporting: stores(xmlschema.StoreNever)}, origins{},
		},
		"never gives way": {
			[]*config{{NotReporting: stores(xmlschema.StoreIOPS)}, {NotReporting: stores(xmlschema.StoreNever)}},
			config{NotReporting: stores(xmlschema.StoreIOPS)}, origins{},
		},
	} {
		if got, want := Merge(c.layers...), (Merged{c.want, c.origins, 0}); !reflect.DeepEqual(got, want) {
			t.Errorf("%s:\ngot  %+v\nwant %+v", name, got, want)
		}
	}
}

func TestMergeLeavesOutTheLastAtItsBound(t *testing.T) {
	t.Parallel()
	var set triggers
	for i := range maxMerged + 2 {
		set = append(set, anyCell(xmlschema.TriggerID(fmt.Sprint(i))))
	}
	m := Merge(&config{Triggers: set[:10]}, &config{Triggers: set[10:]})
	if m.LeftOut != 2 || !slices.Equal(m.Triggers, set[:maxMerged]) {
		t.Errorf("%d triggers are kept and %d left out", len(m.Triggers), m.LeftOut)
	}
}

func TestNormalise(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ given, want config }{
		"Update": {config{Update: true, Triggers: triggers{anyCell("c")}}, config{Triggers: triggers{anyCell("c")}}},
		"no IDs": {
			config{Triggers: triggers{every("", 1), every("", 2)}},
			config{Triggers: triggers{every("PeriodicReport", 1), every("PeriodicReport-2", 2)}},
		},
		"one ID in every set": {
			config{Triggers: triggers{every("a", 1), every("a", 2)}, EmergencyTriggers: triggers{every("a", 3)}, NotReporting: stores(xmlschema.StoreIOPS, every("a", 4))},
			config{Triggers: triggers{every("a", 1), every("a~2", 2)}, EmergencyTriggers: triggers{every("a~3", 3)}, NotReporting: stores(xmlschema.StoreIOPS, every("a~4", 4))},
		},
	} {
		if got := Normalise(&c.given); !reflect.DeepEqual(*got, c.want) {
			t.Errorf("%s:\ngot  %+v\nwant %+v", name, *got, c.want)
		}
	}
}
