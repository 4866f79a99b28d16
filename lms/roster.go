package lms

import (
	"context"
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// roster is who is affiliated to a group or holds an alias, as its MC service server last said. It exists while
// someone needs it, and all of them share its one upstream subscription.
type roster struct {
	id        sip.Identity
	kind      journal.Kind
	epoch     journal.Epoch
	members   set[sip.Identity]
	confirmed time.Time

	followers set[*audience]
	pins      int

	result   xmlschema.Result  // ok, pending or refused
	settled  chan struct{}     // closed by the server's first word, or the first failure
	recorded set[sip.Identity] // the members once all that is in the journal has been applied
	heard    time.Time         // when the server's last word went into the journal
	stop     context.CancelFunc
	distrust *time.Timer
}

func (r *roster) target() journal.Target { return journal.Target{ID: r.id, Kind: r.kind} }

// stored returns nil for no roster.
func (r *roster) stored() *journal.Roster {
	if r == nil {
		return nil
	}
	return &journal.Roster{Kind: r.kind, Epoch: r.epoch, Confirmed: r.confirmed, Members: slices.Collect(maps.Keys(r.members))}
}

// rosterFor returns a target's roster, and starts one if there is none.
func (s *Server) rosterFor(target journal.Target) *roster {
	r := s.rosters[target.ID]
	if r == nil {
		r = &roster{
			id: target.ID, kind: target.Kind, members: set[sip.Identity]{}, followers: set[*audience]{},
			result: xmlschema.ResultPending, settled: make(chan struct{}),
		}
		if s.rosters[r.id] = r; s.serving {
			s.startUpstream(r)
		}
	}
	return r
}

func (s *Server) follow(target journal.Target, a *audience) *roster {
	r := s.rosterFor(target)
	r.followers[a] = true
	if r.result == xmlschema.ResultRefused { // it was refused while this follower's record was being committed
		s.note(&journal.Record{Dissolved: r.id})
	}
	return r
}

// dropIfUnused ends the upstream subscription when the last who needed it has left (TS 23.280 10.9.3.7 step 3).
func (s *Server) dropIfUnused(r *roster) {
	if !s.serving || len(r.followers) > 0 || r.pins > 0 || s.rosters[r.id] != r {
		return
	}
	if r.stop != nil {
		r.stop()
		r.distrust.Stop()
	}
	s.changeMembers(r, nil, slices.Collect(maps.Keys(r.members)))
	delete(s.rosters, r.id)
	// With no epoch, this keeps a replay from handing the members to a later follower.
	s.note(&journal.Record{Membership: &journal.Membership{Of: r.target()}})
}

func (s *Server) setResult(r *roster, result xmlschema.Result) {
	select {
	case <-r.settled:
	default:
		close(r.settled)
	}
	if r.result == result {
		return
	}
	r.result = result
	for a := range r.followers {
		if a.observer != nil && result != xmlschema.ResultRefused { // that is told as the target is dropped
			a.observer.standing(a.rosters[r], result)
		}
	}
}

func (s *Server) applyMembership(m *journal.Membership, at time.Time) {
	r := s.rosters[m.Of.ID]
	if r == nil || r.epoch != m.Epoch {
		if s.serving { // it is about a roster that has been dropped
			return
		}
		r = s.rosterFor(m.Of)
		r.epoch, r.confirmed = m.Epoch, time.Time{}
		s.changeMembers(r, nil, slices.Collect(maps.Keys(r.members)))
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

// recordMembers appends the record that makes these the members.
func (s *Server) recordMembers(r *roster, members set[sip.Identity], confirmed bool, done func(error)) error {
	without := func(all, some set[sip.Identity]) []sip.Identity {
		return slices.DeleteFunc(slices.Sorted(maps.Keys(all)), func(id sip.Identity) bool { return some[id] })
	}
	m := &journal.Membership{
		Of: r.target(), Epoch: r.epoch, Confirmed: confirmed,
		Joined: without(members, r.recorded), Left: without(r.recorded, members),
	}
	if err := s.append(done, &journal.Record{Membership: m}); err != nil {
		return err
	}
	if r.recorded = members; confirmed {
		r.heard = time.Now()
	}
	return nil
}

func (s *Server) applyDissolved(id sip.Identity) {
	r := s.rosters[id]
	if r == nil {
		return
	}
	for _, a := range slices.Collect(maps.Keys(r.followers)) {
		if a.observer != nil {
			a.observer.dissolved(a.rosters[r])
		}
	}
	s.changeMembers(r, nil, slices.Collect(maps.Keys(r.members)))
}

func (s *Server) restoreRoster(id sip.Identity, stored *journal.Roster) {
	r := s.rosterFor(journal.Target{ID: id, Kind: stored.Kind})
	r.epoch, r.confirmed = stored.Epoch, stored.Confirmed
	s.changeMembers(r, stored.Members, nil)
}

// resumeRosters follows the stored groups and aliases again. Members that are too old go before anything is sent.
func (s *Server) resumeRosters() {
	for _, r := range s.rosters {
		if s.dropIfUnused(r); s.rosters[r.id] == nil {
			continue
		}
		_, r.kind = s.directory.ownerOf(r.id)
		if time.Since(r.confirmed) >= s.config.MembershipTimeout {
			r.epoch = 0
			s.changeMembers(r, nil, slices.Sorted(maps.Keys(r.members)))
		}
		s.startUpstream(r)
	}
}

func newEpoch() journal.Epoch { return journal.Epoch(rand.Uint64() | 1) }
