package target

import (
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// The owner of the common shard has every upstream subscription. The other nodes mirror its records, and tell it which
// memberships they need for a while.

// declare says so when this node begins or ceases to have pins on a membership.
func (s *Memberships) declare(g *membership) {
	if needed := g.pins > 0; s.rt.Replicated() && needed != g.declared {
		if s.rt.Append(nil, &journal.Record{Wanted: &journal.Wanted{Of: g.target(), Node: s.rt.OwnShard(), Released: !needed}}) == nil {
			g.declared = needed
		}
	}
}

// Redeclare makes good what an earlier run has left, or a failure has lost.
func (s *Memberships) Redeclare() {
	for _, g := range s.byID {
		g.declared = g.wanted[s.rt.OwnShard()]
		s.declare(g)
	}
}

// ApplyWanted notes that a node needs a group or alias, or no longer does.
func (s *Memberships) ApplyWanted(w *journal.Wanted) {
	if !s.rt.Replicated() || w.Released && s.byID[w.Of.ID] == nil {
		return
	}
	g := s.membershipOf(w.Of)
	g.wanted[w.Node] = true
	s.unsaved[g.id] = true
	if w.Released {
		delete(g.wanted, w.Node)
		s.dropIfUnused(g)
	}
}

// ForgetClaimed drops what ends with a shard's last ownership: the epochs of the common one, and the needs of a node that
// has lost its own.
func (s *Memberships) ForgetClaimed(shard, by journal.Shard) {
	for _, g := range s.byID {
		switch {
		case shard == journal.CommonShard:
			g.epoch = 0
		case shard != by && g.wanted[shard]:
			delete(g.wanted, shard)
			g.declared = g.declared && shard != s.rt.OwnShard()
		default:
			continue
		}
		s.unsaved[g.id] = true
		s.dropIfUnused(g)
	}
}

// mirrorMembership applies the common shard's owner's record. The first of an epoch lists all members, and one with no
// epoch says that that owner has dropped the membership. Whoever has pinned it meanwhile keeps the members until the
// next epoch.
func (s *Memberships) mirrorMembership(m *journal.Membership, at time.Time) {
	if m.Epoch == 0 {
		if g := s.byID[m.Of.ID]; g != nil {
			g.epoch = 0
			s.unsaved[g.id] = true
			if g.pins == 0 {
				s.setResult(g, xmlschema.ResultPending)
			}
			s.dropIfUnused(g)
		}
		return
	}
	g, left := s.membershipOf(m.Of), m.Left
	if g.epoch != m.Epoch {
		listed := core.Set[sip.Identity]{}
		for _, id := range m.Joined {
			listed[id] = true
		}
		g.epoch = m.Epoch
		left = without(g.members, listed)
	}
	result := xmlschema.ResultPending
	if m.Confirmed {
		g.confirmed = at
		result = xmlschema.ResultOK
	}
	s.setResult(g, result)
	s.changeMembers(g, m.Joined, left)
}

// DistrustOrphans drops the members that have grown too old in memberships which that owner does not keep up, as when its
// policy refuses their followers. The next epoch lists all anew.
func (s *Memberships) DistrustOrphans() {
	for _, g := range s.byID {
		if g.epoch == 0 && s.isStale(g) {
			s.setResult(g, xmlschema.ResultPending)
			s.clearMembers(g)
		}
	}
}

// HasStale reports whether any group or alias has members who can no longer be trusted.
func (s *Memberships) HasStale() bool {
	for _, g := range s.byID {
		if s.isStale(g) {
			return true
		}
	}
	return false
}
