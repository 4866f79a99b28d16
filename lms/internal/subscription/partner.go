package subscription

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/exchange"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const (
	partnerExpiry = 10 * time.Minute
	// partnerRefresh bounds how long a partner that has vanished in silence goes unnoticed.
	partnerRefresh = 30 * time.Second
)

// partnerSubscription is the part of one subscription that is made at one partner (tables 10.9.2.5-3 and 10.9.2.7-3).
// It is never shared, since the partner decides for each requester.
type partnerSubscription struct {
	sub     *subscription
	partner *directory.Partner
	targets []journal.Target
	results map[sip.Identity]xmlschema.Result // of each target that has ever been asked for
	doubted core.Set[sip.Identity]            // the members of our groups and aliases whom the subscriber knows as "pending"

	members     core.Set[foreignMember] // as the subscriber has been told
	unlisted    core.Set[foreignMember] // those of them whom a new dialog has yet to confirm
	interrupted bool                    // since the last SUBSCRIBE with a body
	failing     bool                    // since the last NOTIFY

	changed chan struct{}
	stop    context.CancelFunc
	site    *directory.Site
	move    context.CancelFunc // ends the dialog at that site
}

func (sub *subscription) partnerTargets() map[*directory.Partner][]journal.Target {
	atPartner := map[*directory.Partner][]journal.Target{}
	if !sub.svc.rules.Load().HasPartners() {
		return atPartner
	}
	for _, m := range sub.set.Ordered() {
		if m.Partner != nil {
			atPartner[m.Partner] = append(atPartner[m.Partner], m.PartnerTargets()...)
		}
	}
	return atPartner
}

func (sub *subscription) newAtPartner(p *directory.Partner) *partnerSubscription {
	ps := &partnerSubscription{
		sub: sub, partner: p, results: map[sip.Identity]xmlschema.Result{}, doubted: core.Set[sip.Identity]{},
		members: core.Set[foreignMember]{}, changed: make(chan struct{}, 1),
	}
	sub.atPartners[p] = ps
	return ps
}

func (ps *partnerSubscription) setTargets(targets []journal.Target) {
	kept := core.Set[sip.Identity]{}
	for _, target := range ps.targets {
		kept[target.ID] = ps.results[target.ID] != xmlschema.ResultRefused
	}
	ps.targets = targets
	maps.DeleteFunc(ps.members, func(m foreignMember, _ bool) bool { return ps.sub.set.Member(m.target) == nil })
	for _, target := range targets {
		if !kept[target.ID] {
			ps.results[target.ID] = xmlschema.ResultPending
			delete(ps.doubted, target.ID)
		}
	}
}

// planAtPartners brings the subscriptions at partners in line with the target set. With renew they are sent again even
// if their targets stay, for a new interval and for the latest locations.
func (sub *subscription) planAtPartners(renew bool) {
	if !sub.Ours() {
		return
	}
	atPartner := sub.partnerTargets()
	for p, ps := range sub.atPartners {
		if atPartner[p] == nil {
			ps.stop()
			delete(sub.atPartners, p)
		}
	}
	for p, targets := range atPartner {
		if ps := sub.atPartners[p]; ps == nil {
			ps = sub.newAtPartner(p)
			ps.setTargets(targets)
			ps.start()
		} else if renew || !slices.Equal(ps.targets, targets) {
			ps.setTargets(targets)
			core.Signal(ps.changed)
		}
	}
}

func (ps *partnerSubscription) start() {
	s := ps.sub.svc
	var ctx context.Context
	ctx, ps.stop = context.WithCancel(s.rt.Context())
	if s.atPartners[ps.partner] == nil {
		s.atPartners[ps.partner] = core.Set[*partnerSubscription]{}
	}
	s.atPartners[ps.partner][ps] = true
	s.rt.Spawn(func() {
		defer s.rt.Locked(func() { delete(s.atPartners[ps.partner], ps) })
		var backoff sip.Backoff
		for ctx.Err() == nil {
			switch err := ps.subscribe(ctx, ps.partner.Preferred()[0], partnerExpiry); {
			case err == nil: // it was told to move
				s.rt.Locked(func() { ps.setAll(xmlschema.ResultPending) })
			case isFinal(err):
				s.rt.Locked(func() { ps.setAll(xmlschema.ResultRefused) })
				core.AwaitClosed(ctx, ps.changed) // other targets may fare better
			default:
				s.rt.Locked(func() { ps.failed(err) })
				s.rt.Sleep(ctx, backoff.Next(err))
			}
		}
	})
}

// isFinal is for a plain no. Anything else may come from a proxy while the partner restarts.
func isFinal(err error) bool {
	refusal, answered := errors.AsType[*sip.Refusal](err)
	_, terminated := errors.AsType[*sip.Terminated](err)
	return terminated || answered && refusal.Status == sip.StatusForbidden
}

// subscribe keeps up a dialog at one of the partner's addresses, until that one fails while another is up.
func (ps *partnerSubscription) subscribe(ctx context.Context, at *directory.Site, expires time.Duration) error {
	s, sub := ps.sub.svc, ps.sub
	ctx, move := context.WithCancel(ctx)
	defer move()
	var service xmlschema.Service
	s.rt.Locked(func() { ps.site, ps.move, ps.interrupted, service = at, move, true, sub.Terms.Service })
	return s.endpoint.Subscribe(ctx, sip.Subscription{
		To: at.To, URI: string(ps.partner.Identity), Event: mcsip.EventLocation,
		Header: append(mcsip.HeaderFor(service, xmlschema.LMSToLMS, nil),
			sip.Field{Name: "Accept", Value: string(xmlschema.MediaTypeProfile)}),
		Expires: expires, RefreshEvery: partnerRefresh, Body: ps.body, Changed: ps.changed,
		OnNotify: func(n sip.Notification) error { return ps.notified(ctx, n.Body, service) },
		OnFailure: func(err error) {
			s.rt.Locked(func() {
				ps.failed(err)
				if _, terminated := errors.AsType[*sip.Terminated](err); !terminated {
					s.exchange.MarkSite(ps.partner, at, err)
				}
				ps.leaveIfDown()
			})
		},
	})
}

func (ps *partnerSubscription) leaveIfDown() {
	if ps.site != nil && ps.site.Down() && !ps.partner.Preferred()[0].Down() {
		ps.move()
	}
}

// body names the requester only if a user asked.
func (ps *partnerSubscription) body() sip.Body {
	s, sub := ps.sub.svc, ps.sub
	var request xmlschema.Subscription
	s.rt.Locked(func() {
		ps.expectList()
		request = xmlschema.Subscription{Targets: target.DocumentTargets(ps.targets), Interval: sub.Terms.Interval}
		request.Requester, _ = directory.RequesterOf(sub.subscriber, xmlschema.User{Alias: sub.Terms.Alias})
	})
	body, err := mcsip.Write(xmlschema.LMSToLMS, &request)
	if err != nil {
		s.rt.NoisyLog.Error().Err(err).Str("partner", ps.partner.Domain).Msg("a subscription cannot be written")
	}
	return body
}

// fetchAtPartners has each partner's part of a fetch brought in, and then sends the state. It needs the lock.
func (sub *subscription) fetchAtPartners(refused []xmlschema.URI) {
	conclude := func() {
		defer sub.set.Close()
		brought := sub.backlog.items
		sub.backlog.items = nil // the subscription response comes first
		sub.notifyState(refused, true)
		for _, it := range brought {
			sub.enqueue(it)
		}
	}
	for p, targets := range sub.partnerTargets() {
		sub.newAtPartner(p).setTargets(targets)
	}
	if len(sub.atPartners) == 0 {
		conclude()
		return
	}
	sub.svc.rt.Spawn(func() {
		var all sync.WaitGroup
		for _, ps := range sub.atPartners {
			all.Go(ps.fetch)
		}
		all.Wait()
		sub.svc.rt.Locked(conclude)
	})
}

// fetch tries the partner's addresses in turn.
func (ps *partnerSubscription) fetch() {
	s, sites := ps.sub.svc, ps.partner.Preferred()
	var result xmlschema.Result
	for _, at := range sites {
		ctx, cancel := s.rt.WithTimeout(s.rt.Context(), (s.groups.Patience()+exchange.PartnerGrace)/time.Duration(len(sites)))
		err := ps.subscribe(ctx, at, 0)
		late := ctx.Err() != nil
		cancel()
		switch {
		case late:
			result = xmlschema.ResultTimeout
		case err == nil:
			return
		default:
			result = exchange.ResultOf(err)
		}
		if !late && !sip.Transient(err) {
			break
		}
	}
	s.rt.Locked(func() { ps.setAll(result) })
}

// Delivers reports whether one of an owner's subscriptions brings them a fix.
func (s *Service) Delivers(owner sip.Identity, out fixes.Outgoing) bool {
	for sub := range s.byOwner[owner] {
		if !out.Foreign && sub.set.MemberFor(out) != nil {
			return true
		}
		if ps := sub.atPartners[s.rules.Load().PartnerOf(out.Fix.User)]; ps != nil && ps.delivers(out) {
			return true
		}
	}
	return false
}

// LeaveFailedSites moves the subscriptions at a partner away from its addresses that are down.
func (s *Service) LeaveFailedSites(p *directory.Partner) {
	for ps := range s.atPartners[p] {
		ps.leaveIfDown()
	}
}
