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
	pins      int               // the requests and passing audiences that need it
	kept      bool              // between two audiences of one subscription
	wanted    set[journal.Seat] // the nodes of a cluster that have pins
	declared  bool              // this node has said that it is among those

	result   xmlschema.Result   // ok, pending or refused
	settled  chan struct{}      // closed by the server's first word, or the first failure
	recorded set[sip.Identity]  // the members once all that is in the journal has been applied
	heard    time.Time          // when the server's last word went into the journal
	untold   bool               // the other nodes have had no record of this epoch
	stop     context.CancelFunc // this and distrust are nil unless this node has the upstream subscription
	distrust *time.Timer
}

func (r *roster) target() journal.Target { return journal.Target{ID: r.id, Kind: r.kind} }

// stored returns nil for no roster.
func (r *roster) stored() *journal.Roster {
	if r == nil {
		return nil
	}
	return &journal.Roster{
		Kind: r.kind, Epoch: r.epoch, Confirmed: r.confirmed, Members: slices.Collect(maps.Keys(r.members)),
		Result: r.result, Wanted: slices.Collect(maps.Keys(r.wanted)),
	}
}

// rosterFor returns a target's roster, and starts one if there is none.
func (s *Server) rosterFor(target journal.Target) *roster {
	r := s.rosters[target.ID]
	if r == nil {
		r = &roster{
			id: target.ID, kind: target.Kind, members: set[sip.Identity]{}, followers: set[*audience]{},
			result: xmlschema.ResultPending, settled: make(chan struct{}), wanted: set[journal.Seat]{},
		}
		if s.rosters[r.id] = r; s.holds(journal.CommonSeat) {
			s.startUpstream(r)
		}
	}
	return r
}

func (s *Server) follow(target journal.Target, a *audience) *roster {
	r := s.rosterFor(target)
	if r.followers[a] = true; a.passing {
		r.pins++
		s.declare(r)
	}
	if r.result == xmlschema.ResultRefused && r.stop != nil { // it was refused while this follower's record was being committed
		s.note(&journal.Record{Dissolved: r.id, Under: s.under(journal.CommonSeat)})
	}
	return r
}

func (s *Server) unfollow(r *roster, a *audience) {
	if r.followers[a] && a.passing {
		r.pins--
	}
	delete(r.followers, a)
	s.dropIfUnused(r)
}

// dropIfUnused ends the upstream subscription when the last who needed it has left (TS 23.280 10.9.3.7 step 3). A node
// that does not have that subscription keeps the roster until the one that has says so.
func (s *Server) dropIfUnused(r *roster) {
	if !s.serving || s.rosters[r.id] != r {
		return
	}
	s.declare(r)
	ours := s.holds(journal.CommonSeat)
	if len(r.followers)+r.pins+len(r.wanted) > 0 || r.kept || !ours && r.epoch != 0 {
		return
	}
	r.stopUpstream()
	s.clearMembers(r)
	if delete(s.rosters, r.id); ours {
		// With no epoch, this keeps a replay from handing the members to a later follower.
		s.note(&journal.Record{Membership: &journal.Membership{Of: r.target()}, Under: s.under(journal.CommonSeat)})
	}
}

func (s *Server) tidyRosters() {
	for _, r := range s.rosters {
		s.dropIfUnused(r)
	}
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
	r.result, s.unsaved.rosters[r.id] = result, true
	for a := range r.followers {
		if a.observer != nil && result != xmlschema.ResultRefused { // that is told as the target is dropped
			a.observer.standing(a.rosters[r], result)
		}
	}
}

func (s *Server) restoreRoster(id sip.Identity, stored *journal.Roster) {
	r := s.rosterFor(journal.Target{ID: id, Kind: stored.Kind})
	r.epoch, r.confirmed = stored.Epoch, stored.Confirmed
	s.changeMembers(r, stored.Members, nil)
	if s.node != nil {
		s.restoreMirror(r, stored)
	}
}

// resumeRosters follows the stored groups and aliases again. Members that are too old go before anything is sent.
func (s *Server) resumeRosters() {
	for _, r := range s.rosters {
		if s.dropIfUnused(r); s.rosters[r.id] == nil {
			continue
		}
		_, r.kind = s.directory.ownerOf(r.id)
		stale := s.isStale(r)
		if stale {
			r.epoch = 0
			s.clearMembers(r)
		}
		if s.startUpstream(r); stale && s.node != nil {
			s.showDoubt(r)
		}
	}
}

// isStale reports whether a roster has members who can no longer be trusted.
func (s *Server) isStale(r *roster) bool {
	return len(r.members) > 0 && time.Since(r.confirmed) >= s.config.MembershipTimeout
}

func newEpoch() journal.Epoch { return journal.Epoch(rand.Uint64() | 1) }
