package lms

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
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
	l := &leg{sub: sub, partner: p, results: map[sip.Identity]xmlschema.Result{}, changed: make(chan struct{}, 1)}
	sub.legs[p] = l
	return l
}

func (l *leg) setTargets(targets []journal.Target) {
	l.targets = targets
	for _, target := range targets {
		if result := l.results[target.ID]; result == "" || result == xmlschema.ResultRefused {
			l.results[target.ID] = xmlschema.ResultPending
		}
	}
}

// planLegs brings the subscriptions at partners in line with the audience. With renew they are sent again even if their
// targets stay, for a new interval and for the latest locations.
func (s *Server) planLegs(sub *subscription, renew bool) {
	if !s.serving {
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
			switch err := l.subscribe(ctx, legExpiry); {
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

// subscribe keeps up a dialog at the best of the partner's addresses, until that one fails while another is up.
func (l *leg) subscribe(ctx context.Context, expires time.Duration) error {
	s, sub := l.sub.server, l.sub
	ctx, move := context.WithCancel(ctx)
	defer move()
	at := l.partner.preferred()[0]
	var service xmlschema.Service
	s.locked(func() { l.site, l.move, service = at, move, sub.Terms.Service })
	return s.endpoint.Subscribe(ctx, sip.Subscription{
		To: sip.Destination{Address: at.address}, URI: string(l.partner.Identity), Event: mcsip.EventLocation,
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
		request = xmlschema.Subscription{Targets: documentTargets(l.targets), Interval: sub.Terms.Interval}
		request.Requester, _ = requesterOf(sub.subscriber, xmlschema.User{Alias: sub.Terms.Alias})
	})
	body, err := mcsip.Write(xmlschema.LMSToLMS, &request)
	if err != nil {
		s.noisyLog.Error().Err(err).Str("partner", l.partner.Domain).Msg("a subscription cannot be written")
	}
	return body
}

func (l *leg) failed(cause error) {
	if !slices.ContainsFunc(l.targets, func(t journal.Target) bool { return l.results[t.ID] == xmlschema.ResultPending }) {
		l.sub.server.noisyLog.Warn().Str("partner", l.partner.Domain).Err(cause).Msg("a subscription at a partner is in doubt")
	}
	l.setAll(xmlschema.ResultPending)
}

func (l *leg) setAll(result xmlschema.Result) {
	results := make(map[sip.Identity]xmlschema.Result, len(l.targets))
	for _, target := range l.targets {
		if l.results[target.ID] != xmlschema.ResultRefused {
			results[target.ID] = result
		}
	}
	l.setResults(results)
}

// setResults tells the subscriber what has changed. A target that the partner refuses is dropped. Of a local group's
// foreign member the subscriber hears only that they are in doubt, and that they no longer are.
func (l *leg) setResults(results map[sip.Identity]xmlschema.Result) {
	s, sub := l.sub.server, l.sub
	var refused []journal.Target
	for _, target := range l.targets {
		result, before, m := results[target.ID], l.results[target.ID], sub.audience.members[target.ID]
		if result == "" || result == before || m == nil {
			continue
		}
		if l.results[target.ID] = result; !sub.stored() || sub.legs[l.partner] != l {
			continue
		}
		var names []xmlschema.URI
		for _, via := range m.as {
			if result != xmlschema.ResultRefused {
				names = append(names, via.name())
			} else if via.Abroad {
				refused = append(refused, via.Target)
			}
		}
		s.enqueueStatuses(sub, result, slices.Compact(names))
	}
	if len(refused) > 0 {
		s.note(&journal.Record{Cancelled: &journal.Cancelled{Owner: sub.owner(), Targets: refused, Revoked: true}})
	}
}

// standingOf is the audience's, or for a target abroad the partner's last word.
func (sub *subscription) standingOf(target journal.Target) xmlschema.Result {
	if l := sub.legs[sub.server.directory.partners[target.ID.Domain()]]; l != nil {
		return cmp.Or(l.results[target.ID], xmlschema.ResultPending)
	}
	return sub.audience.standingOf(target)
}

// fetchAbroad has each partner's part of a fetch brought in, and then calls done with the lock held, as the caller
// holds it.
func (s *Server) fetchAbroad(sub *subscription, done func()) {
	abroad := sub.targetsAbroad()
	if len(abroad) == 0 {
		done()
		return
	}
	for p, targets := range abroad {
		sub.newLeg(p).setTargets(targets)
	}
	s.spawn(func() {
		ctx, cancel := context.WithTimeout(s.ctx, s.rosterWait()+partnerGrace)
		defer cancel()
		var all sync.WaitGroup
		for _, l := range sub.legs {
			all.Go(func() {
				if err := l.subscribe(ctx, 0); err != nil {
					s.locked(func() { l.setAll(resultOf(err)) })
				}
			})
		}
		all.Wait()
		s.locked(done)
	})
}
