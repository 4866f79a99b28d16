package lms

import (
	"maps"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func (s *Server) applyMembership(m *journal.Membership, at time.Time) {
	if s.node != nil && !s.holds(journal.CommonSeat) {
		s.mirrorMembership(m, at)
		return
	}
	r := s.rosters[m.Of.ID]
	if r == nil || r.epoch != m.Epoch {
		if s.serving { // it is about a roster that has been dropped
			return
		}
		r = s.rosterFor(m.Of)
		r.epoch, r.confirmed = m.Epoch, time.Time{}
		s.clearMembers(r)
	}
	if m.Confirmed {
		if r.confirmed = at; s.serving {
			r.distrust.Reset(s.config.MembershipTimeout)
			s.setResult(r, xmlschema.ResultOK)
		}
	}
	s.changeMembers(r, m.Joined, m.Left)
}

func (s *Server) changeMembers(r *roster, joined, left []sip.Identity) {
	s.unsaved.rosters[r.id] = true
	joined = slices.DeleteFunc(slices.Clone(joined), func(id sip.Identity) bool { return r.members[id] })
	for _, id := range joined {
		r.members[id] = true
		s.rostersOf.add(id, r)
	}
	for _, id := range left {
		delete(r.members, id)
		s.rostersOf.remove(id, r)
	}
	for a := range r.followers {
		a.rosterChanged(r, joined, left)
	}
}

func (s *Server) clearMembers(r *roster) { s.changeMembers(r, nil, without(r.members, nil)) }

// without returns the members of one set that are not in another, in order.
func without(all, some set[sip.Identity]) []sip.Identity {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(all)), func(id sip.Identity) bool { return some[id] })
}

// recordMembers appends the record that makes these the members.
func (s *Server) recordMembers(r *roster, members set[sip.Identity], confirmed bool, done func(error)) error {
	m := &journal.Membership{
		Of: r.target(), Epoch: r.epoch, Confirmed: confirmed,
		Joined: without(members, r.recorded), Left: without(r.recorded, members),
	}
	if r.untold {
		m.Joined = without(members, nil)
	}
	if err := s.append(done, &journal.Record{Membership: m, Under: s.under(journal.CommonSeat)}); err != nil {
		return err
	}
	if r.recorded, r.untold = members, false; confirmed {
		r.heard = time.Now()
	}
	return nil
}

func (s *Server) applyDissolved(id sip.Identity) {
	r := s.rosters[id]
	if r == nil {
		return
	}
	if s.node != nil && r.stop == nil {
		s.setResult(r, xmlschema.ResultRefused)
	}
	for _, a := range slices.Collect(maps.Keys(r.followers)) {
		if a.observer != nil {
			a.observer.dissolved(a.rosters[r])
		}
	}
	s.clearMembers(r)
}
