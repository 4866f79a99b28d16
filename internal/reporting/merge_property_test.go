package reporting

import (
	"cmp"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// anyConfig draws from few IDs and values, so that they clash.
var anyConfig = rapid.Custom(func(t *rapid.T) *config {
	ids := rapid.SampledFrom([]xmlschema.TriggerID{"", "a", "b", "a~2", "PeriodicReport", xmlschema.TriggerID(strings.Repeat("€", 85))})
	set := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) xmlschema.Trigger {
		id, n := ids.Draw(t, "id"), rapid.Uint32Range(1, 3).Draw(t, "value")
		return rapid.SampledFrom(triggers{every(id, time.Duration(n)), moved(id, n), anyCell(id)}).Draw(t, "kind")
	}), 0, 3)
	requested := rapid.SampledFrom([]*xmlschema.Requested{nil, wants(xmlschema.ElementVelocity, 3), wants(xmlschema.ElementMBMSSAI, 7)})
	c := &config{
		Update: rapid.Bool().Draw(t, "update"), NonEmergency: requested.Draw(t, "usual"), Emergency: requested.Draw(t, "emergency"),
		Triggers: set.Draw(t, "triggers"), EmergencyTriggers: set.Draw(t, "emergency triggers"),
	}
	if rapid.Bool().Draw(t, "stores") {
		c.NotReporting = stores(xmlschema.StoreIOPS, set.Draw(t, "stored")...)
	}
	return c
})

func unnamed(set triggers) (bare triggers) {
	for _, trigger := range set {
		trigger.ID = ""
		bare = append(bare, trigger)
	}
	return bare
}

// orElse is what a client goes by: a special set, or else the usual one.
func orElse(special, usual triggers) triggers {
	if len(special) > 0 {
		return special
	}
	return usual
}

func TestNormaliseChangesOnlyTheIDs(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		c := anyConfig.Draw(t, "configuration")
		before, normal := Clone(c), Normalise(c)
		if _, err := xmlschema.Marshal(normal); err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(unnamed(normal.Triggers), unnamed(c.Triggers)) || !slices.Equal(unnamed(normal.EmergencyTriggers), unnamed(c.EmergencyTriggers)) {
			t.Fatalf("the criteria became %+v", normal)
		}
		if again := Normalise(normal); !reflect.DeepEqual(again, normal) || !reflect.DeepEqual(*c, before) {
			t.Fatalf("%+v became %+v, and then %+v", c, normal, again)
		}
	})
}

func TestMergeGivesEachLayerWhatItAsksFor(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		layers := rapid.SliceOfN(rapid.Map(anyConfig, Normalise), 1, 4).Draw(t, "layers")
		var before []config
		for _, layer := range layers {
			before = append(before, Clone(layer))
		}
		m := Merge(layers...)
		if _, err := xmlschema.Marshal(&m.Configuration); err != nil {
			t.Fatal(err)
		}
		for i, layer := range layers {
			if !reflect.DeepEqual(*layer, before[i]) {
				t.Fatalf("layer %d became %+v", i, layer)
			}
			m.serves(t, i, layer.Triggers, m.Triggers)
			m.serves(t, i, orElse(layer.EmergencyTriggers, layer.Triggers), orElse(m.EmergencyTriggers, m.Triggers))
			if layer.NotReporting != nil {
				m.serves(t, i, orElse(layer.NotReporting.Triggers, layer.Triggers), orElse(m.NotReporting.Triggers, m.Triggers))
			}
			covers(t, layer.NonEmergency, m.NonEmergency)
			covers(t, cmp.Or(layer.Emergency, layer.NonEmergency), cmp.Or(m.Emergency, m.NonEmergency))
		}
		for _, set := range []triggers{m.Triggers, m.EmergencyTriggers} {
			for _, trigger := range set {
				first := set[slices.IndexFunc(set, func(other xmlschema.Trigger) bool { return other.Kind == trigger.Kind })]
				if trigger.Period < first.Period || trigger.Distance < first.Distance {
					t.Fatalf("%+v comes before %+v", first, trigger)
				}
			}
		}
	})
}

// serves demands each of a layer's triggers in a merged set, under an ID that leads back to it.
func (m *Merged) serves(t *rapid.T, layer int, asked, merged triggers) {
	for _, want := range asked {
		if !slices.ContainsFunc(merged, func(got xmlschema.Trigger) bool {
			leadsBack := slices.Contains(m.Origins[got.ID], Origin{layer, want.ID})
			got.ID = want.ID
			return leadsBack && got == want
		}) {
			t.Fatalf("%+v of layer %d is not in %+v", want, layer, merged)
		}
	}
}

func covers(t *rapid.T, asked, merged *xmlschema.Requested) {
	if asked != nil && (merged == nil || asked.Elements&^merged.Elements != 0 || merged.MinimumInterval > asked.MinimumInterval) {
		t.Fatalf("%+v does not cover %+v", merged, asked)
	}
}
