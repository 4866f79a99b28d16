package lms

import (
	"context"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

type deviceKey struct {
	user   sip.Identity
	device journal.DeviceID
}

// pushes are the configurations on their way: at most one for each device.
type pushes struct {
	byDevice map[deviceKey]*push
	waiting  []*push
	workers  int
}

type push struct {
	party  *party
	key    deviceKey
	cancel context.CancelFunc // nil while it waits
	done   chan struct{}
}

func (s *Server) push(p *party, device journal.DeviceID) {
	key := deviceKey{p.id(), device}
	if s.pushes.byDevice[key] != nil {
		return
	}
	next := &push{party: p, key: key, done: make(chan struct{})}
	s.pushes.byDevice[key], s.pushes.waiting = next, append(s.pushes.waiting, next)
	if s.pushes.workers < maxPushing {
		s.pushes.workers++
		s.spawn(s.runPushes)
	}
}

// abandonPush stops a configuration that is in flight to where a device no longer is.
func (s *Server) abandonPush(key deviceKey) {
	if p := s.pushes.byDevice[key]; p != nil && p.cancel != nil {
		p.cancel()
		delete(s.pushes.byDevice, key)
	}
}

func (s *Server) runPushes() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for len(s.pushes.waiting) > 0 && s.ctx.Err() == nil {
		p := s.pushes.waiting[0]
		s.pushes.waiting = s.pushes.waiting[1:]
		outdated := s.runPush(p)
		if s.pushes.byDevice[p.key] == p {
			delete(s.pushes.byDevice, p.key)
		}
		if outdated {
			s.configure(p.party)
		}
		close(p.done)
	}
	s.pushes.workers--
}

// runPush sends a device its configuration, again after a passing refusal, and reports whether another is wanted by then.
// It lets go of the lock meanwhile. A device that has still not taken it is left to the next sweep.
func (s *Server) runPush(p *push) (outdated bool) {
	var ctx context.Context
	ctx, p.cancel = context.WithCancel(s.ctx)
	defer p.cancel()
	var retry retries
	for again := true; again; {
		contacts := s.contactsOf(p.party)
		i := slices.IndexFunc(contacts, func(c contact) bool { return c.device == p.key.device })
		if i < 0 || !s.holds(journal.CommonSeat) || s.isConfigured(contacts[i]) {
			return false
		}
		s.mu.Unlock()
		sent, err := s.sendConfiguration(ctx, contacts[i])
		again = retry.again(ctx, err)
		s.mu.Lock()
		outdated = sent != s.desiredAt(p.key).digest
	}
	return outdated
}
