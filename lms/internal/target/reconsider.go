package target

import (
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// Reconsider asks a new policy and directory about every target and member. The requester is nil if they no longer
// know it. Targets that are lost go to revoked, and the observer hears of the members who come and go.
func (set *Set) Reconsider(requester *directory.Party) {
	s := set.resolver
	if requester != nil {
		set.requester = requester
	}
	lost := core.Set[journal.Target]{}
	for _, target := range set.allowed {
		if !s.Allows(requester, set.action, target) {
			lost[target] = true
			set.revoked = append(set.revoked, target)
		}
	}
	set.allowed = slices.DeleteFunc(slices.Clone(set.allowed), func(t journal.Target) bool { return lost[t] })
	for g, target := range set.groups {
		if lost[target] {
			delete(set.groups, g)
			s.groups.unfollow(g, set)
		}
	}

	var changes []Change
	kept := core.Set[Via]{}
	for _, m := range set.Ordered() {
		for _, v := range m.Via {
			if user := s.permittedUser(requester, set.action, v.User); user != nil && user.ID() == m.ID() && !lost[v.Target] {
				kept[v] = true
				set.members[m.ID()] = &Member{user, set.members[m.ID()].Via, m.rank}
				continue
			}
			set.dismissFrom(m.ID(), v)
			if !lost[v.Target] {
				changes = append(changes, Change{Via: v, Left: true})
			}
		}
	}
	for _, target := range set.allowed {
		if v := (Via{target, target.ID}); !target.HasMembers() && !kept[v] {
			c, _ := set.admit(v)
			changes = append(changes, c)
		}
	}
	for g, target := range set.groups {
		var newcomers []sip.Identity
		for id := range g.members {
			if !kept[Via{target, id}] && s.permittedUser(requester, set.action, id) != nil {
				newcomers = append(newcomers, id)
			}
		}
		slices.Sort(newcomers)
		changes = append(changes, set.admitAll(target, newcomers)...)
	}
	if len(changes) > 0 && set.observer != nil {
		set.observer.Changed(changes)
	}
}

// TakeRevoked returns the revoked targets, and forgets them.
func (set *Set) TakeRevoked() (revoked []journal.Target) {
	revoked = set.revoked
	set.revoked = nil
	return revoked
}
