package trigger

import (
	"fmt"
	"reflect"
	"testing"

	"github.com/mcxloc/mcxloc/xmlschema"
)

func checkConfiguration(t *testing.T, e *Engine, want *xmlschema.Configuration) {
	t.Helper()
	if got := e.Configuration(); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestMerge(t *testing.T) {
	type configs = []*xmlschema.Configuration
	cells := &xmlschema.Requested{Elements: xmlschema.ElementServingECGI}
	place := &xmlschema.Requested{Elements: xmlschema.ElementCoordinate}
	store := &xmlschema.NotReporting{Store: xmlschema.StoreIOPS, Triggers: triggers{moved}}
	tests := []struct {
		name string
		sent configs
		want *xmlschema.Configuration
	}{
		{"none", nil, nil},
		{"stopped", configs{full(5, moved), {NotReporting: store, Update: true}, update()}, nil},
		{"Update first", configs{update(moved)}, &xmlschema.Configuration{Triggers: triggers{moved}}},
		{
			"elements",
			configs{{NonEmergency: cells, Emergency: cells, NotReporting: store}, {Update: true, Emergency: place}},
			&xmlschema.Configuration{NonEmergency: cells, Emergency: place, NotReporting: store},
		},
		{
			"each set on its own",
			configs{withEmergency(full(5, every("a", 1), moved), every("a", 2)), withEmergency(update(anyCell, every("a", 3)), logOn)},
			withEmergency(full(5, every("a", 3), moved, anyCell), every("a", 2), logOn),
		},
		{
			"no IDs", configs{full(5, every("", 1), every("", 2)), update(every("", 3))},
			full(5, every("PeriodicReport", 3), every("PeriodicReport-2", 2)),
		},
		{
			"the kind's name is taken", configs{full(5, every("", 1), every("PeriodicReport", 2))},
			full(5, every("PeriodicReport-2", 1), every("PeriodicReport", 2)),
		},
		{"an ID used twice", configs{full(5, every("a", 1), every("a", 2)), update(every("a", 3))}, full(5, every("a", 3))},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			var e Engine
			for _, c := range test.sent {
				e.Configure(epoch, c)
			}
			checkConfiguration(t, &e, test.want)
		})
	}
}

func numberedTicks(n int) triggers {
	set := make(triggers, n)
	for i := range set {
		set[i] = every(xmlschema.TriggerID(fmt.Sprint(i)), 100)
	}
	return set
}

func TestOldestTriggerGivesWayAtTheBound(t *testing.T) {
	var e Engine
	set := numberedTicks(1001)
	e.Configure(epoch, full(5, set[:1000]...))
	e.Configure(epoch, update(set[1000]))
	checkConfiguration(t, &e, full(5, set[1:]...))
}
