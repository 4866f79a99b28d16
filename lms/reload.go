package lms

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// Reload puts another configuration in force, and at once ends what it no longer allows. After an error the old one
// stays. It returns the keys that have changed and will count only after a restart.
func (s *Server) Reload(config Config) (deferred []string, err error) {
	if err := cmp.Or(config.Validate(), s.cluster.Unready()); err != nil { // what it revokes has to be committed
		return nil, err
	}
	next, deferred := s.config.reloaded(config.withDefaults())
	loaded, err := next.check(s.rules.Load().Gate.Digest)
	if err == nil {
		err = s.endpoint.SetTLS(next.TLS)
	}
	if err != nil {
		return nil, err
	}
	loaded.rules.Tokens.Inherit(s.rules.Load().Tokens)
	s.rt.Lock()
	defer s.rt.Unlock()
	if s.rt.Context().Err() != nil {
		return nil, journal.ErrClosed
	}
	old := s.rules.Load().Directory
	removed, moved, added := loaded.rules.Inherit(old)
	s.adopt(loaded)
	s.devconf.SetDefault(loaded.byDefault)
	s.reconsiderPartners(removed, moved, added)
	s.reconsiderUsers(old)
	s.subscriptions.Reconsider()
	s.triggers.Reconsider()
	s.streams.Reconsider()
	s.groups.Reconsider(old)
	s.devconf.ConfigureAll()
	return deferred, nil
}

// reloaded returns the configuration with the keys that a reload takes from the next, and names the others that differ.
func (c Config) reloaded(next Config) (result Config, deferred []string) {
	c.Users, c.Policy, c.Partners, c.Servers, c.Reporting = next.Users, next.Policy, next.Partners, next.Servers, next.Reporting
	c.Trusted, c.TrustedCertificates, c.Tokens, c.TLS = next.Trusted, next.TrustedCertificates, next.Tokens, next.TLS
	c.ParticipatingFunction, c.Strict, c.Release = next.ParticipatingFunction, next.Strict, next.Release
	c.Digest = next.Digest
	secure := c.Web.TLS
	c.Web = next.Web
	c.Web.TLS = secure
	limits := next.Limits
	limits.Connections, limits.ConnectionsPerHost = c.Limits.Connections, c.Limits.ConnectionsPerHost
	c.Limits = limits
	running, wanted := reflect.ValueOf(c), reflect.ValueOf(next)
	for i := range running.NumField() {
		key := running.Type().Field(i).Tag.Get("yaml")
		if key != "-" && !reflect.DeepEqual(running.Field(i).Interface(), wanted.Field(i).Interface()) {
			deferred = append(deferred, key)
		}
	}
	return c, deferred
}

// adopt puts a configuration's rules in force.
func (s *Server) adopt(loaded *loadedConfig) {
	loaded.rules.Gate.Digest.Offer(loaded.digest)
	s.webSettings.Store(&loaded.web)
	s.rules.Store(loaded.rules)
}

func (s *state) reconsiderPartners(removed, moved, added []*directory.Partner) {
	for _, p := range removed {
		s.partnerTriggers.Remove(p)
		s.exchange.StopProbes(p)
	}
	for _, p := range moved {
		s.subscriptions.LeaveFailedSites(p)
		s.exchange.Probe(p)
		s.partnerTriggers.Wake(p)
	}
	for _, p := range added {
		s.exchange.Probe(p)
		s.partnerTriggers.Start(p)
	}
}

// reconsiderUsers forgets the ways to a user whose SIP identity is no longer theirs, and cuts off whoever knew a password
// that has been changed or removed, as after the theft of a radio.
func (s *state) reconsiderUsers(old *directory.Directory) {
	lost := core.Set[sip.Identity]{}
	for id, was := range old.AllListed() {
		if id != was.ID() || !was.IsUser() {
			continue
		}
		now := s.rules.Load().Find(id)
		if was.Password != "" && (now == nil || now.Password != was.Password) {
			s.subscriptions.Deactivate(id)
			s.rt.Note(&journal.Record{Logons: &journal.Logons{Identity: was.Identity}})
		} else if now != nil && slices.Contains(now.IDs, was.Identity) {
			continue
		}
		lost[id] = true
		s.rt.Note(&journal.Record{Registration: &journal.Registration{User: id, RemoveAll: true, Revoked: true}})
	}
	s.triggers.ForgetReplyPaths(lost)
}
