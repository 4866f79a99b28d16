package lms

import (
	"context"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// briefWait is how long a request's answer waits for an MC service server. It is below T1, so nothing is retransmitted.
const briefWait = 400 * time.Millisecond

// rosterWait is how long the answers that cannot follow later wait for one.
func (s *Server) rosterWait() time.Duration { return s.config.RequestTimeout / 2 }

// pins keep rosters that have no follower yet.
type pins []*roster

func (p *pins) take() (taken pins) {
	taken, *p = *p, nil
	return taken
}

func (s *Server) pin(targets []journal.Target) (pinned pins) {
	for _, target := range targets {
		if target.HasRoster() {
			r := s.rosterFor(target)
			r.pins, pinned = r.pins+1, append(pinned, r)
			s.declare(r)
		}
	}
	return pinned
}

func (s *Server) unpin(pinned pins) {
	for _, r := range pinned {
		r.pins--
		s.dropIfUnused(r)
	}
}

func (r *roster) isSettled() bool {
	select {
	case <-r.settled:
		return true
	default:
		return false
	}
}

// await waits, without the lock, until each roster has had a first word or a failure.
func (p pins) await(ctx context.Context, limit time.Duration) {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	for _, r := range p {
		select {
		case <-r.settled:
		case <-ctx.Done():
			return
		}
	}
}

// onceKnown asks the MC service servers about a request's groups and aliases before it is answered (TS 23.280 10.9.3.5
// step 3), so that one which they refuse is refused here too. It then calls proceed with the lock held, as the caller
// holds it, at once or after at most the given time.
func (s *Server) onceKnown(c *call, d *decision, wait time.Duration, proceed func() error) error {
	unknown := 0
	for _, target := range d.allowed {
		if target.HasRoster() && s.rosters[target.ID] == nil {
			unknown++
		}
	}
	if unknown > 0 && len(s.rosters)+unknown > maxRosters {
		return s.overloaded(countRosters, "the server follows as many groups and aliases as it can")
	}
	c.pinned = s.pin(d.allowed)
	conclude := func() error {
		d.refuse(func(t journal.Target) bool {
			return t.HasRoster() && s.rosters[t.ID].result == xmlschema.ResultRefused
		})
		err := proceed()
		s.unpin(c.pinned.take())
		return err
	}
	if !slices.ContainsFunc(c.pinned, func(r *roster) bool { return !r.isSettled() }) || s.ctx.Err() != nil {
		return conclude()
	}
	s.spawn(func() {
		c.pinned.await(s.ctx, wait)
		s.locked(func() {
			if err := conclude(); err != nil {
				c.Refuse(err)
			}
		})
	})
	return nil
}

// sizeOf is about how many users some targets stand for.
func (s *Server) sizeOf(targets []journal.Target) int {
	size := len(targets)
	for _, target := range targets {
		if r := s.rosters[target.ID]; r != nil {
			size += len(r.members)
		}
	}
	return size
}
