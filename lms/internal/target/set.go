package target

import (
	"maps"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Set is the one place where targets become users: the live set of those whom they stand for, each checked
// against the policy and counted once. Requests, subscriptions and triggers each have one.
type Set struct {
	resolver  *Resolver
	requester *directory.Party
	action    policy.Action
	observer  Observer // may be nil
	passing   bool     // nothing stored has it, so no other node of a cluster knows of it

	allowed []journal.Target
	revoked []journal.Target // permitted when they were stored, and no longer
	groups  map[*membership]journal.Target
	members map[sip.Identity]*Member
	added   int
}

// Observer is told how a target set changes.
type Observer interface {
	// Track is called for each user who enters or leaves the set, from its making to its closing.
	Track(user *directory.Party, followed bool)
	// Changed tells who has joined or left a targeted group or alias.
	Changed(changes []Change)
	// Standing says that the members of a group or alias are in doubt, or no longer are.
	Standing(target journal.Target, result xmlschema.Result)
	// Dissolved says that a group's or alias's server refuses it.
	Dissolved(target journal.Target)
	// Ours reports whether this node acts for it.
	Ours() bool
}

// NewSet returns the set of a subscription or a standing trigger, which every node of a cluster makes alike.
func (s *Resolver) NewSet(requester *directory.Party, action policy.Action, targets []journal.Target, o Observer) *Set {
	return s.newSet(requester, action, targets, o, false)
}

// NewPassingSet returns a set that nothing stored has. The observer may be nil.
func (s *Resolver) NewPassingSet(requester *directory.Party, action policy.Action, targets []journal.Target, o Observer) *Set {
	return s.newSet(requester, action, targets, o, true)
}

func (s *Resolver) newSet(requester *directory.Party, action policy.Action, targets []journal.Target, o Observer, passing bool) *Set {
	set := &Set{
		resolver: s, requester: requester, action: action, observer: o, passing: passing,
		groups: map[*membership]journal.Target{}, members: map[sip.Identity]*Member{},
	}
	for _, target := range targets {
		if !s.Allows(requester, action, target) {
			set.revoked = append(set.revoked, target)
			continue
		}
		set.allowed = append(set.allowed, target)
		if !target.HasMembers() {
			set.admit(Via{target, target.ID})
			continue
		}
		g := s.groups.follow(target, set)
		set.groups[g] = target
		set.admitAll(target, slices.Sorted(maps.Keys(g.members)))
	}
	return set
}

// Close stops following. The members stay as they last were.
func (set *Set) Close() {
	for g := range set.groups {
		set.resolver.groups.unfollow(g, set)
	}
	if set.observer != nil {
		for _, m := range set.members {
			set.observer.Track(m.Party, false)
		}
	}
}

// membersChanged takes newcomers first, so that a user who only changes IDs is never out.
func (set *Set) membersChanged(g *membership, joined, left []sip.Identity) {
	target := set.groups[g]
	changes := set.admitAll(target, joined)
	for _, id := range left {
		if v := (Via{target, id}); set.dismiss(v) {
			changes = append(changes, Change{Via: v, Left: true})
		}
	}
	if len(changes) > 0 && set.observer != nil {
		set.observer.Changed(changes)
	}
}

// admitAll puts on record whom a group or alias has brought in. The requester is not told of those who were refused.
func (set *Set) admitAll(target journal.Target, ids []sip.Identity) (changes []Change) {
	audit := &journal.Audit{Requester: set.requester.ID(), Action: journal.Action(set.action), Via: xmlschema.URI(target.ID)}
	for _, id := range ids {
		if c, ok := set.admit(Via{target, id}); ok {
			changes = append(changes, c)
			audit.Allowed = append(audit.Allowed, xmlschema.URI(id))
		} else {
			audit.Refused = append(audit.Refused, xmlschema.URI(id))
		}
	}
	if len(ids) > 0 && (set.passing || set.observer.Ours()) {
		set.resolver.rt.Note(&journal.Record{Audit: audit})
	}
	return changes
}

func (set *Set) admit(v Via) (Change, bool) {
	user := set.resolver.permittedUser(set.requester, set.action, v.User)
	if user == nil {
		return Change{}, false
	}
	if m := set.members[user.ID()]; m != nil {
		set.members[user.ID()] = &Member{m.Party, append(slices.Clip(m.Via), v), m.rank}
		if m.Covers("") {
			return Change{Via: v}, true
		}
		return Change{Via: v, Newcomer: user}, true
	}
	set.added++
	set.members[user.ID()] = &Member{user, []Via{v}, set.added}
	if set.observer != nil {
		set.observer.Track(user, true)
	}
	return Change{Via: v, Newcomer: user}, true
}

func (set *Set) dismiss(v Via) bool {
	user := set.resolver.rules.Load().Find(set.resolver.registry.TargetOf(v.User))
	return user != nil && set.dismissFrom(user.ID(), v)
}

func (set *Set) dismissFrom(user sip.Identity, v Via) bool {
	m := set.members[user]
	if m == nil || !slices.Contains(m.Via, v) {
		return false
	}
	if rest := slices.DeleteFunc(slices.Clone(m.Via), func(other Via) bool { return other == v }); len(rest) > 0 {
		set.members[user] = &Member{m.Party, rest, m.rank}
		return true
	}
	delete(set.members, user)
	if set.observer != nil {
		set.observer.Track(m.Party, false)
	}
	return true
}

// Abandon is Close without a word to the observer.
func (set *Set) Abandon() {
	set.observer = nil
	set.Close()
}

// KeepGroups keeps the upstream subscriptions until release is called, for a set that is about to replace this one.
func (set *Set) KeepGroups() (release func()) {
	for g := range set.groups {
		g.kept = true
	}
	return func() {
		for g := range set.groups {
			g.kept = false
			set.resolver.groups.dropIfUnused(g)
		}
	}
}
