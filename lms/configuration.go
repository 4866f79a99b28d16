package lms

import (
	"context"
	"fmt"
	"hash/fnv"
	"slices"

	"github.com/mcxloc/mcxloc/internal/reporting"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// desired is the configuration that a device should have. It is always sent whole.
type desired struct {
	configuration xmlschema.Configuration
	digest        journal.Digest
}

func newDesired(configuration *xmlschema.Configuration) (d desired, err error) {
	if configuration == nil {
		spec := reporting.Default()
		if configuration, err = spec.Configuration(); err != nil {
			return desired{}, err
		}
	}
	d.configuration = *configuration
	d.configuration.Service, d.configuration.Update = xmlschema.MCPTT, false
	body, err := xmlschema.Marshal(&d.configuration)
	if err != nil {
		return desired{}, fmt.Errorf("reporting: %w", err)
	}
	hash := fnv.New64a()
	_, _ = hash.Write(body) // it never fails
	d.digest = journal.Digest(hash.Sum64())
	return d, nil
}

func (s *Server) isConfigured(to contact) bool {
	return s.known(to.party.id()).Configured[to.device] == s.desired.digest
}

// configure sends the desired configuration to each of a user's devices that has another (TS 23.280 10.9.3.1 step 1).
// An empty one cancels their reporting (10.9.3.4).
func (s *Server) configure(p *party) {
	if p == nil || p.Server {
		return
	}
	u := s.known(p.id())
	// A client that has only reported is left as it is, unless what it has is ours.
	expected := len(u.Bindings) > 0 || !p.address.IsZero()
	for _, to := range s.contactsOf(p) {
		if _, told := u.Configured[to.device]; (expected || told) && !s.isConfigured(to) {
			s.push(p, to.device)
		}
	}
}

// configureAll makes up for a changed file, and for configurations that were lost on the way.
func (s *Server) configureAll() {
	for id, u := range s.users {
		if s.mayLackConfiguration(u) {
			s.configure(s.directory.find(id))
		}
	}
	for _, listed := range s.config.Users {
		if !listed.Contact.IsZero() {
			s.configure(s.directory.find(listed.Identity))
		}
	}
}

// mayLackConfiguration is a cheap test, since it is made of every user.
func (s *Server) mayLackConfiguration(u *user) bool {
	for _, digest := range u.Configured {
		if digest != s.desired.digest {
			return true
		}
	}
	return slices.ContainsFunc(u.Bindings, func(b journal.Binding) bool {
		if !s.config.Proxy.IsZero() {
			b.Device = allDevices
		}
		return u.Configured[b.Device] != s.desired.digest
	})
}

// sendConfiguration records a refusal as it does a 200, since sending the same again would be of no use.
func (s *Server) sendConfiguration(ctx context.Context, to contact) {
	configuration := s.desired.configuration
	configuration.Service = to.service
	err := s.send(ctx, to, infoFor(to, xmlschema.User{}), &configuration)
	if err != nil && ctx.Err() == nil {
		s.noisyLog.Info().Str("user", string(to.party.id())).Err(err).Msg("a device did not take its configuration")
	}
	if ctx.Err() == nil && !sip.Transient(err) {
		// Until this is applied the device looks unconfigured. If it is lost, the configuration only goes again.
		_ = s.await(&journal.Record{Configured: &journal.Configured{User: to.party.id(), Device: to.device, Digest: s.desired.digest}})
	}
}

func (s *Server) applyConfigured(c *journal.Configured) {
	u := s.user(c.User)
	if u.Configured == nil {
		u.Configured = map[journal.DeviceID]journal.Digest{}
	}
	u.Configured[c.Device], s.unsaved.contacts[c.User] = c.Digest, true
}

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
}

func (s *Server) push(p *party, device journal.DeviceID) {
	key := deviceKey{p.id(), device}
	if s.pushes.byDevice[key] != nil {
		return
	}
	next := &push{party: p, key: key}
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
		contacts := s.contactsOf(p.party)
		if i := slices.IndexFunc(contacts, func(c contact) bool { return c.device == p.key.device }); i >= 0 {
			var ctx context.Context
			ctx, p.cancel = context.WithCancel(s.ctx)
			s.mu.Unlock()
			s.sendConfiguration(ctx, contacts[i])
			s.mu.Lock()
			p.cancel()
		}
		if s.pushes.byDevice[p.key] == p {
			delete(s.pushes.byDevice, p.key)
		}
	}
	s.pushes.workers--
}
