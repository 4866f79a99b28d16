package lms

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const (
	legExpiry = 10 * time.Minute
	// legRefresh bounds how long a partner that has vanished in silence goes unnoticed.
	legRefresh = 30 * time.Second
)

// leg is the part of one subscription that is made at one partner (tables 10.9.2.5-3 and 10.9.2.7-3). It is never
// shared, since the partner decides for each requester.
type leg struct {
	sub     *subscription
	partner *partner
	targets []journal.Target
	results map[sip.Identity]xmlschema.Result // of each target that has ever been asked for
	doubted set[sip.Identity]                 // the members of our groups and aliases whom the subscriber knows as "pending"

	members     set[foreignMember] // as the subscriber has been told
	unlisted    set[foreignMember] // those of them whom a new dialog has yet to confirm
	interrupted bool               // since the last SUBSCRIBE with a body
	failing     bool               // since the last NOTIFY

	changed chan struct{}
	stop    context.CancelFunc
	site    *site
	move    context.CancelFunc // ends the dialog at that site
}

func (sub *subscription) targetsAbroad() map[*partner][]journal.Target {
	abroad := map[*partner][]journal.Target{}
	if len(sub.server.directory.partners) == 0 {
		return abroad
	}
	for _, m := range sub.audience.ordered() {
		if m.partner != nil {
			abroad[m.partner] = append(abroad[m.partner], m.targetsAbroad()...)
		}
	}
	return abroad
}

func (sub *subscription) newLeg(p *partner) *leg {
	l := &leg{
		sub: sub, partner: p, results: map[sip.Identity]xmlschema.Result{}, doubted: set[sip.Identity]{},
		members: set[foreignMember]{}, changed: make(chan struct{}, 1),
	}
	sub.legs[p] = l
	return l
}

func (l *leg) setTargets(targets []journal.Target) {
	kept := set[sip.Identity]{}
	for _, target := range l.targets {
		kept[target.ID] = l.results[target.ID] != xmlschema.ResultRefused
	}
	l.targets = targets
	maps.DeleteFunc(l.members, func(m foreignMember, _ bool) bool { return l.sub.audience.members[m.target] == nil })
	for _, target := range targets {
		if !kept[target.ID] {
			l.results[target.ID] = xmlschema.ResultPending
			delete(l.doubted, target.ID)
		}
	}
}

// planLegs brings the subscriptions at partners in line with the audience. With renew they are sent again even if their
// targets stay, for a new interval and for the latest locations.
func (s *Server) planLegs(sub *subscription, renew bool) {
	if !sub.ours() {
		return
	}
	abroad := sub.targetsAbroad()
	for p, l := range sub.legs {
		if abroad[p] == nil {
			l.stop()
			delete(sub.legs, p)
		}
	}
	for p, targets := range abroad {
		if l := sub.legs[p]; l == nil {
			l = sub.newLeg(p)
			l.setTargets(targets)
			l.start()
		} else if renew || !slices.Equal(l.targets, targets) {
			l.setTargets(targets)
			signal(l.changed)
		}
	}
}

func (l *leg) start() {
	s := l.sub.server
	var ctx context.Context
	ctx, l.stop = context.WithCancel(s.ctx)
	l.partner.legs[l] = true
	s.spawn(func() {
		defer s.locked(func() { delete(l.partner.legs, l) })
		var backoff sip.Backoff
		for ctx.Err() == nil {
			switch err := l.subscribe(ctx, l.partner.preferred()[0], legExpiry); {
			case err == nil: // it was told to move
				s.locked(func() { l.setAll(xmlschema.ResultPending) })
			case isFinal(err):
				s.locked(func() { l.setAll(xmlschema.ResultRefused) })
				awaitClosed(ctx, l.changed) // other targets may fare better
			default:
				s.locked(func() { l.failed(err) })
				backoff.Wait(ctx, err)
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
func (l *leg) subscribe(ctx context.Context, at *site, expires time.Duration) error {
	s, sub := l.sub.server, l.sub
	ctx, move := context.WithCancel(ctx)
	defer move()
	var service xmlschema.Service
	s.locked(func() { l.site, l.move, l.interrupted, service = at, move, true, sub.Terms.Service })
	return s.endpoint.Subscribe(ctx, sip.Subscription{
		To: at.to, URI: string(l.partner.Identity), Event: mcsip.EventLocation,
		Header: append(mcsip.HeaderFor(service, xmlschema.LMSToLMS, nil),
			sip.Field{Name: "Accept", Value: string(xmlschema.MediaTypeProfile)}),
		Expires: expires, RefreshEvery: legRefresh, Body: l.body, Changed: l.changed,
		OnNotify: func(n sip.Notification) error { return l.notified(ctx, n.Body, service) },
		OnFailure: func(err error) {
			s.locked(func() {
				l.failed(err)
				if _, terminated := errors.AsType[*sip.Terminated](err); !terminated {
					s.markSite(l.partner, at, err)
				}
				l.leaveIfDown()
			})
		},
	})
}

func (l *leg) leaveIfDown() {
	if l.site != nil && l.site.down.Load() && !l.partner.preferred()[0].down.Load() {
		l.move()
	}
}

// body names the requester only if a user asked.
func (l *leg) body() sip.Body {
	s, sub := l.sub.server, l.sub
	var request xmlschema.Subscription
	s.locked(func() {
		l.expectList()
		request = xmlschema.Subscription{Targets: documentTargets(l.targets), Interval: sub.Terms.Interval}
		request.Requester, _ = requesterOf(sub.subscriber, xmlschema.User{Alias: sub.Terms.Alias})
	})
	body, err := mcsip.Write(xmlschema.LMSToLMS, &request)
	if err != nil {
		s.noisyLog.Error().Err(err).Str("partner", l.partner.Domain).Msg("a subscription cannot be written")
	}
	return body
}
