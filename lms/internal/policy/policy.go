// Package policy is the server's one authorisation point. What no rule allows is refused.
package policy

import (
	"errors"
	"fmt"
	"slices"

	"github.com/mcxloc/mcxloc/internal/pattern"
	"github.com/mcxloc/mcxloc/sip"
)

// Action is something that a requester can be allowed to do to a target.
type Action string

// The actions.
const (
	Request      Action = "request"
	Subscribe    Action = "subscribe"
	Configure    Action = "configure"
	History      Action = "history"
	CancelOthers Action = "cancel-others"
	Override     Action = "override"
)

var actions = []Action{Request, Subscribe, Configure, History, CancelOthers, Override}

// UnmarshalText reads an action's name.
func (a *Action) UnmarshalText(text []byte) error {
	*a = Action(text)
	if !slices.Contains(actions, *a) {
		return fmt.Errorf("unknown action %q; use one of %v", text, actions)
	}
	return nil
}

// discloses reports whether the action gives the requester the target's location.
func (a Action) discloses() bool { return a == Request || a == Subscribe || a == History }

// Rule lets some users do some things to some targets.
type Rule struct {
	Who     []pattern.Pattern `yaml:"who"`
	May     []Action          `yaml:"may"`
	Targets []pattern.Pattern `yaml:"targets"`
}

// Validate refuses a rule that could never apply.
func (r *Rule) Validate() error {
	if len(r.Who) == 0 || len(r.May) == 0 || len(r.Targets) == 0 {
		return errors.New("a rule needs who, may and targets")
	}
	return nil
}

// Party is a requester or a target.
type Party struct {
	IDs        []sip.Identity    // a rule that matches one of them applies to the party
	Server     bool              // an MC service server
	SharesWith []pattern.Pattern // nil leaves it to the rules; empty is nobody
	Grant      *Rule             // for a partner system and its users: what that system may do here, in place of the rules
}

// Policy decides who may do what.
type Policy struct {
	Rules    []Rule
	AllowAll bool // in place of the rules; sharing lists still count
}

// Permits makes the two checks of TS 23.280 10.9.3.6.2: the requester may ask, and the target shares with them. An MC
// service server is trusted (10.9.3.5 NOTE 2).
func (p *Policy) Permits(requester *Party, action Action, target *Party) bool {
	if requester.Server {
		return true
	}
	if action.discloses() && target.SharesWith != nil && !pattern.MatchAny(target.SharesWith, requester.IDs...) {
		return false
	}
	if grant := requester.Grant; grant != nil {
		return slices.Contains(grant.May, action) && pattern.MatchAny(grant.Targets, target.IDs...)
	}
	return p.AllowAll || slices.ContainsFunc(p.Rules, func(r Rule) bool {
		return slices.Contains(r.May, action) && pattern.MatchAny(r.Who, requester.IDs...) && pattern.MatchAny(r.Targets, target.IDs...)
	})
}
