package target

import (
	"maps"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Reset forgets all members. The memberships stay, for the sake of those who have pinned them.
func (s *Memberships) Reset() {
	for _, g := range s.byID {
		g.epoch, g.wanted = 0, core.Set[journal.Shard]{}
		s.setResult(g, xmlschema.ResultPending)
		s.clearMembers(g)
	}
	clear(s.unsaved)
}

// Restore adds the memberships of a checkpoint.
func (s *Memberships) Restore(saved *journal.Checkpoint) {
	for id, stored := range saved.Members {
		g := s.membershipOf(journal.Target{ID: id, Kind: stored.Kind})
		g.epoch, g.confirmed = stored.Epoch, stored.Confirmed
		s.changeMembers(g, stored.Members, nil)
		if !s.rt.Replicated() {
			continue
		}
		if stored.Result != "" && stored.Result != xmlschema.ResultPending {
			s.setResult(g, stored.Result)
		}
		for _, node := range stored.Wanted {
			g.wanted[node] = true
		}
	}
}

// Save adds what has changed to a checkpoint.
func (s *Memberships) Save(c *journal.Checkpoint) {
	for id := range s.unsaved {
		c.Members[id] = s.byID[id].stored()
	}
	s.unsaved = core.Set[sip.Identity]{}
}

// stored returns nil for no membership.
func (g *membership) stored() *journal.Members {
	if g == nil {
		return nil
	}
	return &journal.Members{
		Kind: g.kind, Epoch: g.epoch, Confirmed: g.confirmed, Members: slices.Collect(maps.Keys(g.members)),
		Result: g.result, Wanted: slices.Collect(maps.Keys(g.wanted)),
	}
}
