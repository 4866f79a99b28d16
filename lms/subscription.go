package lms

import (
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
)

// subscription is a subscriber's dialog, the users whom it follows, and what it is still to be told.
type subscription struct {
	journal.Subscription
	server     *Server
	id         sip.DialogID
	subscriber *party // nil if the configuration no longer knows them

	allowed []journal.Target // those of the terms that the policy permits now
	members []*member
	byUser  map[sip.Identity]*member

	notifier     *sip.Notifier // nil during the replay
	backlog      backlog
	backlogSaved bool
	stateOwed    bool        // the latest locations are to go with the next NOTIFY
	clock        *time.Timer // for an interval above 0
}

// newSubscription makes one that follows nobody, which is all that a fetch needs.
func (s *Server) newSubscription(stored journal.Subscription) *subscription {
	sub := &subscription{Subscription: stored, server: s, id: stored.Dialog.ID(), subscriber: s.directory.find(stored.Dialog.Owner)}
	sub.resolve()
	return sub
}

func (sub *subscription) resolve() {
	resolved := sub.server.resolve(sub.subscriber, policy.Subscribe, sub.Terms.Targets)
	sub.allowed, sub.members = resolved.allowed, resolved.members
	sub.byUser = make(map[sip.Identity]*member, len(sub.members))
	for _, m := range sub.members {
		sub.byUser[m.id()] = m
	}
}

// revoked returns the targets that were permitted once, and are no longer.
func (sub *subscription) revoked() []journal.Target {
	if len(sub.allowed) == len(sub.Terms.Targets) {
		return nil
	}
	allowed := set[journal.Target]{}
	for _, target := range sub.allowed {
		allowed[target] = true
	}
	return slices.DeleteFunc(slices.Clone(sub.Terms.Targets), func(t journal.Target) bool { return allowed[t] })
}

func (s *Server) addSubscription(stored journal.Subscription) *subscription {
	sub := s.newSubscription(stored)
	s.subscriptions[sub.id] = sub
	s.byOwner.add(sub.Dialog.Owner, sub)
	s.watch(sub)
	return sub
}

func (s *Server) setTerms(sub *subscription, terms journal.Terms) {
	s.unwatch(sub)
	if terms.Interval != sub.Terms.Interval {
		sub.stopClock()
	}
	sub.Terms, s.unsaved.subscriptions[sub.id] = terms, true
	sub.resolve()
	s.watch(sub)
}

// removeSubscription stops new reports. Its notifier may still send what was queued before.
func (s *Server) removeSubscription(sub *subscription) {
	s.unwatch(sub)
	sub.stopClock()
	s.byOwner.remove(sub.Dialog.Owner, sub)
	delete(s.subscriptions, sub.id)
	s.unsaved.subscriptions[sub.id] = true
}

func (s *Server) watch(sub *subscription) {
	for id := range sub.byUser {
		s.watchers.add(id, sub)
	}
}

func (s *Server) unwatch(sub *subscription) {
	for id := range sub.byUser {
		s.watchers.remove(id, sub)
	}
}

func (sub *subscription) stored() bool { return sub.server.subscriptions[sub.id] == sub }

// startClock has the latest locations sent at each interval (10.9.3.6.1), unless that is under way or not wanted.
func (sub *subscription) startClock() {
	s, interval := sub.server, sub.Terms.Interval
	if interval == 0 || sub.clock != nil || !sub.stored() {
		return
	}
	began := time.Now()
	var clock *time.Timer
	clock = time.AfterFunc(interval, func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		if sub.clock == clock {
			clock.Reset(interval - time.Since(began)%interval)
			sub.stateOwed = sub.stateOwed || time.Now().Before(sub.Dialog.Expires)
			sub.notifier.Wake()
		}
	})
	sub.clock = clock
}

func (sub *subscription) stopClock() {
	if sub.clock != nil {
		sub.clock.Stop()
		sub.clock = nil
	}
}
