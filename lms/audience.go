package lms

import (
	"cmp"
	"maps"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// audience is the one place where targets become users: the live set of those whom they stand for, each checked
// against the policy and counted once. Requests, subscriptions and triggers each have one.
type audience struct {
	server    *Server
	requester *party
	action    policy.Action
	observer  observer // may be nil
	passing   bool     // nothing stored has it, so no other node of a cluster knows of it

	allowed []journal.Target
	revoked []journal.Target // permitted when they were stored, and no longer
	rosters map[*roster]journal.Target
	members map[sip.Identity]*member
	added   int
}

// observer is told how an audience changes.
type observer interface {
	// track is called for each user who enters or leaves the set, from its making to its closing.
	track(user *party, followed bool)
	changed(changes []change)
	standing(target journal.Target, result xmlschema.Result)
	// dissolved says that a group's or alias's server refuses it.
	dissolved(target journal.Target)
	// ours reports whether this node acts for it.
	ours() bool
}

// via is one reason why a user is in an audience.
type via struct {
	journal.Target
	user sip.Identity // the MC service ID by which the target names them
}

// name is how a status about the user names them.
func (v via) name() xmlschema.URI {
	if v.user == v.ID {
		return v.Name()
	}
	return xmlschema.URI(v.user)
}

// change is a user joining or leaving a targeted group or alias.
type change struct {
	via
	left     bool
	newcomer *party // set if the audience did not take in all of the user's devices before
}

// member is a user in an audience, or a group or alias of a partner. A change replaces it, so it can be read without the lock.
type member struct {
	*party
	as   []via
	rank int
}

// name is the MC service ID by which the requester knows the user.
func (m *member) name() xmlschema.URI { return xmlschema.URI(m.as[0].user) }

// covers reports whether the targets take in a device with this label.
func (m *member) covers(label xmlschema.Label) bool {
	return slices.ContainsFunc(m.as, func(v via) bool { return v.Label == "" || v.Label == label })
}

// aliases returns those by which the user is targeted, of which their device is told (tables 10.9.2.3-2, 10.9.2.17-1).
func (m *member) aliases() (aliases []xmlschema.URI) {
	for _, via := range m.as {
		if via.Kind == journal.KindAlias {
			aliases = append(aliases, xmlschema.URI(via.ID))
		}
	}
	return aliases
}

func (m *member) isNamed() bool {
	return slices.ContainsFunc(m.as, func(v via) bool { return v.Kind == journal.KindUser })
}

func (s *Server) newAudience(requester *party, action policy.Action, targets []journal.Target, o observer) *audience {
	_, isStream := o.(*stream)
	a := &audience{
		server: s, requester: requester, action: action, observer: o, passing: o == nil || isStream,
		rosters: map[*roster]journal.Target{}, members: map[sip.Identity]*member{},
	}
	for _, target := range targets {
		if !s.allows(requester, action, target) {
			a.revoked = append(a.revoked, target)
			continue
		}
		a.allowed = append(a.allowed, target)
		if !target.HasRoster() {
			a.admit(via{target, target.ID})
			continue
		}
		r := s.follow(target, a)
		a.rosters[r] = target
		a.admitAll(target, slices.Sorted(maps.Keys(r.members)))
	}
	return a
}

// close stops following. The members stay as they last were.
func (a *audience) close() {
	for r := range a.rosters {
		a.server.unfollow(r, a)
	}
	if a.observer != nil {
		for _, m := range a.members {
			a.observer.track(m.party, false)
		}
	}
}

// rosterChanged takes newcomers first, so that a user who only changes IDs is never out.
func (a *audience) rosterChanged(r *roster, joined, left []sip.Identity) {
	target := a.rosters[r]
	changes := a.admitAll(target, joined)
	for _, id := range left {
		if v := (via{target, id}); a.dismiss(v) {
			changes = append(changes, change{via: v, left: true})
		}
	}
	if len(changes) > 0 && a.observer != nil {
		a.observer.changed(changes)
	}
}

// admitAll puts on record whom a group or alias has brought in. The requester is not told of those who were refused.
func (a *audience) admitAll(target journal.Target, ids []sip.Identity) (changes []change) {
	audit := &journal.Audit{Requester: a.requester.id(), Action: journal.Action(a.action), Via: xmlschema.URI(target.ID)}
	for _, id := range ids {
		if c, ok := a.admit(via{target, id}); ok {
			changes, audit.Allowed = append(changes, c), append(audit.Allowed, xmlschema.URI(id))
		} else {
			audit.Refused = append(audit.Refused, xmlschema.URI(id))
		}
	}
	if len(ids) > 0 && (a.passing || a.observer.ours()) {
		a.server.note(&journal.Record{Audit: audit})
	}
	return changes
}

func (a *audience) admit(v via) (change, bool) {
	user := a.server.permittedUser(a.requester, a.action, v.user)
	if user == nil {
		return change{}, false
	}
	if m := a.members[user.id()]; m != nil {
		a.members[user.id()] = &member{m.party, append(slices.Clip(m.as), v), m.rank}
		if m.covers("") {
			return change{via: v}, true
		}
		return change{via: v, newcomer: user}, true
	}
	a.added++
	a.members[user.id()] = &member{user, []via{v}, a.added}
	if a.observer != nil {
		a.observer.track(user, true)
	}
	return change{via: v, newcomer: user}, true
}

func (a *audience) dismiss(v via) bool {
	user := a.server.directory.find(a.server.targetOf(v.user))
	return user != nil && a.dismissFrom(user.id(), v)
}

func (a *audience) dismissFrom(user sip.Identity, v via) bool {
	m := a.members[user]
	if m == nil || !slices.Contains(m.as, v) {
		return false
	}
	if rest := slices.DeleteFunc(slices.Clone(m.as), func(other via) bool { return other == v }); len(rest) > 0 {
		a.members[user] = &member{m.party, rest, m.rank}
		return true
	}
	delete(a.members, user)
	if a.observer != nil {
		a.observer.track(m.party, false)
	}
	return true
}

// ordered returns the members in the order in which they came.
func (a *audience) ordered() []*member {
	return slices.SortedFunc(maps.Values(a.members), func(x, y *member) int { return cmp.Compare(x.rank, y.rank) })
}

// memberFor returns nil unless the audience takes in the device, as of now.
func (a *audience) memberFor(g sighting) *member {
	m := a.members[g.fix.User]
	if g.abroad {
		m = a.memberAbroad(g.fix.User, g.fix.Report.Reporter)
	}
	if m != nil && m.covers(g.label()) {
		return m
	}
	return nil
}

// mayLeave is the check that a location passes as it leaves.
func (a *audience) mayLeave(g sighting) bool {
	m := a.memberFor(g)
	return m != nil && a.server.permits(a.requester, a.action, m.party)
}

// standingOf is "ok", or for a group or alias whose members are not known for sure, "pending".
func (a *audience) standingOf(target journal.Target) xmlschema.Result {
	if r := a.server.rosters[target.ID]; r != nil && target.HasRoster() {
		return r.result
	}
	return xmlschema.ResultOK
}
