package lms

import (
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// The holder of the common seat has every upstream subscription. The other nodes mirror its records, and tell it which
// rosters they need for a while.

// declare says so when this node begins or ceases to have pins on a roster.
func (s *Server) declare(r *roster) {
	if needed := r.pins > 0; s.node != nil && needed != r.declared {
		if s.append(nil, &journal.Record{Wanted: &journal.Wanted{Of: r.target(), Node: s.node.seat, Released: !needed}}) == nil {
			r.declared = needed
		}
	}
}

// redeclare makes good what an earlier run has left, or a failure has lost.
func (s *Server) redeclare() {
	for _, r := range s.rosters {
		r.declared = r.wanted[s.node.seat]
		s.declare(r)
	}
}

func (s *Server) applyWanted(w *journal.Wanted) {
	if s.node == nil || w.Released && s.rosters[w.Of.ID] == nil {
		return
	}
	r := s.rosterFor(w.Of)
	if r.wanted[w.Node], s.unsaved.rosters[r.id] = true, true; w.Released {
		delete(r.wanted, w.Node)
		s.dropIfUnused(r)
	}
}

// forgetClaimed drops what ends with a seat's last tenure: the epochs of the common one, and the needs of a node that
// has lost its own.
func (s *Server) forgetClaimed(seat, by journal.Seat) {
	for _, r := range s.rosters {
		switch {
		case seat == journal.CommonSeat:
			r.epoch = 0
		case seat != by && r.wanted[seat]:
			delete(r.wanted, seat)
			r.declared = r.declared && seat != s.node.seat
		default:
			continue
		}
		s.unsaved.rosters[r.id] = true
		s.dropIfUnused(r)
	}
}

// mirrorMembership applies the holder's record. The first of an epoch lists all members, and one with no epoch says
// that the holder has dropped the roster. Whoever has pinned it meanwhile keeps the members until the next epoch.
func (s *Server) mirrorMembership(m *journal.Membership, at time.Time) {
	if m.Epoch == 0 {
		if r := s.rosters[m.Of.ID]; r != nil {
			if r.epoch, s.unsaved.rosters[r.id] = 0, true; r.pins == 0 {
				s.setResult(r, xmlschema.ResultPending)
			}
			s.dropIfUnused(r)
		}
		return
	}
	r, left := s.rosterFor(m.Of), m.Left
	if r.epoch != m.Epoch {
		listed := set[sip.Identity]{}
		for _, id := range m.Joined {
			listed[id] = true
		}
		r.epoch, left = m.Epoch, without(r.members, listed)
	}
	result := xmlschema.ResultPending
	if m.Confirmed {
		r.confirmed, result = at, xmlschema.ResultOK
	}
	s.setResult(r, result)
	s.changeMembers(r, m.Joined, left)
}

func (s *Server) restoreMirror(r *roster, stored *journal.Roster) {
	if stored.Result != "" && stored.Result != xmlschema.ResultPending {
		s.setResult(r, stored.Result)
	}
	for _, node := range stored.Wanted {
		r.wanted[node] = true
	}
}

// distrustOrphans drops the members that have grown too old in rosters which the holder does not keep up, as when its
// policy refuses their followers. The next epoch lists all anew.
func (s *Server) distrustOrphans() {
	for _, r := range s.rosters {
		if r.epoch == 0 && s.isStale(r) {
			s.setResult(r, xmlschema.ResultPending)
			s.clearMembers(r)
		}
	}
}

func (s *Server) hasStaleRoster() bool {
	for _, r := range s.rosters {
		if s.isStale(r) {
			return true
		}
	}
	return false
}
