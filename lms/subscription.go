package lms

import (
	"cmp"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// subscription is a subscriber's dialog, the users whom it follows, and what it is still to be told.
type subscription struct {
	journal.Subscription
	server     *Server
	id         sip.DialogID
	subscriber *party // nil if the configuration no longer knows them

	audience *audience
	legs     map[*partner]*leg

	notifier     *sip.Notifier // nil during the replay, and while another node has the subscription's seat
	feed         *feed
	backlog      backlog
	backlogSaved bool
	stateOwed    owedState
	clock        *time.Timer // for an interval above 0
}

func (s *Server) newSubscription(stored journal.Subscription) *subscription {
	sub := &subscription{Subscription: stored, server: s, id: stored.Dialog.ID(), legs: map[*partner]*leg{}}
	sub.subscriber = s.subscriberOf(stored)
	return sub
}

func (s *Server) subscriberOf(stored journal.Subscription) *party {
	p := s.directory.find(cmp.Or(stored.Terms.Requester, stored.Dialog.Owner))
	if p != nil && stored.Terms.Requester != "" && p.identity != stored.Dialog.Owner {
		return nil // the domain is no longer that partner's
	}
	return p
}

// owner is whose subscription it is: a partner holds the dialog for its user.
func (sub *subscription) owner() sip.Identity { return cmp.Or(sub.Terms.Requester, sub.Dialog.Owner) }

func (s *Server) addSubscription(stored journal.Subscription) *subscription {
	sub := s.newSubscription(stored)
	s.subscriptions[sub.id] = sub
	s.byOwner.add(sub.owner(), sub)
	sub.audience = s.newAudience(sub.subscriber, policy.Subscribe, sub.Terms.Targets, sub)
	s.planLegs(sub, true)
	return sub
}

func (s *Server) setTerms(sub *subscription, terms journal.Terms) {
	for r := range sub.audience.rosters { // a group that stays keeps its upstream subscription
		r.kept = true
		defer func() {
			r.kept = false
			s.dropIfUnused(r)
		}()
	}
	if terms.Interval != sub.Terms.Interval {
		sub.stopClock()
	}
	sub.Terms, s.unsaved.subscriptions[sub.id] = terms, true
	sub.audience.close()
	sub.audience = s.newAudience(sub.subscriber, policy.Subscribe, terms.Targets, sub)
	s.planLegs(sub, true)
	sub.purge()
}

// dropTargets tells the subscriber what it has lost, so that it does not wait for positions that will not come.
func (s *Server) dropTargets(sub *subscription, reason sip.Reason, drop func(journal.Target) bool) {
	terms := sub.Terms
	terms.Targets = slices.DeleteFunc(slices.Clone(terms.Targets), drop)
	if len(terms.Targets) == len(sub.Terms.Targets) {
		return
	}
	dropped := slices.DeleteFunc(slices.Clone(sub.Terms.Targets), func(t journal.Target) bool { return !drop(t) })
	s.setTerms(sub, terms)
	s.enqueueStatuses(sub, xmlschema.ResultRefused, namesOf(dropped))
	if len(terms.Targets) == 0 {
		if s.removeSubscription(sub); sub.notifier != nil {
			sub.notifier.End(reason)
		}
	}
}

// endSubscription drops what is queued too.
func (s *Server) endSubscription(sub *subscription, reason sip.Reason) {
	s.dropTargets(sub, reason, func(journal.Target) bool { return true })
}

// dismiss ends a subscription at once, for a reason that is in no record.
func (s *Server) dismiss(sub *subscription, reason sip.Reason) {
	if s.serving {
		s.note(&journal.Record{Ended: sub.id})
	}
	s.endSubscription(sub, reason)
}

// removeSubscription stops new reports. Its notifier may still send what was queued before.
func (s *Server) removeSubscription(sub *subscription) {
	sub.enqueueLatest() // now, or the last NOTIFY would hold what is reported after the end
	sub.audience.close()
	sub.stopClock()
	for _, l := range sub.legs {
		l.stop()
	}
	s.byOwner.remove(sub.owner(), sub)
	delete(s.subscriptions, sub.id)
	s.unsaved.subscriptions[sub.id] = true
}

// purge drops the queued fixes of whoever is no longer followed, so that they do not go out should that user return.
func (sub *subscription) purge() {
	sub.backlog.purge(sub.audience.mayLeave)
	sub.server.unsaved.backlogs[sub] = true
}

func (sub *subscription) track(user *party, followed bool) {
	if followed {
		sub.server.watchers.add(user.id(), sub)
	} else {
		sub.server.watchers.remove(user.id(), sub)
	}
}

// changed tells the subscriber who joined and left, and where the newcomers are (10.9.3.5 step 5).
func (sub *subscription) changed(changes []change) {
	s := sub.server
	if slices.ContainsFunc(changes, func(c change) bool { return c.left }) {
		sub.purge()
	}
	if !sub.ours() { // after a restart or a take-over the subscriber is told all who are in
		changes = slices.DeleteFunc(changes, func(c change) bool { return !c.left })
	}
	for _, c := range changes {
		s.enqueueChange(sub, c)
	}
	if slices.ContainsFunc(changes, func(c change) bool { return s.directory.partners[c.user.Domain()] != nil }) {
		s.planLegs(sub, false)
	}
	for _, c := range changes {
		if c.newcomer != nil {
			for _, g := range s.sightings(c.newcomer.id()) {
				s.enqueue(sub, item{sighting: g})
			}
		}
	}
}

func (sub *subscription) standing(target journal.Target, result xmlschema.Result) {
	sub.server.enqueue(sub, item{status: xmlschema.Status{Target: target.Name(), Result: result}})
}

func (sub *subscription) dissolved(target journal.Target) {
	sub.server.dropTargets(sub, sip.ReasonRejected, func(t journal.Target) bool { return t.ID == target.ID })
}

func (sub *subscription) stored() bool { return sub.server.subscriptions[sub.id] == sub }

func (sub *subscription) ours() bool { return sub.server.holds(sub.Seat) }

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
			if time.Now().Before(sub.Dialog.Expires) {
				sub.stateOwed = owedAll
			}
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
