package lms

import (
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// member is a user whom some targets stand for.
type member struct {
	*party
	as []journal.Target
}

// name is the MC service ID by which the requester knows the user.
func (m *member) name() xmlschema.URI { return xmlschema.URI(m.as[0].ID) }

// covers reports whether the targets take in a device with this label.
func (m *member) covers(label xmlschema.Label) bool {
	return slices.ContainsFunc(m.as, func(t journal.Target) bool { return t.Label == "" || t.Label == label })
}

// resolution is what some targets mean for one requester and action.
type resolution struct {
	allowed []journal.Target
	refused []xmlschema.URI
	members []*member // each user once, in the order named
}

// targetsIn reads a document's targets. Those that cannot name a user come back apart.
func targetsIn(named xmlschema.Targets) (targets []journal.Target, unusable []xmlschema.URI) {
	for _, user := range named.Users {
		id, err := sip.ParseIdentity(string(user.ID))
		if err != nil {
			unusable = append(unusable, user.ID)
			continue
		}
		target := journal.Target{ID: id, Label: user.Label}
		if user.ID != xmlschema.URI(id) {
			target.Spelled = user.ID
		}
		targets = append(targets, target)
	}
	return targets, slices.Concat(unusable, named.Groups, named.Aliases)
}

// resolveNamed is resolve for the targets of a document.
func (s *Server) resolveNamed(requester *party, action policy.Action, named xmlschema.Targets) resolution {
	targets, unusable := targetsIn(named)
	r := s.resolve(requester, action, targets)
	r.refused = append(r.refused, unusable...)
	return r
}

// resolve is the one place where targets become users. Unknown and forbidden targets are refused alike.
func (s *Server) resolve(requester *party, action policy.Action, targets []journal.Target) resolution {
	var r resolution
	members := make(map[sip.Identity]*member, len(targets))
	for _, target := range targets {
		user := s.directory.find(target.ID)
		if user == nil || user.Server || !s.permits(requester, action, user) {
			r.refused = append(r.refused, target.Name())
			continue
		}
		r.allowed = append(r.allowed, target)
		m := members[user.id()]
		if m == nil {
			m = &member{party: user}
			members[user.id()], r.members = m, append(r.members, m)
		}
		m.as = append(m.as, target)
	}
	return r
}

// permits is asked when a request arrives, and again when a location leaves.
func (s *Server) permits(requester *party, action policy.Action, target *party) bool {
	if requester == nil {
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
