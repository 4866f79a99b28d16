package subscription

import (
	"cmp"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// subscription is a subscriber's dialog, the users whom it follows, and what it is still to be told.
type subscription struct {
	journal.Subscription
	svc        *Service
	id         sip.DialogID
	subscriber *directory.Party // nil if the configuration no longer knows them

	set        *target.Set
	atPartners map[*directory.Partner]*partnerSubscription

	notifier     *sip.Notifier // nil during the replay, and while another node has the subscription's shard
	feed         *feed
	backlog      backlog
	backlogSaved bool
	stateOwed    owedState
	timer        core.Timer // for an interval above 0
}

func (s *Service) newSubscription(stored journal.Subscription) *subscription {
	sub := &subscription{Subscription: stored, svc: s, id: stored.Dialog.ID(), atPartners: map[*directory.Partner]*partnerSubscription{}}
	sub.subscriber = s.subscriberOf(stored)
	return sub
}

func (s *Service) subscriberOf(stored journal.Subscription) *directory.Party {
	p := s.rules.Load().Find(cmp.Or(stored.Terms.Requester, stored.Dialog.Owner))
	if p != nil && stored.Terms.Requester != "" && p.Identity != stored.Dialog.Owner {
		return nil // the domain is no longer that partner's
	}
	return p
}

// owner is whose subscription it is: a partner holds the dialog for its user.
func (sub *subscription) owner() sip.Identity { return cmp.Or(sub.Terms.Requester, sub.Dialog.Owner) }

func (s *Service) addSubscription(stored journal.Subscription) *subscription {
	sub := s.newSubscription(stored)
	s.byID[sub.id] = sub
	s.byOwner.Add(sub.owner(), sub)
	sub.set = s.targets.NewSet(sub.subscriber, policy.Subscribe, sub.Terms.Targets, sub)
	sub.planAtPartners(true)
	return sub
}

func (sub *subscription) setTerms(terms journal.Terms) {
	s := sub.svc
	release := sub.set.KeepGroups() // a group that stays keeps its upstream subscription
	defer release()
	if terms.Interval != sub.Terms.Interval {
		sub.stopTimer()
	}
	sub.Terms = terms
	s.unsaved[sub.id] = true
	sub.set.Close()
	sub.set = s.targets.NewSet(sub.subscriber, policy.Subscribe, terms.Targets, sub)
	sub.planAtPartners(true)
	sub.purge()
}

// dropTargets tells the subscriber what it has lost, so that it does not wait for positions that will not come.
func (sub *subscription) dropTargets(reason sip.Reason, drop func(journal.Target) bool) {
	terms := sub.Terms
	terms.Targets = slices.DeleteFunc(slices.Clone(terms.Targets), drop)
	if len(terms.Targets) == len(sub.Terms.Targets) {
		return
	}
	dropped := slices.DeleteFunc(slices.Clone(sub.Terms.Targets), func(t journal.Target) bool { return !drop(t) })
	sub.setTerms(terms)
	sub.enqueueStatuses(xmlschema.ResultRefused, target.NamesOf(dropped))
	if len(terms.Targets) == 0 {
		sub.remove()
		if sub.notifier != nil {
			sub.notifier.End(reason)
		}
	}
}

// end drops what is queued too.
func (sub *subscription) end(reason sip.Reason) {
	sub.dropTargets(reason, func(journal.Target) bool { return true })
}

// dismiss ends a subscription at once, for a reason that is in no record.
func (sub *subscription) dismiss(reason sip.Reason) {
	if sub.svc.rt.Serving() {
		sub.svc.rt.Note(&journal.Record{Ended: sub.id})
	}
	sub.end(reason)
}

// remove stops new reports. Its notifier may still send what was queued before.
func (sub *subscription) remove() {
	s := sub.svc
	sub.enqueueLatest() // now, or the last NOTIFY would hold what is reported after the end
	sub.set.Close()
	sub.stopTimer()
	for _, ps := range sub.atPartners {
		ps.stop()
	}
	s.byOwner.Remove(sub.owner(), sub)
	delete(s.byID, sub.id)
	s.unsaved[sub.id] = true
}

// purge drops the queued fixes of whoever is no longer followed, so that they do not go out should that user return.
func (sub *subscription) purge() {
	sub.backlog.purge(sub.set.MayLeave)
	sub.svc.unsavedBacklogs[sub] = true
}

func (sub *subscription) Track(user *directory.Party, followed bool) {
	if followed {
		sub.svc.watchers.Add(user.ID(), sub)
	} else {
		sub.svc.watchers.Remove(user.ID(), sub)
	}
}

// Changed tells the subscriber who joined and left, and where the newcomers are (10.9.3.5 step 5).
func (sub *subscription) Changed(changes []target.Change) {
	s := sub.svc
	if slices.ContainsFunc(changes, func(c target.Change) bool { return c.Left }) {
		sub.purge()
	}
	if !sub.Ours() { // after a restart or a take-over the subscriber is told all who are in
		changes = slices.DeleteFunc(changes, func(c target.Change) bool { return !c.Left })
	}
	for _, c := range changes {
		sub.enqueueChange(c)
	}
	if slices.ContainsFunc(changes, func(c target.Change) bool { return s.rules.Load().PartnerOf(c.User) != nil }) {
		sub.planAtPartners(false)
	}
	for _, c := range changes {
		if c.Newcomer != nil {
			for _, out := range s.users.Latest(c.Newcomer.ID()) {
				sub.enqueue(item{Outgoing: out})
			}
		}
	}
}

func (sub *subscription) Standing(target journal.Target, result xmlschema.Result) {
	sub.enqueue(item{status: xmlschema.Status{Target: target.Name(), Result: result}})
}

func (sub *subscription) Dissolved(target journal.Target) {
	sub.dropTargets(sip.ReasonRejected, func(t journal.Target) bool { return t.ID == target.ID })
}

func (sub *subscription) stored() bool { return sub.svc.byID[sub.id] == sub }

func (sub *subscription) Ours() bool { return sub.svc.rt.Holds(sub.Shard) }

// startTimer has the latest locations sent at each interval (10.9.3.6.1), unless that is under way or not wanted.
func (sub *subscription) startTimer() {
	s, interval := sub.svc, sub.Terms.Interval
	if interval == 0 || sub.timer != nil || !sub.stored() {
		return
	}
	began := s.rt.Now()
	var timer core.Timer
	timer = s.rt.AfterFunc(interval, func() {
		s.rt.Lock()
		defer s.rt.Unlock()
		if sub.timer == timer {
			timer.Reset(interval - s.rt.Since(began)%interval)
			if s.rt.Now().Before(sub.Dialog.Expires) {
				sub.stateOwed = owedAll
			}
			sub.notifier.Wake()
		}
	})
	sub.timer = timer
}

func (sub *subscription) stopTimer() {
	if sub.timer != nil {
		sub.timer.Stop()
		sub.timer = nil
	}
}
