package trigger

import (
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/xmlschema"
)

var patrol = xmlschema.AdaptiveRule{
	MinPeriod: 10 * time.Second, MinDistance: 100, PersistencePeriod: 5 * time.Second, AdditionalTime: 25 * time.Second,
}

func adaptive(rule xmlschema.AdaptiveRule, inactive *xmlschema.AdaptiveRule) xmlschema.Trigger {
	return xmlschema.Trigger{
		ID: "a", Kind: xmlschema.TriggerAdaptive, Adaptive: &xmlschema.Adaptive{AdaptiveRule: rule, Inactive: inactive},
	}
}

func TestAdaptive(t *testing.T) {
	from := func(trigger xmlschema.Trigger, steps ...step) []step {
		return append([]step{configure(0, full(0, trigger, groupCall)), observe(0, east(0))}, steps...)
	}
	plain, slow := adaptive(patrol, nil), xmlschema.AdaptiveRule{MinPeriod: 54 * time.Second}
	idle := track.Point{Position: east(200).Position, Radio: track.Radio{Inactive: true}}
	play(t, []scenario{
		{"near", from(plain, observe(20, east(90))), "40:a"},
		{"far", from(plain, observe(12, east(110)), observe(14, east(150))), "17:a 57:a"},
		{"far before the least period", from(plain, observe(1, east(110))), "10:a 50:a"},
		{"far just before the longest wait ends", from(plain, observe(38, east(110))), "40:a"},
		{"back in time", from(plain, observe(12, east(110)), observe(16, east(0))), "40:a"},
		{"back and far again", from(plain, observe(12, east(110)), observe(13, east(0)), observe(15, east(110))), "17:a 57:a"},
		{"far again later", from(plain, observe(12, east(110)), observe(13, east(0)), observe(25, east(110))), "30:a"},
		{"no fix", from(plain, observe(12, noFix)), "40:a"},
		{"any report restarts it", from(plain, signal(15, groupCall.Kind)), "15:call 55:a"},
		{"defaults", from(adaptive(slow, nil), observe(1, east(5000))), "55:a"},
		{"inactive", from(adaptive(patrol, &slow), observe(1, idle)), "55:a"},
		{"active again", from(adaptive(patrol, &slow), observe(1, idle), observe(20, east(200))), "25:a"},
		{"inactive without a rule", from(plain, observe(1, idle)), "10:a 50:a"},
		{"no rule at all", from(xmlschema.Trigger{Kind: xmlschema.TriggerAdaptive}, observe(1, east(500))), ""},
	})
}
