package lms

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
)

// Reload puts another configuration in force, and at once ends what it no longer allows. After an error the old one
// stays. It returns the keys that have changed and will count only after a restart.
func (s *Server) Reload(config Config) (deferred []string, err error) {
	if err := cmp.Or(config.Validate(), s.node.unready()); err != nil { // what it revokes has to be committed
		return nil, err
	}
	next, deferred := s.config.reloaded(config.withDefaults())
	r, err := next.check(s.rules.Load().gate.Digest)
	if err == nil {
		err = s.endpoint.SetTLS(next.TLS)
	}
	if err != nil {
		return nil, err
	}
	r.tokens.Inherit(s.rules.Load().tokens)
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ctx.Err() != nil {
		return nil, journal.ErrClosed
	}
	old := s.directory
	s.handOverPartners(r.directory)
	s.adopt(r)
	clear(s.merged)
	s.reconsiderUsers(old)
	for _, sub := range s.subscriptions {
		s.reconsiderSubscription(sub)
	}
	s.reconsiderOrders()
	for st := range s.streams {
		st.reconsider()
		signal(st.wake) // so that it checks its token
	}
	s.reconsiderRosters(old)
	s.configureAll()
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

// handOverPartners has the next directory keep each partner that stays, with all that is under way there.
func (s *Server) handOverPartners(next *directory) {
	for domain, old := range s.directory.partners {
		p := next.partners[domain]
		if p == nil || p.Identity != old.Identity {
			old.grant = policy.Rule{}
			old.stopExporter()
			old.stopProbes()
			continue
		}
		old.grant = p.grant
		if sites := p.sites.Load(); !slices.EqualFunc(*old.sites.Load(), *sites, func(a, b *site) bool { return a.to == b.to }) {
			for _, gone := range *old.sites.Swap(sites) {
				gone.down.Store(true)
			}
			for l := range old.legs {
				l.leaveIfDown()
			}
			old.stopProbes()
			s.startProbes(old)
			old.exportsChanged()
		}
		next.partners[domain], next.listed[old.Identity] = old, old.party(old.Identity)
	}
	for _, p := range next.partners {
		if p.stopProbes == nil {
			s.startProbes(p)
			s.startExporter(p)
		}
	}
}

// reconsiderUsers forgets the ways to a user whose SIP identity is no longer theirs, and cuts off whoever knew a password
// that has been changed or removed, as after the theft of a radio.
func (s *Server) reconsiderUsers(old *directory) {
	lost := set[sip.Identity]{}
	for id, was := range old.listed {
		if id != was.id() || !was.isUser() {
			continue
		}
		now := s.directory.find(id)
		if was.password != "" && (now == nil || now.password != was.password) {
			for sub := range s.byOwner[id] {
				s.dismiss(sub, sip.ReasonDeactivated)
			}
			s.note(&journal.Record{Logons: &journal.Logons{Identity: was.identity}})
		} else if now != nil && slices.Contains(now.IDs, was.identity) {
			continue
		}
		lost[id] = true
		s.note(&journal.Record{Registration: &journal.Registration{User: id, RemoveAll: true, Revoked: true}})
	}
	for _, o := range s.orders {
		if lost[o.Owner] {
			o.replyTo = sip.Destination{}
		}
	}
}

func (s *Server) reconsiderSubscription(sub *subscription) {
	subscriber := s.subscriberOf(sub.Subscription)
	if subscriber != nil {
		sub.subscriber = subscriber
		if name := subscriber.certificate; sub.Dialog.Destination.Certificate != name && sub.notifier != nil {
			sub.Dialog.Destination.Certificate, s.unsaved.subscriptions[sub.id] = name, true
			sub.notifier.Refresh(sub.Dialog)
		}
	}
	if s.isDeserted(sub) {
		s.dismiss(sub, sip.ReasonRejected)
		return
	}
	if len(sub.audience.revoked) > 0 { // another node, which had the new file first, has accepted them
		s.setTerms(sub, sub.Terms)
	}
	sub.audience.reconsider(subscriber)
	sub.purge()
	if s.revokeTargets(sub); sub.stored() {
		s.planLegs(sub, false)
	}
}

// revokeTargets drops the targets that the policy no longer allows, without waiting for the disk.
func (s *Server) revokeTargets(sub *subscription) {
	revoked := sub.audience.revoked
	if len(revoked) == 0 {
		return
	}
	s.note(&journal.Record{
		Cancelled: &journal.Cancelled{Owner: sub.owner(), Targets: revoked, Revoked: true},
		Audit:     &journal.Audit{Requester: sub.owner(), Action: journal.Action(policy.Subscribe), Refused: namesOf(revoked)},
	})
	s.dropTargets(sub, sip.ReasonRejected, func(t journal.Target) bool { return slices.Contains(revoked, t) })
}

func (s *Server) reconsiderOrders() {
	var moved []*order
	for key, o := range s.orders {
		owner := s.directory.find(o.Owner)
		if owner != nil {
			o.owner = owner
		}
		// Another node may have accepted what the old file refused, and the user's first ID may have changed.
		refused := len(o.audience.revoked) > 0
		if o.audience.reconsider(owner); refused || s.orderKey(o.Owner, o.Override, o.Target) != key {
			moved = append(moved, o)
		}
	}
	for _, o := range moved {
		key := s.orderKey(o.Owner, o.Override, o.Target)
		if s.addOrder(&order{Trigger: o.Trigger, key: key, configuration: o.configuration}); key != o.key {
			s.removeOrder(o.key)
		}
	}
	for _, o := range s.orders {
		s.revokeOrder(o)
	}
}

// reconsiderRosters asks anew where a group's or alias's server has changed.
func (s *Server) reconsiderRosters(old *directory) {
	for _, r := range s.rosters {
		was, _ := old.ownerOf(r.id)
		now, _ := s.directory.ownerOf(r.id)
		changed := was == nil || now == nil ||
			was.Identity != now.Identity || was.Address != now.Address || was.Certificate != now.Certificate || was.Service != now.Service
		if changed && r.stop != nil {
			r.stop()
			s.connectUpstream(r)
		}
	}
}
