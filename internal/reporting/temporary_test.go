package reporting

import (
	"reflect"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/xmlschema"
)

func periodicSet(ids ...xmlschema.TriggerID) (set []xmlschema.Trigger) {
	for _, id := range ids {
		set = append(set, xmlschema.Trigger{ID: id, Kind: xmlschema.TriggerPeriodic, Period: time.Minute})
	}
	return set
}

func TestOverlay(t *testing.T) {
	t.Parallel()
	type configuration = xmlschema.Configuration
	original := func() *configuration {
		return &configuration{
			NonEmergency: &xmlschema.Requested{Elements: xmlschema.ElementCoordinate, MinimumInterval: time.Minute},
			Triggers:     periodicSet("o"), EmergencyTriggers: periodicSet("e"),
			NotReporting: &xmlschema.NotReporting{Store: xmlschema.StoreAlways, Triggers: periodicSet("n")},
		}
	}
	for name, c := range map[string]struct {
		temporary configuration
		change    func(*configuration)
	}{
		"triggers replace": {configuration{Triggers: periodicSet("t")}, func(c *configuration) { c.Triggers = periodicSet("t") }},
		"an update joins": {
			configuration{Update: true, Triggers: periodicSet("t")}, func(c *configuration) { c.Triggers = periodicSet("o", "t") },
		},
		"an interval keeps the elements": {
			configuration{NonEmergency: &xmlschema.Requested{MinimumInterval: time.Second}},
			func(c *configuration) { c.NonEmergency.MinimumInterval = time.Second },
		},
		"handling keeps its triggers": {
			configuration{NotReporting: &xmlschema.NotReporting{Store: xmlschema.StoreNever}},
			func(c *configuration) { c.NotReporting.Store = xmlschema.StoreNever },
		},
		"an ID of another set": {
			configuration{Triggers: periodicSet("e")},
			func(c *configuration) { c.Triggers, c.EmergencyTriggers = periodicSet("e"), periodicSet("e~2") },
		},
	} {
		given, want, temporary := original(), original(), Clone(&c.temporary)
		c.change(want)
		if got := Overlay(given, &temporary); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
		if !reflect.DeepEqual(given, original()) || !reflect.DeepEqual(temporary, c.temporary) {
			t.Errorf("%s: an argument was changed", name)
		}
	}
}

func TestStatuses(t *testing.T) {
	t.Parallel()
	type changes = map[xmlschema.ParameterName]xmlschema.ParameterStatus
	const applied, restored = xmlschema.ParameterApplied, xmlschema.ParameterRestored
	triggers := &xmlschema.Configuration{Triggers: periodicSet("t")}
	interval := &xmlschema.Configuration{NonEmergency: &xmlschema.Requested{MinimumInterval: time.Second}}
	for name, c := range map[string]struct {
		before, now *xmlschema.Configuration
		expiresIn   time.Duration
		want        changes
	}{
		"first":              {nil, triggers, time.Hour, changes{ParameterTriggers: applied, ParameterExpiry: applied}},
		"second":             {triggers, interval, 0, changes{ParameterTriggers: restored, ParameterMinimumInterval: applied}},
		"empty":              {triggers, &xmlschema.Configuration{}, time.Hour, changes{ParameterTriggers: restored}},
		"nothing to restore": {nil, nil, 0, changes{}},
	} {
		list, got := Statuses(c.before, &xmlschema.TemporaryConfiguration{Configuration: c.now, ExpiresIn: c.expiresIn}), changes{}
		for _, p := range list {
			if p.Status != xmlschema.ParameterUnchanged {
				got[p.Name] = p.Status
			}
		}
		if len(list) != 8 || !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, list, c.want)
		}
	}
}

func TestEarlierExpiryCounts(t *testing.T) {
	t.Parallel()
	now := time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)
	soon, later := now.Add(time.Minute), now.Add(time.Hour)
	for _, c := range []struct {
		in       time.Duration
		at, want time.Time
	}{{}, {in: time.Minute, want: soon}, {0, later, later}, {time.Minute, later, soon}, {time.Hour, soon, soon}} {
		if got := Expiry(&xmlschema.TemporaryConfiguration{ExpiresIn: c.in, ExpiresAt: c.at}, now); !got.Equal(c.want) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
