package lms

import (
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// decision says which of the targets that a requester named it may act on. Unknown and forbidden ones are refused
// alike.
type decision struct {
	requester *party
	action    policy.Action
	allowed   []journal.Target
	refused   []xmlschema.URI
}

// authoriseNamed decides on a document's targets. A resource list cannot say what is a group, so the directory does.
func (s *Server) authoriseNamed(requester *party, action policy.Action, named xmlschema.Targets) *decision {
	d := &decision{requester: requester, action: action}
	rosters := set[sip.Identity]{}
	add := func(uri xmlschema.URI, label xmlschema.Label, said journal.Kind) {
		id, err := sip.ParseIdentity(string(uri))
		_, kind := s.directory.ownerOf(id)
		abroad := s.directory.partners[id.Domain()] != nil
		if abroad { // only its own system knows better
			kind = said
		}
		target := journal.Target{ID: id, Label: label, Kind: kind, Abroad: abroad}
		if uri != xmlschema.URI(id) {
			target.Spelled = uri
		}
		switch {
		case err != nil, said != journal.KindUser && said != kind, !s.allows(requester, action, target):
			d.refused = append(d.refused, uri)
		case !rosters[id]:
			d.allowed, rosters[id] = append(d.allowed, target), kind != journal.KindUser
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

// refuse takes back the permission for some targets.
func (d *decision) refuse(which func(journal.Target) bool) {
	d.allowed = slices.DeleteFunc(d.allowed, func(target journal.Target) bool {
		refused := which(target)
		if refused {
			d.refused = append(d.refused, target.Name())
		}
		return refused
	})
}

// allows decides on one target. A group or alias needs the right in its own name, and each member needs it too.
func (s *Server) allows(requester *party, action policy.Action, target journal.Target) bool {
	switch _, kind := s.directory.ownerOf(target.ID); {
	case target.Abroad != (s.directory.partners[target.ID.Domain()] != nil), !target.Abroad && kind != target.Kind:
		return false
	case target.HasRoster():
		return s.mayTarget(requester, action, target.ID)
	}
	return s.permittedUser(requester, action, target.ID) != nil
}

func (s *Server) mayTarget(requester *party, action policy.Action, roster sip.Identity) bool {
	return s.permits(requester, action, &party{Party: policy.Party{IDs: []sip.Identity{roster}}})
}

// permittedUser returns nil unless the identity is a user, or any target abroad, on whom the requester may act. What a
// partner asks is never passed on to another, or back, so no request can loop.
func (s *Server) permittedUser(requester *party, action policy.Action, id sip.Identity) *party {
	user := s.directory.find(s.targetOf(id))
	if user == nil || !user.isUser() || !s.permits(requester, action, user) {
		return nil
	}
	if requester.partner != nil && (user.partner != nil || !s.directory.speaksFor(id)) {
		return nil
	}
	return user
}

// permits is asked when a request arrives, and again when a location leaves.
func (s *Server) permits(requester *party, action policy.Action, target *party) bool {
	// A request that is still being answered may have come under another file, or from a log-on that has ended.
	if requester != nil && requester.logons != nil && s.logonsBy(requester, requester.identity).latest(journal.Logon.Proven) == nil {
		return false
	}
	if requester, target = s.directory.current(requester), s.directory.current(target); requester == nil || target == nil {
		return false
	}
	return action == actionCancel || s.policy.Permits(&requester.Party, action, &target.Party)
}

func namesOf(targets []journal.Target) []xmlschema.URI {
	names := make([]xmlschema.URI, len(targets))
	for i, target := range targets {
		names[i] = target.Name()
	}
	return names
}

func statuses(result xmlschema.Result, names []xmlschema.URI) []xmlschema.Status {
	list := make([]xmlschema.Status, len(names))
	for i, name := range names {
		list[i] = xmlschema.Status{Target: name, Result: result}
	}
	return list
}
