package target

import (
	"maps"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Apply changes the members of a group or alias as of the record's time.
func (s *Memberships) Apply(m *journal.Membership, at time.Time) {
	if s.rt.Replicated() && !s.rt.Holds(journal.CommonShard) {
		s.mirrorMembership(m, at)
		return
	}
	g := s.byID[m.Of.ID]
	if g == nil || g.epoch != m.Epoch {
		if s.rt.Serving() { // it is about a membership that has been dropped
			return
		}
		g = s.membershipOf(m.Of)
		g.epoch, g.confirmed = m.Epoch, time.Time{}
		s.clearMembers(g)
	}
	if m.Confirmed {
		g.confirmed = at
		if s.rt.Serving() {
			g.distrust.Reset(s.timeout)
			s.setResult(g, xmlschema.ResultOK)
		}
	}
	s.changeMembers(g, m.Joined, m.Left)
}

func (s *Memberships) changeMembers(g *membership, joined, left []sip.Identity) {
	s.unsaved[g.id] = true
	joined = slices.DeleteFunc(slices.Clone(joined), func(id sip.Identity) bool { return g.members[id] })
	for _, id := range joined {
		g.members[id] = true
		s.byMember.Add(id, g)
	}
	for _, id := range left {
		delete(g.members, id)
		s.byMember.Remove(id, g)
	}
	for set := range g.followers {
		set.membersChanged(g, joined, left)
	}
}

func (s *Memberships) clearMembers(g *membership) { s.changeMembers(g, nil, without(g.members, nil)) }

// without returns the members of one set that are not in another, in order.
func without(all, some core.Set[sip.Identity]) []sip.Identity {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(all)), func(id sip.Identity) bool { return some[id] })
}

// recordMembers appends the record that makes these the members.
func (s *Memberships) recordMembers(g *membership, members core.Set[sip.Identity], confirmed bool, done func(error)) error {
	m := &journal.Membership{
		Of: g.target(), Epoch: g.epoch, Confirmed: confirmed,
		Joined: without(members, g.recorded), Left: without(g.recorded, members),
	}
	if g.untold {
		m.Joined = without(members, nil)
	}
	if err := s.rt.Append(done, &journal.Record{Membership: m, Under: s.rt.Under(journal.CommonShard)}); err != nil {
		return err
	}
	g.recorded, g.untold = members, false
	if confirmed {
		g.heard = s.rt.Now()
	}
	return nil
}

// ApplyDissolved tells the followers of a group or alias that its server refuses it.
func (s *Memberships) ApplyDissolved(id sip.Identity) {
	g := s.byID[id]
	if g == nil {
		return
	}
	if s.rt.Replicated() && g.stop == nil {
		s.setResult(g, xmlschema.ResultRefused)
	}
	for _, set := range slices.Collect(maps.Keys(g.followers)) {
		if set.observer != nil {
			set.observer.Dissolved(set.groups[g])
		}
	}
	s.clearMembers(g)
}
