package lms

import (
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// reconsider asks a new policy and directory about every target and member. The requester is nil if they no longer
// know it. Targets that are lost go to revoked, and the observer hears of the members who come and go.
func (a *audience) reconsider(requester *party) {
	s := a.server
	if requester != nil {
		a.requester = requester
	}
	lost := set[journal.Target]{}
	for _, target := range a.allowed {
		if !s.allows(requester, a.action, target) {
			lost[target], a.revoked = true, append(a.revoked, target)
		}
	}
	a.allowed = slices.DeleteFunc(slices.Clone(a.allowed), func(t journal.Target) bool { return lost[t] })
	for r, target := range a.rosters {
		if lost[target] {
			delete(a.rosters, r)
			s.unfollow(r, a)
		}
	}

	var changes []change
	kept := set[via]{}
	for _, m := range a.ordered() {
		for _, v := range m.as {
			if user := s.permittedUser(requester, a.action, v.user); user != nil && user.id() == m.id() && !lost[v.Target] {
				kept[v] = true
				a.members[m.id()] = &member{user, a.members[m.id()].as, m.rank}
			} else if a.dismissFrom(m.id(), v); !lost[v.Target] {
				changes = append(changes, change{via: v, left: true})
			}
		}
	}
	for _, target := range a.allowed {
		if v := (via{target, target.ID}); !target.HasRoster() && !kept[v] {
			c, _ := a.admit(v)
			changes = append(changes, c)
		}
	}
	for r, target := range a.rosters {
		var newcomers []sip.Identity
		for id := range r.members {
			if !kept[via{target, id}] && s.permittedUser(requester, a.action, id) != nil {
				newcomers = append(newcomers, id)
			}
		}
		slices.Sort(newcomers)
		changes = append(changes, a.admitAll(target, newcomers)...)
	}
	if len(changes) > 0 && a.observer != nil {
		a.observer.changed(changes)
	}
}
