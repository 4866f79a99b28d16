// Package target turns users, groups and aliases into a live set of users, asks the policy about each, and decides what
// a receiver may see of a fix.
package target

import (
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/lms/internal/registrar"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Resolver decides on targets, and makes the sets that they stand for.
type Resolver struct {
	rt       *core.Runtime
	rules    *directory.InForce
	registry *registrar.Registry
	groups   *Memberships
}

// NewResolver returns a Resolver.
func NewResolver(
	rt *core.Runtime, rules *directory.InForce, registry *registrar.Registry, groups *Memberships,
) *Resolver {
	return &Resolver{rt: rt, rules: rules, registry: registry, groups: groups}
}

// Decision says which of the targets that a requester named it may act on. Unknown and forbidden ones are refused
// alike.
type Decision struct {
	Requester *directory.Party
	Action    policy.Action
	Allowed   []journal.Target
	Refused   []xmlschema.URI
}

// Decide decides on a document's targets. A resource list cannot say what is a group, so the directory does.
func (s *Resolver) Decide(requester *directory.Party, action policy.Action, named xmlschema.Targets) *Decision {
	d := &Decision{Requester: requester, Action: action}
	groups := core.Set[sip.Identity]{}
	add := func(uri xmlschema.URI, label xmlschema.Label, said journal.Kind) {
		id, err := sip.ParseIdentity(string(uri))
		_, kind := s.rules.Load().OwnerOf(id)
		atPartner := s.rules.Load().PartnerOf(id) != nil
		if atPartner { // only its own system knows better
			kind = said
		}
		target := journal.Target{ID: id, Label: label, Kind: kind, AtPartner: atPartner}
		if uri != xmlschema.URI(id) {
			target.Spelled = uri
		}
		switch {
		case err != nil, said != journal.KindUser && said != kind, !s.Allows(requester, action, target):
			d.Refused = append(d.Refused, uri)
		case !groups[id]:
			d.Allowed = append(d.Allowed, target)
			groups[id] = kind != journal.KindUser
		}
	}
	for _, user := range named.Users {
		add(user.ID, user.Label, journal.KindUser)
	}
	for _, group := range named.Groups {
		add(group, "", journal.KindGroup)
	}
	for _, alias := range named.Aliases {
		add(alias, "", journal.KindAlias)
	}
	return d
}

// Refuse takes back the permission for some targets.
func (d *Decision) Refuse(which func(journal.Target) bool) {
	d.Allowed = slices.DeleteFunc(d.Allowed, func(target journal.Target) bool {
		refused := which(target)
		if refused {
			d.Refused = append(d.Refused, target.Name())
		}
		return refused
	})
}

// Allows decides on one target. A group or alias needs the right in its own name, and each member needs it too.
func (s *Resolver) Allows(requester *directory.Party, action policy.Action, target journal.Target) bool {
	switch _, kind := s.rules.Load().OwnerOf(target.ID); {
	case target.AtPartner != (s.rules.Load().PartnerOf(target.ID) != nil), !target.AtPartner && kind != target.Kind:
		return false
	case target.HasMembers():
		return s.mayTarget(requester, action, target.ID)
	}
	return s.permittedUser(requester, action, target.ID) != nil
}

func (s *Resolver) mayTarget(requester *directory.Party, action policy.Action, group sip.Identity) bool {
	return s.Permits(requester, action, &directory.Party{Party: policy.Party{IDs: []sip.Identity{group}}})
}

// permittedUser returns nil unless the identity is a user, or any target at a partner, on whom the requester may act.
// What a partner asks is never passed on to another, or back, so no request can loop.
func (s *Resolver) permittedUser(requester *directory.Party, action policy.Action, id sip.Identity) *directory.Party {
	user := s.rules.Load().Find(s.registry.TargetOf(id))
	if user == nil || !user.IsUser() || !s.Permits(requester, action, user) {
		return nil
	}
	if requester.Partner != nil && (user.Partner != nil || !s.rules.Load().SpeaksFor(id)) {
		return nil
	}
	return user
}

// Permits is asked when a request arrives, and again when a location leaves.
func (s *Resolver) Permits(requester *directory.Party, action policy.Action, target *directory.Party) bool {
	// A request that is still being answered may have come under another file, or from a log-on that has ended.
	if requester != nil && requester.Logons != nil && s.registry.LogonsBy(requester, requester.Identity).Latest(journal.Logon.Proven) == nil {
		return false
	}
	requester = s.rules.Load().Current(requester)
	target = s.rules.Load().Current(target)
	if requester == nil || target == nil {
		return false
	}
	return action == ActionCancel || s.rules.Load().Policy.Permits(&requester.Party, action, &target.Party)
}

// NamesOf returns targets as the requester wrote them.
func NamesOf(targets []journal.Target) []xmlschema.URI {
	names := make([]xmlschema.URI, len(targets))
	for i, target := range targets {
		names[i] = target.Name()
	}
	return names
}

// Statuses gives each name the same result.
func Statuses(result xmlschema.Result, names []xmlschema.URI) []xmlschema.Status {
	list := make([]xmlschema.Status, len(names))
	for i, name := range names {
		list[i] = xmlschema.Status{Target: name, Result: result}
	}
	return list
}

// ActionCancel is ending one's own subscription, which needs no right.
const ActionCancel policy.Action = "cancel"

// Audit returns the decision as an audit entry.
func (d *Decision) Audit() *journal.Audit {
	return &journal.Audit{
		Requester: d.Requester.ID(), Action: journal.Action(d.Action), Allowed: NamesOf(d.Allowed), Refused: d.Refused,
	}
}

// CancelKeys returns the targets whose cancellation drops this one: itself under any of the user's IDs, and the whole
// user.
func (s *Resolver) CancelKeys(target journal.Target) [2]journal.Target {
	id := s.rules.Load().HomeOf(target.ID)
	return [2]journal.Target{{ID: id, Label: target.Label}, {ID: id}}
}
