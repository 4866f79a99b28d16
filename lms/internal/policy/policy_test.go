package policy

import (
	"testing"

	"github.com/mcxloc/mcxloc/internal/pattern"
	"github.com/mcxloc/mcxloc/sip"
)

func TestPermits(t *testing.T) {
	t.Parallel()
	rules := Policy{Rules: []Rule{
		{Who: []pattern.Pattern{"sip:desk@h"}, May: []Action{Request, History, CancelOthers}, Targets: []pattern.Pattern{"sip:a*@h"}},
		{Who: []pattern.Pattern{"sip:wall@h"}, May: []Action{Subscribe}, Targets: []pattern.Pattern{"sip:ben@h"}},
	}}
	desk := Party{IDs: []sip.Identity{"tel:1", "sip:desk@h"}}
	ana := func(sharesWith []pattern.Pattern) Party {
		return Party{IDs: []sip.Identity{"tel:2", "sip:ana@h"}, SharesWith: sharesWith}
	}
	nobody := []pattern.Pattern{}
	for name, c := range map[string]struct {
		policy    Policy
		requester Party
		action    Action
		target    Party
		want      bool
	}{
		"no rules":                  {Policy{}, desk, Request, ana(nil), false},
		"a rule on second IDs":      {rules, desk, Request, ana(nil), true},
		"another rule's action":     {rules, desk, Subscribe, ana(nil), false},
		"another rule's target":     {rules, desk, Request, Party{IDs: []sip.Identity{"sip:ben@h"}}, false},
		"shared":                    {rules, desk, Request, ana([]pattern.Pattern{"tel:1"}), true},
		"shared with others":        {rules, desk, Request, ana([]pattern.Pattern{"sip:wall@h"}), false},
		"history is not shared":     {rules, desk, History, ana(nobody), false},
		"a cancel discloses little": {rules, desk, CancelOthers, ana(nobody), true},
		"lab":                       {Policy{AllowAll: true}, desk, Subscribe, ana(nil), true},
		"lab, not shared":           {Policy{AllowAll: true}, desk, Subscribe, ana(nobody), false},
		"MC service server":         {Policy{}, Party{Server: true}, Subscribe, ana(nobody), true},
	} {
		if c.policy.Permits(&c.requester, c.action, &c.target) != c.want {
			t.Errorf("%s: want %t", name, c.want)
		}
	}
}
