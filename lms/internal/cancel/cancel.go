// Package cancel serves the cancel subscription request, which ends subscriptions and standing triggers alike.
package cancel

import (
	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/exchange"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Service serves cancels.
type Service struct {
	rt            *core.Runtime
	rules         *directory.InForce
	targets       *target.Resolver
	exchange      *exchange.Service
	subscriptions Subscriptions
	triggers      Triggers
}

// Subscriptions are the running subscriptions.
type Subscriptions interface {
	Drop(owner sip.Identity, reason sip.Reason, drop func(journal.Target) bool)
	TargetsOf(owner sip.Identity) (targets []journal.Target)
}

// Triggers are the standing triggers.
type Triggers interface {
	RemoveUnder(owner sip.Identity, override bool, target journal.Target)
	StandsOn(owner sip.Identity, t journal.Target) bool
}

// New returns a Service with nothing under way.
func New(
	rt *core.Runtime, rules *directory.InForce, targets *target.Resolver, exchange *exchange.Service,
	subscriptions Subscriptions, triggers Triggers,
) *Service {
	return &Service{
		rt: rt, rules: rules, targets: targets, exchange: exchange, subscriptions: subscriptions, triggers: triggers,
	}
}

// Request serves a cancel subscription request (TS 23.280 10.9.2.8, 10.9.3.7). Stage 2 has no subscription identifier,
// so it takes the targets out of every subscription of their owner, and removes the owner's triggers on them.
func (s *Service) Request(req *inbound.Request, request *xmlschema.CancelSubscription) error {
	requester, err := req.Requester(request.Requester)
	if err != nil {
		return err
	}
	owner, action := req.Party, target.ActionCancel
	if request.Owner != "" && !req.Party.Owns(request.Owner) {
		id, err := sip.ParseIdentity(string(request.Owner))
		if err != nil {
			return sip.Refuse(sip.StatusBadRequest, "owner: "+err.Error())
		}
		action = policy.CancelOthers
		s.rt.Locked(func() { owner = s.rules.Load().Find(id) })
		if p := req.Party.Partner; p != nil && !p.Has(id) {
			return directory.ErrThirdSystem
		}
	}

	s.rt.Lock()
	defer s.rt.Unlock()
	if err := s.exchange.RoomToAnswer(1); err != nil {
		return err
	}
	decided := s.targets.Decide(req.Party, action, request.Targets)
	// Only a user may end another's subscription, and only a user's (10.9.2.8).
	if owner == nil || action == policy.CancelOthers && (!owner.IsUser() || !req.Party.IsUser()) {
		decided.Refuse(func(journal.Target) bool { return true })
	}
	audit := decided.Audit()
	if action == policy.CancelOthers {
		audit.Owner, _ = sip.ParseIdentity(string(request.Owner))
	}
	if len(decided.Allowed) == 0 {
		return req.RefuseAudited(audit, mcsip.MayNotRequest.In(req.Service))
	}

	response := &xmlschema.CancelSubscriptionResponse{
		Exchange: xmlschema.Exchange{ID: request.ID, Requester: requester},
		Statuses: append(s.cancellations(owner.ID(), decided.Allowed), target.Statuses(xmlschema.ResultRefused, decided.Refused)...),
	}
	cancelled := &journal.Cancelled{Owner: owner.ID(), Targets: decided.Allowed, ByOwner: action == target.ActionCancel}
	return req.Commit(func() {
		s.exchange.AnswerLater(req, req.Service, nil, func(reply *exchange.Replier) {
			reply.Send(func() xmlschema.Document { return response })
		})
	}, &journal.Record{Cancelled: cancelled, Audit: audit})
}

// Apply takes the targets out of the owner's subscriptions and standing triggers.
func (s *Service) Apply(c *journal.Cancelled) {
	cancelled := core.Set[journal.Target]{}
	for _, target := range c.Targets {
		cancelled[s.targets.CancelKeys(target)[0]] = true
		if !c.Revoked {
			s.triggers.RemoveUnder(c.Owner, false, target)
		}
	}
	reason := sip.ReasonRejected
	if c.ByOwner {
		reason = sip.ReasonNoResource
	}
	s.subscriptions.Drop(c.Owner, reason, func(target journal.Target) bool {
		keys := s.targets.CancelKeys(target)
		return cancelled[keys[0]] || cancelled[keys[1]]
	})
}

// cancellations gives "ok" for the targets that the owner has subscribed to or set a trigger on, and "refused" for the
// rest.
func (s *Service) cancellations(owner sip.Identity, targets []journal.Target) []xmlschema.Status {
	subscribed := core.Set[journal.Target]{}
	for _, t := range s.subscriptions.TargetsOf(owner) {
		for _, key := range s.targets.CancelKeys(t) {
			subscribed[key] = true
		}
	}
	list := target.Statuses(xmlschema.ResultRefused, target.NamesOf(targets))
	for i, t := range targets {
		if subscribed[s.targets.CancelKeys(t)[0]] || s.triggers.StandsOn(owner, t) {
			list[i].Result = xmlschema.ResultOK
		}
	}
	return list
}
