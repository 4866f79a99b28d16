package trigger

import (
	"testing"

	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestConfigure(t *testing.T) {
	running := func(steps ...step) []step { return append(walk(triggers{every("a", 25)}, east(150)), steps...) }
	storing := func(update bool) *xmlschema.Configuration {
		return &xmlschema.Configuration{Update: update, NotReporting: &xmlschema.NotReporting{
			Store: xmlschema.StoreAlways, Triggers: triggers{every("stored", 1)},
		}}
	}
	fenced := func() *xmlschema.Configuration {
		return full(0, every("a", 25), xmlschema.Trigger{Kind: xmlschema.TriggerEnterArea, Area: strip(100, 200)},
			xmlschema.Trigger{ID: "got", Kind: xmlschema.TriggerConfigured})
	}
	play(t, []scenario{
		{"none", []step{observe(0, east(0)), observe(1, east(500)), signal(2, logOn.Kind)}, ""},
		{"Full replaces", running(configure(10, full(0, every("b", 30)))), "40:b"},
		{"Update adds", running(configure(10, update(every("b", 30)))), "25:a 40:b 50:a"},
		{"Update replaces by ID", running(configure(10, update(every("a", 30)))), "40:a"},
		{"empty Full stops", running(configure(30, &xmlschema.Configuration{})), "25:a"},
		{"empty Update stops", running(configure(30, update())), "25:a"},
		{"Update after a stop", running(configure(5, update()), configure(10, update(every("b", 30)))), "40:b"},
		{"not-reporting Update merges", running(configure(30, storing(true))), "25:a 50:a"},
		{"not-reporting Full stops", running(configure(30, storing(false)), observe(31, sos(noFix))), "25:a"},
		{"nil", running(configure(30, nil)), "25:a 50:a"},
		{"the same again", []step{
			configure(0, fenced()), observe(1, east(150)), configure(10, fenced()), observe(11, east(150)),
		}, "1:got+EnterSpecificAreaType 10:got 25:a 50:a"},
	})
}

func TestConfigurationSharesNoMemory(t *testing.T) {
	var e Engine
	given := full(5, xmlschema.Trigger{ID: "in", Kind: xmlschema.TriggerEnterArea, Area: strip(100, 200)})
	e.Configure(epoch, given)
	for _, c := range []*xmlschema.Configuration{given, e.Configuration()} {
		c.NonEmergency.MinimumInterval, c.Triggers[0].ID, c.Triggers[0].Area.Polygon[0] = 0, "other", xmlschema.Point{}
	}
	checkConfiguration(t, &e, full(5, enterYard))
}
