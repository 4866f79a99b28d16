// Package subscription serves subscriptions (TS 23.280 10.9.3.5, 10.9.3.6.1), here and at partners, and the operator's
// streams, which are subscriptions that are not stored.
package subscription

import (
	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Service holds the subscriptions, and notifies their subscribers.
type Service struct {
	rt       *core.Runtime
	rules    *directory.InForce
	users    *fixes.Table
	registry Presence
	targets  *target.Resolver
	groups   *target.Memberships
	exchange Sites
	endpoint *sip.Endpoint
	expiry   sip.Expiry

	byID            map[sip.DialogID]*subscription
	byOwner         core.Index[*subscription]
	watchers        core.Index[*subscription] // by the user whom they follow
	atPartners      map[*directory.Partner]core.Set[*partnerSubscription]
	owing           core.Set[*subscription] // in a cluster, those whose backlog may hold something
	unsaved         core.Set[sip.DialogID]
	unsavedBacklogs core.Set[*subscription]
	notifiers       int    // with those of fetches, and of subscriptions that are ending
	notified        uint64 // NOTIFYs that have been taken
}

// Presence says whether a subscriber is still where they subscribed.
type Presence interface {
	IsAt(p *directory.Party, identity sip.Identity) bool
	IsStillAt(sender *directory.Party, identity sip.Identity) bool
	LogonsBy(p *directory.Party, identity sip.Identity) directory.Logons
}

// Sites keeps track of partners' addresses.
type Sites interface {
	MarkSite(p *directory.Partner, at *directory.Site, err error)
}

// New returns a Service with nothing under way.
func New(
	rt *core.Runtime, rules *directory.InForce, users *fixes.Table, registry Presence,
	targets *target.Resolver, groups *target.Memberships, exchange Sites, endpoint *sip.Endpoint,
	expiry sip.Expiry,
) *Service {
	return &Service{
		rt: rt, rules: rules, users: users, registry: registry, targets: targets,
		groups: groups, exchange: exchange, endpoint: endpoint, expiry: expiry,
		byID: map[sip.DialogID]*subscription{}, byOwner: core.Index[*subscription]{}, watchers: core.Index[*subscription]{},
		atPartners: map[*directory.Partner]core.Set[*partnerSubscription]{}, owing: core.Set[*subscription]{},
		unsaved: core.Set[sip.DialogID]{}, unsavedBacklogs: core.Set[*subscription]{},
	}
}

// Subscribe serves a SUBSCRIBE: a subscription request (TS 23.280 10.9.2.5, 10.9.3.5), its refresh, its end, or a fetch.
func (s *Service) Subscribe(req *inbound.Request) error {
	var current *sip.Dialog
	var subscriber *directory.Party
	s.rt.Locked(func() {
		if sub := s.byID[req.DialogID()]; sub != nil {
			current = new(sub.Dialog)
			subscriber = sub.subscriber
		}
	})
	agreed, err := sip.Terms{Event: mcsip.EventLocation, Expiry: s.expiry}.Negotiate(req.Incoming, req.Party.ID(), current)
	if err != nil {
		return err
	}
	agreed.Dialog.Destination.Certificate = req.Party.Certificate
	if current != nil && agreed.Granted == 0 {
		return s.unsubscribe(req, agreed)
	}
	request, err := subscriptionIn(req, current == nil)
	if err != nil {
		return err
	}

	if request != nil && subscriber != nil && subscriber.ID() != req.Party.ID() {
		return sip.Refuse(sip.StatusForbidden, "the subscription is for another requester")
	}

	s.rt.Lock()
	defer s.rt.Unlock()
	if current == nil && max(s.notifiers, len(s.byID)) >= core.MaxSubscriptions {
		return s.rt.Overloaded(core.CountSubscriptions, "the server holds as many subscriptions as it can")
	}
	if current == nil && req.Party.IsUser() && len(s.byOwner[req.Party.ID()]) >= req.Rules.Limits.Subscriptions {
		return s.rt.Throttled(core.CountSubscriptions, "the sender holds as many subscriptions as its limit allows")
	}
	change := &journal.Subscribed{Dialog: agreed.Dialog, New: current == nil, Shard: s.rt.OwnShard()}
	if request == nil {
		return s.commitSubscription(req, agreed, &journal.Record{Subscribed: change})
	}
	decided := s.targets.Decide(req.Party, policy.Subscribe, request.Targets)
	wait := target.BriefWait
	if agreed.Granted == 0 { // a fetch has no later NOTIFY
		wait = s.groups.Patience()
	}
	return s.groups.OnceKnown(req, decided, wait, mcsip.MayNotRequest.In(req.Service), func() error {
		change.Terms = &journal.Terms{Service: req.Service, Interval: request.Interval, Targets: decided.Allowed}
		change.Terms.Alias = request.Requester.Alias
		if req.Party.Partner != nil {
			change.Terms.Requester = req.Party.ID()
		}
		if req.Party.Logons != nil {
			change.Terms.LoggedOnAt = req.Identity
		} else if req.Identity != agreed.Dialog.Owner {
			change.Terms.MadeAt = req.Identity
		}
		change.Refused = decided.Refused
		record := &journal.Record{Subscribed: change, Audit: decided.Audit()}
		if agreed.Granted == 0 {
			return s.fetch(req, agreed, record)
		}
		return s.commitSubscription(req, agreed, record)
	})
}

func (s *Service) commitSubscription(req *inbound.Request, agreed sip.Agreement, record *journal.Record) error {
	return req.Commit(func() {
		sub := s.byID[agreed.Dialog.ID()]
		if sub != nil && (sub.isDeserted() || !s.registry.IsStillAt(req.Party, req.Identity)) { // a log-off has come in between
			sub.dismiss(sip.ReasonRejected)
			sub = nil
		}
		if sub == nil {
			req.Refuse(sip.Refuse(sip.StatusNoSuchDialog, "the subscription has just ended"))
			return
		}
		agreed.Confirm(req.Incoming)
		if sub.Ours() {
			sub.notifyState(record.Subscribed.Refused, record.Subscribed.Terms != nil)
		}
		sub.revokeTargets() // a reload may have come in between
	}, record)
}

// subscriptionIn returns nil for a refresh without a body.
func subscriptionIn(req *inbound.Request, needed bool) (*xmlschema.Subscription, error) {
	if err := req.ReadBody(); err != nil {
		return nil, err
	}
	request, ok := req.Flow.(*xmlschema.Subscription)
	switch {
	case ok:
		var err error
		request.Requester, err = req.Requester(request.Requester)
		return request, err
	case req.Flow != nil, needed:
		return nil, sip.Refuse(sip.StatusBadRequest, "the SUBSCRIBE holds no subscription document")
	}
	return nil, nil
}

// fetch sends the state once (RFC 6665 4.4.3). Only its audit entry lasts.
func (s *Service) fetch(req *inbound.Request, agreed sip.Agreement, record *journal.Record) error {
	return req.Commit(func() {
		if !s.registry.IsStillAt(req.Party, req.Identity) {
			req.Refuse(mcsip.UnknownUser.In(req.Service))
			return
		}
		agreed.Confirm(req.Incoming)
		sub := s.newSubscription(journal.Subscription{Dialog: agreed.Dialog, Terms: *record.Subscribed.Terms})
		sub.set = s.targets.NewPassingSet(sub.subscriber, policy.Subscribe, sub.Terms.Targets, nil)
		sub.fetchAtPartners(record.Subscribed.Refused)
	}, &journal.Record{Audit: record.Audit})
}

func (s *Service) unsubscribe(req *inbound.Request, agreed sip.Agreement) error {
	s.rt.Lock()
	defer s.rt.Unlock()
	sub := s.byID[agreed.Dialog.ID()]
	if sub == nil {
		return sip.Refuse(sip.StatusNoSuchDialog, "the subscription has just ended")
	}
	return req.Commit(func() {
		agreed.Confirm(req.Incoming)
		if sub.notifier != nil {
			sub.notifier.Refresh(agreed.Dialog)
		}
	}, &journal.Record{Ended: sub.id})
}

// ApplySubscribed starts or refreshes a subscription.
func (s *Service) ApplySubscribed(change *journal.Subscribed) {
	sub := s.byID[change.Dialog.ID()]
	switch {
	case sub == nil && change.New:
		sub = s.addSubscription(journal.Subscription{Dialog: change.Dialog, Terms: *change.Terms, Shard: change.Shard})
	case sub == nil, change.Dialog.RemoteCSeq < sub.Dialog.RemoteCSeq: // in a cluster, one that got 503 may come late
		return
	case change.Terms != nil:
		terms := *change.Terms
		terms.Service = sub.Terms.Service // a refresh need not name it again
		sub.setTerms(terms)
	}
	sub.Dialog = change.Dialog
	s.unsaved[sub.id] = true
}

// ApplyReserved raises the CSeq above which a restart goes on.
func (s *Service) ApplyReserved(r *journal.Reserved) {
	if sub := s.byID[r.Dialog]; sub != nil {
		sub.Reserved = max(sub.Reserved, r.CSeq)
		s.unsaved[sub.id] = true
	}
}

// ApplyEnded removes a subscription.
func (s *Service) ApplyEnded(r *journal.Record) {
	if sub := s.byID[r.Ended]; sub != nil {
		sub.remove()
		if notifier := sub.notifier; r.Foreign && notifier != nil {
			s.rt.AfterAnswer(func() { notifier.End(sip.ReasonTimeout) })
		}
	}
}

// Resume goes on in each of a shard's dialogs. The policy may have changed meanwhile, so it is asked again.
func (s *Service) Resume(shard journal.Shard) {
	for _, sub := range s.byID {
		if s.rt.Replicated() && sub.Shard != shard {
			continue
		}
		if s.rt.Now().After(sub.Dialog.Expires) {
			s.rt.Note(&journal.Record{Ended: sub.id, Under: s.rt.Under(shard)})
			continue
		}
		if sub.subscriber != nil {
			sub.Dialog.Destination.Certificate = sub.subscriber.Certificate
		}
		if sub.isDeserted() {
			sub.startNotifier()
			sub.dismiss(sip.ReasonRejected)
			continue
		}
		sub.planAtPartners(true)
		sub.notifyState(nil, true)
		sub.revokeTargets()
	}
}
