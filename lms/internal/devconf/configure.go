package devconf

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/exchange"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/registrar"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func (s *Service) isConfigured(to registrar.Contact) bool {
	id := to.Party.ID()
	return s.users.Known(id).Configured[to.Device] == s.desiredAt(fixes.DeviceKey{User: id, Device: to.Device}).Digest
}

// Configure sends the desired configuration to each of a user's devices that has another (TS 23.280 10.9.3.1 step 1).
// An empty one cancels their reporting (10.9.3.4).
func (s *Service) Configure(p *directory.Party) {
	if p == nil || p.Server || p.Partner != nil || !s.rt.Holds(journal.CommonShard) {
		return
	}
	u := s.users.Known(p.ID())
	// A client that has only reported is left as it is, unless what it has is ours or someone asks for more.
	expected := len(u.Bindings) > 0 || !p.Address.IsZero() || s.triggers.Has(p.ID()) || s.registry.IdentitiesOf(p) != nil
	for _, to := range s.registry.ContactsOf(p) {
		_, told := u.Configured[to.Device]
		if (expected || told || s.StandsIn(fixes.DeviceKey{User: p.ID(), Device: to.Device})) && !s.isConfigured(to) {
			s.push(p, to.Device)
		}
	}
}

// ConfigureAll makes up for a changed file, and for configurations that were lost on the way.
func (s *Service) ConfigureAll() {
	if !s.rt.Holds(journal.CommonShard) {
		return
	}
	for id, u := range s.users.All() {
		if !s.triggers.Has(id) && s.mayLackConfiguration(u, s.defaultFor(id).Digest) {
			s.Configure(s.rules.Load().Find(id))
		}
	}
	for key := range s.temporaries {
		s.Configure(s.rules.Load().Find(key.User))
	}
	for id := range s.triggers.Users() {
		s.Configure(s.rules.Load().Find(id))
	}
	for id := range s.registry.LoggedOn() {
		if s.users.Known(id).Configured[fixes.AllDevices] != s.defaultFor(id).Digest {
			s.Configure(s.rules.Load().LocalUser(id))
		}
	}
	for _, p := range s.rules.Load().AllListed() {
		if !p.Address.IsZero() {
			s.Configure(p)
		}
	}
}

// mayLackConfiguration is a cheap test, since it is made of every user who is under no standing trigger.
func (s *Service) mayLackConfiguration(u *fixes.User, wanted journal.Digest) bool {
	for _, digest := range u.Configured {
		if digest != wanted {
			return true
		}
	}
	return slices.ContainsFunc(u.Bindings, func(b journal.Binding) bool {
		if s.registry.HasProxy() {
			b.Device = fixes.AllDevices
		}
		return u.Configured[b.Device] != wanted
	})
}

// sendConfiguration records a refusal of the content as it does a 200, since sending the same again would be of no use.
// It returns what it sent, and why that was not taken.
func (s *Service) sendConfiguration(ctx context.Context, to registrar.Contact) (journal.Digest, error) {
	id := to.Party.ID()
	var wanted *Desired
	var had journal.Digest
	var requester xmlschema.User
	s.rt.Locked(func() {
		wanted = s.desiredAt(fixes.DeviceKey{User: id, Device: to.Device})
		had = s.users.Known(id).Configured[to.Device]
		s.tellOfLacking(id, wanted)
		if triggers := wanted.Layers; len(triggers) > 0 { // the info body has room for one, so it names the latest
			requester, _ = directory.RequesterOf(triggers[len(triggers)-1].Requester, xmlschema.User{})
		}
	})
	configuration := wanted.Configuration
	configuration.Service = to.Service
	err := s.exchange.Send(ctx, to, exchange.InfoFor(to, requester), &configuration)
	if err != nil && ctx.Err() == nil {
		s.rt.NoisyLog.Info().Str("user", string(id)).Err(err).Msg("a device did not take its configuration")
	}
	answer := &journal.Configured{User: id, Device: to.Device, Digest: wanted.Digest, Refused: err != nil}
	if ctx.Err() != nil || sip.Transient(err) || exchange.IsPassing(err) {
		if had == 0 {
			return wanted.Digest, err
		}
		answer.Digest = 0 // only the answer may have been lost, so what the device has is unknown
	}
	// Until this is applied the device looks unconfigured. If it is lost, the configuration only goes again.
	_ = s.rt.Await(&journal.Record{Configured: answer})
	return wanted.Digest, err
}

// tellOfLacking is for the default's triggers and for a group's late joiners, of which no requester can be told.
func (s *Service) tellOfLacking(user sip.Identity, d *Desired) {
	if d.lacking > 0 {
		s.rt.Add(core.CountLacking, d.lacking)
		s.rt.NoisyLog.Warn().Str("user", string(user)).Int("triggers", d.lacking).Msg("triggers that Rel-17 does not have are left out")
	}
}

// ApplyConfigured notes which configuration a device has answered.
func (s *Service) ApplyConfigured(c *journal.Configured) {
	u := s.users.Change(c.User)
	if u.Configured == nil {
		u.Configured = map[journal.DeviceID]journal.Digest{}
	}
	u.Configured[c.Device] = c.Digest
	if key := (fixes.DeviceKey{User: c.User, Device: c.Device}); s.temporaries[key] != nil && s.desiredAt(key).Digest == c.Digest {
		s.temporaries[key].refused = c.Refused
	}
}

// Sweep drops what is kept for users and triggers that are gone, and sends what was lost on the way.
func (s *Service) Sweep() {
	maps.DeleteFunc(s.watches, func(id sip.Identity, _ *surplusWatches) bool { return !s.users.Has(id) })
	clear(s.merged)
	s.ConfigureAll()
}

// Prepare sends a device its configuration ahead of a request, unless it has it, and waits a while for the answer. Some
// clients answer no request before they have had one. The caller does not hold the lock.
func (s *Service) Prepare(ctx context.Context, to registrar.Contact, wait time.Duration) {
	var configured bool
	s.rt.Locked(func() { configured = s.isConfigured(to) })
	if configured {
		return
	}
	brief, cancel := s.rt.WithTimeout(ctx, wait)
	sent, err := s.sendConfiguration(brief, to)
	cancel()
	s.rt.Locked(func() {
		if exchange.IsPassing(err) || sent != s.desiredAt(to.Key()).Digest {
			s.Configure(to.Party)
		}
	})
}
