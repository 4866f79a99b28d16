package lms

import (
	"time"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// subscribe serves a SUBSCRIBE: a subscription request (TS 23.280 10.9.2.5, 10.9.3.5), its refresh, its end, or a fetch.
func (s *Server) subscribe(c *call) error {
	var current *sip.Dialog
	var subscriber *party
	s.locked(func() {
		if sub := s.subscriptions[c.DialogID()]; sub != nil {
			current, subscriber = new(sub.Dialog), sub.subscriber
		}
	})
	agreed, err := sip.Terms{Event: mcsip.EventLocation, Expiry: s.expiry}.Negotiate(c.Incoming, c.sender.id(), current)
	if err != nil {
		return err
	}
	agreed.Dialog.Destination.Certificate = c.sender.certificate
	if current != nil && agreed.Granted == 0 {
		return s.unsubscribe(c, agreed)
	}
	request, err := subscriptionIn(c, current == nil)
	if err != nil {
		return err
	}

	if request != nil && subscriber != nil && subscriber.id() != c.sender.id() {
		return sip.Refuse(sip.StatusForbidden, "the subscription is for another requester")
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	if current == nil && max(s.inUse.subscriptions, len(s.subscriptions)) >= maxSubscriptions {
		return s.overloaded(countSubscriptions, "the server holds as many subscriptions as it can")
	}
	if current == nil && c.sender.isUser() && len(s.byOwner[c.sender.id()]) >= c.rules.limits.Subscriptions {
		return s.throttled(countSubscriptions, "the sender holds as many subscriptions as its limit allows")
	}
	change := &journal.Subscribed{Dialog: agreed.Dialog, New: current == nil, Seat: s.ownSeat()}
	if request == nil {
		return s.commitSubscription(c, agreed, &journal.Record{Subscribed: change})
	}
	decided := s.authoriseNamed(c.sender, policy.Subscribe, request.Targets)
	wait := briefWait
	if agreed.Granted == 0 { // a fetch has no later NOTIFY
		wait = s.rosterWait()
	}
	return s.onceKnown(c, decided, wait, func() error {
		if len(decided.allowed) == 0 {
			return s.refuseAudited(c, decided.audit(), mcsip.MayNotRequest.In(c.service))
		}
		change.Terms = &journal.Terms{Service: c.service, Interval: request.Interval, Targets: decided.allowed}
		if change.Terms.Alias = request.Requester.Alias; c.sender.partner != nil {
			change.Terms.Requester = c.sender.id()
		}
		if c.sender.logons != nil {
			change.Terms.LoggedOnAt = c.identity
		} else if c.identity != agreed.Dialog.Owner {
			change.Terms.MadeAt = c.identity
		}
		change.Refused = decided.refused
		record := &journal.Record{Subscribed: change, Audit: decided.audit()}
		if agreed.Granted == 0 {
			return s.fetch(c, agreed, record)
		}
		return s.commitSubscription(c, agreed, record)
	})
}

func (s *Server) commitSubscription(c *call, agreed sip.Agreement, record *journal.Record) error {
	return s.commit(c, func() {
		sub := s.subscriptions[agreed.Dialog.ID()]
		if sub != nil && (s.isDeserted(sub) || !s.isStillAt(c.sender, c.identity)) { // a log-off has come in between
			s.dismiss(sub, sip.ReasonRejected)
			sub = nil
		}
		if sub == nil {
			c.Refuse(sip.Refuse(sip.StatusNoSuchDialog, "the subscription has just ended"))
			return
		}
		agreed.Confirm(c.Incoming)
		if sub.ours() {
			s.notifyState(sub, record.Subscribed.Refused, record.Subscribed.Terms != nil)
		}
		s.revokeTargets(sub) // a reload may have come in between
	}, record)
}

// subscriptionIn returns nil for a refresh without a body.
func subscriptionIn(c *call, needed bool) (*xmlschema.Subscription, error) {
	if err := c.readBody(); err != nil {
		return nil, err
	}
	request, ok := c.Flow.(*xmlschema.Subscription)
	switch {
	case ok:
		var err error
		request.Requester, err = c.requester(request.Requester)
		return request, err
	case c.Flow != nil, needed:
		return nil, sip.Refuse(sip.StatusBadRequest, "the SUBSCRIBE holds no subscription document")
	}
	return nil, nil
}

// fetch sends the state once (RFC 6665 4.4.3). Only its audit entry lasts.
func (s *Server) fetch(c *call, agreed sip.Agreement, record *journal.Record) error {
	return s.commit(c, func() {
		if !s.isStillAt(c.sender, c.identity) {
			c.Refuse(mcsip.UnknownUser.In(c.service))
			return
		}
		agreed.Confirm(c.Incoming)
		sub := s.newSubscription(journal.Subscription{Dialog: agreed.Dialog, Terms: *record.Subscribed.Terms})
		sub.audience = s.newAudience(sub.subscriber, policy.Subscribe, sub.Terms.Targets, nil)
		s.fetchAbroad(sub, record.Subscribed.Refused)
	}, &journal.Record{Audit: record.Audit})
}

func (s *Server) unsubscribe(c *call, agreed sip.Agreement) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	sub := s.subscriptions[agreed.Dialog.ID()]
	if sub == nil {
		return sip.Refuse(sip.StatusNoSuchDialog, "the subscription has just ended")
	}
	return s.commit(c, func() {
		if agreed.Confirm(c.Incoming); sub.notifier != nil {
			sub.notifier.Refresh(agreed.Dialog)
		}
	}, &journal.Record{Ended: sub.id})
}

func (s *Server) applySubscribed(change *journal.Subscribed) {
	sub := s.subscriptions[change.Dialog.ID()]
	switch {
	case sub == nil && change.New:
		sub = s.addSubscription(journal.Subscription{Dialog: change.Dialog, Terms: *change.Terms, Seat: change.Seat})
	case sub == nil, change.Dialog.RemoteCSeq < sub.Dialog.RemoteCSeq: // in a cluster, one that got 503 may come late
		return
	case change.Terms != nil:
		terms := *change.Terms
		terms.Service = sub.Terms.Service // a refresh need not name it again
		s.setTerms(sub, terms)
	}
	sub.Dialog, s.unsaved.subscriptions[sub.id] = change.Dialog, true
}

func (s *Server) applyReserved(r *journal.Reserved) {
	if sub := s.subscriptions[r.Dialog]; sub != nil {
		sub.Reserved, s.unsaved.subscriptions[sub.id] = max(sub.Reserved, r.CSeq), true
	}
}

func (s *Server) applyEnded(r *journal.Record) {
	if sub := s.subscriptions[r.Ended]; sub != nil {
		s.removeSubscription(sub)
		if notifier := sub.notifier; r.Foreign && notifier != nil {
			s.afterAnswer(func() { notifier.End(sip.ReasonTimeout) })
		}
	}
}

// resumeSubscriptions goes on in each of a seat's dialogs. The policy may have changed meanwhile, so it is asked again.
func (s *Server) resumeSubscriptions(seat journal.Seat) {
	for _, sub := range s.subscriptions {
		if s.node != nil && sub.Seat != seat {
			continue
		}
		if time.Now().After(sub.Dialog.Expires) {
			s.note(&journal.Record{Ended: sub.id, Under: s.under(seat)})
			continue
		}
		if sub.subscriber != nil {
			sub.Dialog.Destination.Certificate = sub.subscriber.certificate
		}
		if s.isDeserted(sub) {
			s.startNotifier(sub)
			s.dismiss(sub, sip.ReasonRejected)
			continue
		}
		s.planLegs(sub, true)
		s.notifyState(sub, nil, true)
		s.revokeTargets(sub)
	}
}
