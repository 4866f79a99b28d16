package subscription

import (
	"cmp"
	"maps"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/sip"
)

func (sub *subscription) reconsider() {
	subscriber := sub.svc.subscriberOf(sub.Subscription)
	if subscriber != nil {
		sub.subscriber = subscriber
		if name := subscriber.Certificate; sub.Dialog.Destination.Certificate != name && sub.notifier != nil {
			sub.Dialog.Destination.Certificate = name
			sub.svc.unsaved[sub.id] = true
			sub.notifier.Refresh(sub.Dialog)
		}
	}
	if sub.isDeserted() {
		sub.dismiss(sip.ReasonRejected)
		return
	}
	if len(sub.set.Revoked()) > 0 { // another node, which had the new file first, has accepted them
		sub.setTerms(sub.Terms)
	}
	sub.set.Reconsider(subscriber)
	sub.purge()
	sub.revokeTargets()
	if sub.stored() {
		sub.planAtPartners(false)
	}
}

// revokeTargets drops the targets that the policy no longer allows, without waiting for the disk.
func (sub *subscription) revokeTargets() {
	revoked := sub.set.Revoked()
	if len(revoked) == 0 {
		return
	}
	sub.svc.rt.Note(&journal.Record{
		Cancelled: &journal.Cancelled{Owner: sub.owner(), Targets: revoked, Revoked: true},
		Audit:     &journal.Audit{Requester: sub.owner(), Action: journal.Action(policy.Subscribe), Refused: target.NamesOf(revoked)},
	})
	sub.dropTargets(sip.ReasonRejected, func(t journal.Target) bool { return slices.Contains(revoked, t) })
}

// isDeserted reports whether a subscriber has left the SIP identity at which they subscribed.
func (sub *subscription) isDeserted() bool {
	switch p, terms := sub.subscriber, sub.Terms; {
	case p == nil: // it loses its targets anyway
		return false
	case terms.LoggedOnAt != "":
		return sub.svc.registry.LogonsBy(p, terms.LoggedOnAt).Latest(journal.Logon.Proven) == nil
	default:
		return !sub.svc.registry.IsAt(p, cmp.Or(terms.MadeAt, sub.Dialog.Owner))
	}
}

// EndDeserted keeps what a user has subscribed to from reaching whoever holds the device next. That goes by the clock, so
// in a cluster it is left to the subscription's node: one that is catching up sees log-ons as expired that were renewed.
func (s *Service) EndDeserted(p *directory.Party) {
	for sub := range s.byOwner[p.ID()] {
		if (!s.rt.Replicated() || sub.Ours()) && sub.isDeserted() {
			sub.dismiss(sip.ReasonRejected)
		}
	}
}

// Reconsider holds every subscription against rules that a reload has brought.
func (s *Service) Reconsider() {
	for _, sub := range s.byID {
		sub.reconsider()
	}
}

// Reassociate has the subscriptions that name a user by an identity follow whom that stands for now.
func (s *Service) Reassociate(user, id sip.Identity) {
	for _, sub := range slices.Collect(maps.Keys(s.watchers[user])) {
		if sub.set.Names(user, id) {
			sub.set.Reconsider(sub.subscriber)
			if sub.Ours() {
				sub.revokeTargets()
			}
		}
	}
}

// Deactivate ends the subscriptions of an owner, who may subscribe again.
func (s *Service) Deactivate(owner sip.Identity) {
	for sub := range s.byOwner[owner] {
		sub.dismiss(sip.ReasonDeactivated)
	}
}

// TargetsOf returns the targets of all of an owner's subscriptions.
func (s *Service) TargetsOf(owner sip.Identity) (targets []journal.Target) {
	for sub := range s.byOwner[owner] {
		targets = append(targets, sub.Terms.Targets...)
	}
	return targets
}

// Drop takes targets out of an owner's subscriptions. One that has none left ends for the reason given.
func (s *Service) Drop(owner sip.Identity, reason sip.Reason, drop func(journal.Target) bool) {
	for sub := range s.byOwner[owner] {
		sub.dropTargets(reason, drop)
	}
}

// Erase ends a user's subscriptions, and drops the queued reports about them.
func (s *Service) Erase(user sip.Identity) {
	s.Drop(user, sip.ReasonRejected, func(journal.Target) bool { return true })
	for sub := range s.watchers[user] {
		sub.backlog.purge(func(out fixes.Outgoing) bool { return out.Fix.User != user })
		s.unsavedBacklogs[sub] = true
	}
}
