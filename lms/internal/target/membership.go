package target

import (
	"context"
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/web"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Memberships follows the groups and aliases that someone needs, at their MC service servers.
type Memberships struct {
	rt       *core.Runtime
	rules    *directory.InForce
	endpoint *sip.Endpoint
	timeout  time.Duration
	patience time.Duration

	byID     map[sip.Identity]*membership
	byMember core.Index[*membership]
	unsaved  core.Set[sip.Identity]
}

// NewMemberships returns Memberships that follow nothing yet.
func NewMemberships(
	rt *core.Runtime, rules *directory.InForce, endpoint *sip.Endpoint, timeout time.Duration,
	patience time.Duration,
) *Memberships {
	return &Memberships{
		rt: rt, rules: rules, endpoint: endpoint, timeout: timeout, patience: patience,
		byID: map[sip.Identity]*membership{}, byMember: core.Index[*membership]{}, unsaved: core.Set[sip.Identity]{},
	}
}

// membership is who is affiliated to a group or holds an alias, as its MC service server last said. It exists while
// someone needs it, and all of them share its one upstream subscription.
type membership struct {
	id        sip.Identity
	kind      journal.Kind
	epoch     journal.Epoch
	members   core.Set[sip.Identity]
	confirmed time.Time

	followers core.Set[*Set]
	pins      int                     // the requests and passing target sets that need it
	kept      bool                    // between two target sets of one subscription
	wanted    core.Set[journal.Shard] // the nodes of a cluster that have pins
	declared  bool                    // this node has said that it is among those

	result   xmlschema.Result       // ok, pending or refused
	settled  chan struct{}          // closed by the server's first word, or the first failure
	recorded core.Set[sip.Identity] // the members once all that is in the journal has been applied
	heard    time.Time              // when the server's last word went into the journal
	untold   bool                   // the other nodes have had no record of this epoch
	stop     context.CancelFunc     // this and distrust are nil unless this node has the upstream subscription
	distrust core.Timer
}

func (g *membership) target() journal.Target { return journal.Target{ID: g.id, Kind: g.kind} }

// membershipOf returns a target's membership, and starts one if there is none.
func (s *Memberships) membershipOf(target journal.Target) *membership {
	g := s.byID[target.ID]
	if g == nil {
		g = &membership{
			id: target.ID, kind: target.Kind, members: core.Set[sip.Identity]{}, followers: core.Set[*Set]{},
			result: xmlschema.ResultPending, settled: make(chan struct{}), wanted: core.Set[journal.Shard]{},
		}
		s.byID[g.id] = g
		if s.rt.Holds(journal.CommonShard) {
			s.startUpstream(g)
		}
	}
	return g
}

func (s *Memberships) follow(target journal.Target, set *Set) *membership {
	g := s.membershipOf(target)
	g.followers[set] = true
	if set.passing {
		g.pins++
		s.declare(g)
	}
	if g.result == xmlschema.ResultRefused && g.stop != nil { // it was refused while this follower's record was being committed
		s.rt.Note(&journal.Record{Dissolved: g.id, Under: s.rt.Under(journal.CommonShard)})
	}
	return g
}

func (s *Memberships) unfollow(g *membership, set *Set) {
	if g.followers[set] && set.passing {
		g.pins--
	}
	delete(g.followers, set)
	s.dropIfUnused(g)
}

// dropIfUnused ends the upstream subscription when the last who needed it has left (TS 23.280 10.9.3.7 step 3). A node
// that does not have that subscription keeps the membership until the one that has says so.
func (s *Memberships) dropIfUnused(g *membership) {
	if !s.rt.Serving() || s.byID[g.id] != g {
		return
	}
	s.declare(g)
	ours := s.rt.Holds(journal.CommonShard)
	if len(g.followers)+g.pins+len(g.wanted) > 0 || g.kept || !ours && g.epoch != 0 {
		return
	}
	g.stopUpstream()
	s.clearMembers(g)
	delete(s.byID, g.id)
	if ours {
		// With no epoch, this keeps a replay from handing the members to a later follower.
		s.rt.Note(&journal.Record{Membership: &journal.Membership{Of: g.target()}, Under: s.rt.Under(journal.CommonShard)})
	}
}

// Tidy drops the groups and aliases that nobody needs after a replay.
func (s *Memberships) Tidy() {
	for _, g := range s.byID {
		s.dropIfUnused(g)
	}
}

func (s *Memberships) setResult(g *membership, result xmlschema.Result) {
	select {
	case <-g.settled:
	default:
		close(g.settled)
	}
	if g.result == result {
		return
	}
	g.result = result
	s.unsaved[g.id] = true
	for set := range g.followers {
		if set.observer != nil && result != xmlschema.ResultRefused { // that is told as the target is dropped
			set.observer.Standing(set.groups[g], result)
		}
	}
}

// Resume follows the stored groups and aliases again. Members that are too old go before anything is sent.
func (s *Memberships) Resume() {
	for _, g := range s.byID {
		s.dropIfUnused(g)
		if s.byID[g.id] == nil {
			continue
		}
		_, g.kind = s.rules.Load().OwnerOf(g.id)
		stale := s.isStale(g)
		if stale {
			g.epoch = 0
			s.clearMembers(g)
		}
		s.startUpstream(g)
		if stale && s.rt.Replicated() {
			s.showDoubt(g)
		}
	}
}

// isStale reports whether a membership has members who can no longer be trusted.
func (s *Memberships) isStale(g *membership) bool {
	return len(g.members) > 0 && s.rt.Since(g.confirmed) >= s.timeout
}

func newEpoch() journal.Epoch { return journal.Epoch(rand.Uint64() | 1) }

// Reconsider asks anew where a group's or alias's server has changed.
func (s *Memberships) Reconsider(old *directory.Directory) {
	for _, g := range s.byID {
		was, _ := old.OwnerOf(g.id)
		now, _ := s.rules.Load().OwnerOf(g.id)
		changed := was == nil || now == nil ||
			was.Identity != now.Identity || was.Address != now.Address || was.Certificate != now.Certificate || was.Service != now.Service
		if changed && g.stop != nil {
			g.stop()
			s.connectUpstream(g)
		}
	}
}

// Len returns how many groups and aliases are followed.
func (s *Memberships) Len() int { return len(s.byID) }

// List shows them to the operator.
func (s *Memberships) List() (list []web.Group) {
	for _, g := range s.byID {
		list = append(list, web.Group{
			ID: g.id, Kind: g.kind, Result: g.result, Confirmed: g.confirmed.UTC(), Members: slices.Collect(maps.Keys(g.members)),
		})
	}
	return list
}

// Stop ends every upstream subscription.
func (s *Memberships) Stop() {
	for _, g := range s.byID {
		g.stopUpstream()
	}
}
