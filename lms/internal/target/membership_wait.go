package target

import (
	"context"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// BriefWait is how long a request's answer waits for an MC service server. It is below T1, so nothing is retransmitted.
const BriefWait = 400 * time.Millisecond

// Patience is how long the answers that cannot follow later wait for one.
func (s *Memberships) Patience() time.Duration { return s.patience }

// Pins keep memberships that have no follower yet.
type Pins []*membership

// Pin follows the groups and aliases among some targets until Unpin.
func (s *Memberships) Pin(targets []journal.Target) (pinned Pins) {
	for _, target := range targets {
		if target.HasMembers() {
			g := s.membershipOf(target)
			g.pins++
			pinned = append(pinned, g)
			s.declare(g)
		}
	}
	return pinned
}

// Unpin undoes Pin.
func (s *Memberships) Unpin(pinned Pins) {
	for _, g := range pinned {
		g.pins--
		s.dropIfUnused(g)
	}
}

func (g *membership) isSettled() bool {
	select {
	case <-g.settled:
		return true
	default:
		return false
	}
}

// OnceKnown asks the MC service servers about a request's groups and aliases before it is answered (TS 23.280 10.9.3.5
// step 3), so that one which they refuse is refused here too. If no target is left, the request gets the refusal, on
// record. Otherwise proceed is called with the lock held, at once or after at most the given time.
func (s *Memberships) OnceKnown(req *inbound.Request, d *Decision, wait time.Duration, refusal error, proceed func() error) error {
	unknown := 0
	for _, target := range d.Allowed {
		if target.HasMembers() && s.byID[target.ID] == nil {
			unknown++
		}
	}
	if unknown > 0 && len(s.byID)+unknown > core.MaxMemberships {
		return s.full()
	}
	pinned := s.Pin(d.Allowed)
	req.Hold(func() { s.Unpin(pinned) })
	conclude := func() error {
		defer req.Release()
		d.Refuse(s.isRefused)
		if len(d.Allowed) == 0 {
			return req.RefuseAudited(d.Audit(), refusal)
		}
		return proceed()
	}
	if !slices.ContainsFunc(pinned, func(g *membership) bool { return !g.isSettled() }) || s.rt.Context().Err() != nil {
		return conclude()
	}
	s.rt.Spawn(func() {
		s.Await(s.rt.Context(), pinned, wait)
		s.rt.Locked(func() {
			if err := conclude(); err != nil {
				req.Refuse(err)
			}
		})
	})
	return nil
}

// SizeOf is about how many users some targets stand for.
func (s *Memberships) SizeOf(targets []journal.Target) int {
	size := len(targets)
	for _, target := range targets {
		if g := s.byID[target.ID]; g != nil {
			size += len(g.members)
		}
	}
	return size
}

// Await waits, without the lock, until each membership has had a first word or a failure.
func (s *Memberships) Await(ctx context.Context, pins Pins, limit time.Duration) {
	ctx, cancel := s.rt.WithTimeout(ctx, limit)
	defer cancel()
	for _, g := range pins {
		core.AwaitClosed(ctx, g.settled)
	}
}

// AwaitKnown is OnceKnown for a caller that can wait. It lets go of the lock meanwhile, and the caller unpins.
func (s *Memberships) AwaitKnown(ctx context.Context, d *Decision) (Pins, error) {
	if len(s.byID)+len(d.Allowed) > core.MaxMemberships {
		return nil, s.full()
	}
	pinned := s.Pin(d.Allowed)
	s.rt.Unlock()
	s.Await(ctx, pinned, s.patience)
	s.rt.Lock()
	d.Refuse(s.isRefused)
	return pinned, nil
}

func (s *Memberships) full() error {
	return s.rt.Overloaded(core.CountMemberships, "the server follows as many groups and aliases as it can")
}

func (s *Memberships) isRefused(t journal.Target) bool {
	return t.HasMembers() && s.ResultOf(t.ID) == xmlschema.ResultRefused
}

// ResultOf returns how a group or alias stands that is pinned or followed.
func (s *Memberships) ResultOf(id sip.Identity) xmlschema.Result { return s.byID[id].result }
