package lms

import (
	"context"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func (s *Server) isConfigured(to contact) bool {
	id := to.party.id()
	return s.known(id).Configured[to.device] == s.desiredAt(deviceKey{id, to.device}).digest
}

// configure sends the desired configuration to each of a user's devices that has another (TS 23.280 10.9.3.1 step 1).
// An empty one cancels their reporting (10.9.3.4).
func (s *Server) configure(p *party) {
	if p == nil || p.Server || p.partner != nil || !s.holds(journal.CommonSeat) {
		return
	}
	u := s.known(p.id())
	// A client that has only reported is left as it is, unless what it has is ours or someone asks for more.
	expected := len(u.Bindings) > 0 || !p.address.IsZero() || s.ordersOn[p.id()] != nil || s.identitiesOf(p) != nil
	for _, to := range s.contactsOf(p) {
		if _, told := u.Configured[to.device]; (expected || told || s.temporaries[deviceKey{p.id(), to.device}] != nil) && !s.isConfigured(to) {
			s.push(p, to.device)
		}
	}
}

// configureAll makes up for a changed file, and for configurations that were lost on the way.
func (s *Server) configureAll() {
	if !s.holds(journal.CommonSeat) {
		return
	}
	for id, u := range s.users {
		if s.ordersOn[id] == nil && s.mayLackConfiguration(u, s.defaultFor(id).digest) {
			s.configure(s.directory.find(id))
		}
	}
	for key := range s.temporaries {
		s.configure(s.directory.find(key.user))
	}
	for id := range s.ordersOn {
		s.configure(s.directory.find(id))
	}
	for id := range s.logonsOf {
		if s.known(id).Configured[allDevices] != s.defaultFor(id).digest {
			s.configure(s.directory.localUser(id))
		}
	}
	for _, p := range s.directory.listed {
		if !p.address.IsZero() {
			s.configure(p)
		}
	}
}

// mayLackConfiguration is a cheap test, since it is made of every user who is under no order.
func (s *Server) mayLackConfiguration(u *user, wanted journal.Digest) bool {
	for _, digest := range u.Configured {
		if digest != wanted {
			return true
		}
	}
	return slices.ContainsFunc(u.Bindings, func(b journal.Binding) bool {
		if !s.config.Proxy.IsZero() {
			b.Device = allDevices
		}
		return u.Configured[b.Device] != wanted
	})
}

// sendConfiguration records a refusal of the content as it does a 200, since sending the same again would be of no use.
// It returns what it sent, and why that was not taken.
func (s *Server) sendConfiguration(ctx context.Context, to contact) (journal.Digest, error) {
	id := to.party.id()
	var wanted *desired
	var had journal.Digest
	var requester xmlschema.User
	s.locked(func() {
		wanted, had = s.desiredAt(deviceKey{id, to.device}), s.known(id).Configured[to.device]
		s.tellOfLacking(id, wanted)
		if orders := wanted.orders; len(orders) > 0 { // the info body has room for one, so it names the latest
			requester, _ = requesterOf(orders[len(orders)-1].owner, xmlschema.User{})
		}
	})
	configuration := wanted.configuration
	configuration.Service = to.service
	err := s.send(ctx, to, infoFor(to, requester), &configuration)
	if err != nil && ctx.Err() == nil {
		s.noisyLog.Info().Str("user", string(id)).Err(err).Msg("a device did not take its configuration")
	}
	answer := &journal.Configured{User: id, Device: to.device, Digest: wanted.digest, Refused: err != nil}
	if ctx.Err() != nil || sip.Transient(err) || isPassing(err) {
		if had == 0 {
			return wanted.digest, err
		}
		answer.Digest = 0 // only the answer may have been lost, so what the device has is unknown
	}
	// Until this is applied the device looks unconfigured. If it is lost, the configuration only goes again.
	_ = s.await(&journal.Record{Configured: answer})
	return wanted.digest, err
}

// tellOfLacking is for the default's triggers and for a group's late joiners, of which no requester can be told.
func (s *Server) tellOfLacking(user sip.Identity, d *desired) {
	if d.lacking > 0 {
		s.counters[countLacking] += uint64(d.lacking)
		s.noisyLog.Warn().Str("user", string(user)).Int("triggers", d.lacking).Msg("triggers that Rel-17 does not have are left out")
	}
}

func (s *Server) applyConfigured(c *journal.Configured) {
	u := s.user(c.User)
	if u.Configured == nil {
		u.Configured = map[journal.DeviceID]journal.Digest{}
	}
	u.Configured[c.Device], s.unsaved.contacts[c.User] = c.Digest, true
	if key := (deviceKey{c.User, c.Device}); s.temporaries[key] != nil && s.desiredAt(key).digest == c.Digest {
		s.temporaries[key].refused = c.Refused
	}
}
