package devconf

import (
	"context"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/exchange"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/registrar"
)

// pushes are the configurations on their way: at most one for each device.
type pushes struct {
	byDevice map[fixes.DeviceKey]*push
	waiting  []*push
	workers  int
}

type push struct {
	party  *directory.Party
	key    fixes.DeviceKey
	cancel context.CancelFunc // nil while it waits
	done   chan struct{}
}

func (s *Service) push(p *directory.Party, device journal.DeviceID) {
	key := fixes.DeviceKey{User: p.ID(), Device: device}
	if s.pushes.byDevice[key] != nil {
		return
	}
	next := &push{party: p, key: key, done: make(chan struct{})}
	s.pushes.byDevice[key], s.pushes.waiting = next, append(s.pushes.waiting, next)
	if s.pushes.workers < core.MaxPushing {
		s.pushes.workers++
		s.rt.Spawn(s.runPushes)
	}
}

// AbandonPush stops a configuration that is in flight to where a device no longer is.
func (s *Service) AbandonPush(key fixes.DeviceKey) {
	if p := s.pushes.byDevice[key]; p != nil && p.cancel != nil {
		p.cancel()
		delete(s.pushes.byDevice, key)
	}
}

func (s *Service) runPushes() {
	s.rt.Lock()
	defer s.rt.Unlock()
	for len(s.pushes.waiting) > 0 && s.rt.Context().Err() == nil {
		p := s.pushes.waiting[0]
		s.pushes.waiting = s.pushes.waiting[1:]
		outdated := s.runPush(p)
		if s.pushes.byDevice[p.key] == p {
			delete(s.pushes.byDevice, p.key)
		}
		if outdated {
			s.Configure(p.party)
		}
		close(p.done)
	}
	s.pushes.workers--
}

// runPush sends a device its configuration, again after a passing refusal, and reports whether another is wanted by then.
// It lets go of the lock meanwhile. A device that has still not taken it is left to the next sweep.
func (s *Service) runPush(p *push) (outdated bool) {
	var ctx context.Context
	ctx, p.cancel = context.WithCancel(s.rt.Context())
	defer p.cancel()
	var retry exchange.Retries
	for again := true; again; {
		contacts := s.registry.ContactsOf(p.party)
		i := slices.IndexFunc(contacts, func(c registrar.Contact) bool { return c.Device == p.key.Device })
		if i < 0 || !s.rt.Holds(journal.CommonShard) || s.isConfigured(contacts[i]) {
			return false
		}
		s.rt.Unlock()
		sent, err := s.sendConfiguration(ctx, contacts[i])
		again = retry.Again(ctx, s.rt, err)
		s.rt.Lock()
		outdated = sent != s.desiredAt(p.key).Digest
	}
	return outdated
}

// AbandonPushes stops every configuration in flight, since another node sends them from now on.
func (s *Service) AbandonPushes() {
	for key := range s.pushes.byDevice {
		s.AbandonPush(key)
	}
}
