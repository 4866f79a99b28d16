// Package trigger serves location reporting triggers and overrides (TS 23.280 10.9.3.3, 10.9.3.8, 10.9.3.12): it keeps
// those that stand, here and at partners, and passes on the reports that they cause.
package trigger

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/internal/reporting"
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/devconf"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/exchange"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Service serves trigger requests.
type Service struct {
	rt       *core.Runtime
	rules    *directory.InForce
	targets  *target.Resolver
	groups   *target.Memberships
	exchange *exchange.Service
	ondemand OnDemand
	triggers *Table
}

// OnDemand asks for the reports of an immediate trigger.
type OnDemand interface {
	Step(request *xmlschema.Request, from *directory.Party) exchange.Step
}

// New returns a Service with nothing under way.
func New(
	rt *core.Runtime, rules *directory.InForce, targets *target.Resolver, groups *target.Memberships,
	exchange *exchange.Service, ondemand OnDemand, triggers *Table,
) *Service {
	return &Service{
		rt: rt, rules: rules, targets: targets, groups: groups, exchange: exchange, ondemand: ondemand, triggers: triggers,
	}
}

// triggerRequest is a request to change or to use the reporting of others, whichever document it came in.
type triggerRequest struct {
	*xmlschema.Request
	from          *directory.Party
	action        policy.Action
	immediate     bool
	configuration *xmlschema.Configuration // with the action Configure or Override, nil removes what stands
}

func newRequest(req *inbound.Request, exchange xmlschema.Exchange, targets xmlschema.Targets, action policy.Action) (*triggerRequest, error) {
	requester, err := req.StandardRequester(exchange.Requester)
	request := &xmlschema.Request{
		Service: req.Service, ID: cmp.Or(exchange.ID, xmlschema.RequestID(target.EventOnDemand)), Refresh: true,
		Requester: requester, Targets: targets,
	}
	return &triggerRequest{Request: request, from: req.Party, action: action}, err
}

// Trigger serves a location reporting trigger (TS 23.280 10.9.2.4, 10.9.3.3, 10.9.3.8).
func (s *Service) Trigger(req *inbound.Request, trigger *xmlschema.ReportingTrigger) error {
	tr, err := newRequest(req, trigger.Exchange, trigger.Targets, policy.Request)
	if err != nil {
		return err
	}
	tr.immediate = trigger.Immediate
	if trigger.Configuration != nil && !trigger.Configuration.Empty() {
		tr.action, tr.configuration = policy.Configure, trigger.Configuration
	}
	return s.serve(req, tr)
}

// Configuration serves the standard's form of a trigger (TS 24.379 13.2.2A). That has no cancel, so an empty
// configuration takes the sender's triggers away.
func (s *Service) Configuration(req *inbound.Request, configuration *xmlschema.Configuration) error {
	req.Service = configuration.Service
	targets, err := req.Targets(xmlschema.Targets{}, req.Service)
	if err != nil {
		return err
	}
	tr, err := newRequest(req, xmlschema.Exchange{}, targets, policy.Configure)
	if err != nil {
		return err
	}
	if !configuration.Empty() {
		tr.configuration = configuration
	}
	return s.serve(req, tr)
}

// Override serves a trigger override, or its lifting (10.9.3.12).
func (s *Service) Override(req *inbound.Request, override *xmlschema.TriggerOverride) error {
	tr, err := newRequest(req, override.Exchange, override.Targets, policy.Override)
	if err != nil {
		return err
	}
	tr.configuration = override.Configuration
	return s.serve(req, tr)
}

func (s *Service) serve(req *inbound.Request, tr *triggerRequest) error {
	change, err := tr.change()
	if err != nil {
		return err
	}
	refusal := mcsip.MayNotConfigure
	if change == nil {
		refusal = mcsip.MayNotRequest
	}

	s.rt.Lock()
	defer s.rt.Unlock()
	if tr.configuration != nil && s.triggers.Len()+tr.Targets.Len() > core.MaxStanding {
		return s.rt.Overloaded(core.CountStanding, "the server holds as many triggers as it can")
	}
	if err := s.exchange.RoomToAnswer(tr.Targets.Len()); err != nil {
		return err
	}
	decided := s.targets.Decide(req.Party, tr.action, tr.Targets)
	if tr.immediate && len(decided.Allowed) > 0 { // one status cannot say that the triggers stand and no report will come
		decided.Refuse(func(target journal.Target) bool { return !s.targets.Allows(tr.from, policy.Request, target) })
		if len(decided.Allowed) == 0 {
			refusal = mcsip.MayNotRequest
		}
	}
	unfit := s.refuseUnfit(decided, tr.configuration)
	refused := refusal.In(tr.Service)
	if unfit != nil {
		refused = sip.Refuse(sip.StatusForbidden, unfit.Error())
	}
	return s.groups.OnceKnown(req, decided, target.BriefWait, refused, func() error {
		if s.updateIsTooLarge(tr, decided.Allowed) {
			return tooManyTriggers()
		}
		records := []*journal.Record{{Triggered: change, Audit: decided.Audit()}}
		asked := s.askedAtOnce(tr, decided)
		if change != nil {
			change.Targets, change.Shard = decided.Allowed, s.rt.OwnShard()
			if len(asked.Allowed)+len(asked.Refused) > 0 {
				records = append(records, &journal.Record{Audit: asked.Audit()})
			}
		}
		absent := s.absentOverrides(tr, decided.Allowed)
		return req.Commit(func() {
			s.triggers.keepReplyPath(req, change)
			unserved, unfitMember := s.unfitMembers(change, tr.configuration)
			if cause := cmp.Or(unfit, unfitMember); cause != nil {
				req.Warn(cause.Error())
			}
			standing := append(s.standings(decided, absent), unserved...)
			s.exchange.AnswerLater(req, tr.Service, asked.Allowed, func(reply *exchange.Replier) {
				atPartners := make(chan []xmlschema.Status, 1) // a slow partner must not hold up the reports of others
				go func() { atPartners <- s.triggers.partners.await(reply.Context(), s.triggers, tr.from, change) }()
				now := &target.Decision{Requester: tr.from, Action: policy.Request, Allowed: asked.Allowed}
				silent := s.exchange.FanOut(now, reply, s.ondemand.Step(tr.Request, tr.from))
				standing = overlay(standing, <-atPartners)
				if req.WantsOutcome() {
					reply.Send(func() xmlschema.Document {
						return &xmlschema.Outcome{Exchange: xmlschema.Exchange{ID: tr.ID, Requester: tr.Requester}, Statuses: overlay(standing, silent)}
					})
				}
			})
		}, records...)
	})
}

// change returns the record's content, or nil for a trigger that is only immediate.
func (tr *triggerRequest) change() (*journal.Triggered, error) {
	if tr.action == policy.Request {
		return nil, nil
	}
	change := &journal.Triggered{TriggerRequest: journal.TriggerRequest{
		Owner: tr.from.ID(), Alias: tr.Requester.Alias, Service: tr.Service, Override: tr.action == policy.Override,
	}}
	c := tr.configuration
	if c == nil {
		return change, nil
	}
	if devconf.CountTriggers(c) > core.MaxCriteria {
		return nil, tooManyTriggers()
	}
	text, err := xmlschema.Marshal(reporting.Normalise(c))
	if err != nil {
		return nil, sip.Refuse(sip.StatusBadRequest, err.Error())
	}
	change.Reporting, change.Update = string(text), c.Update
	return change, nil
}

func tooManyTriggers() error {
	return sip.Refuse(sip.StatusTooLarge, "a requester may set "+strconv.Itoa(core.MaxCriteria)+" triggers on a target")
}

// updateIsTooLarge reports whether an Update finds no room beside what stands on one of the targets.
func (s *Service) updateIsTooLarge(tr *triggerRequest, targets []journal.Target) bool {
	return tr.configuration != nil && tr.configuration.Update && slices.ContainsFunc(targets, func(target journal.Target) bool {
		old := s.triggers.byKey[s.triggers.keyFor(tr.from.ID(), tr.action == policy.Override, target)]
		return old != nil && devconf.CountTriggers(new(reporting.Apply(*old.Configuration, tr.configuration))) > core.MaxCriteria
	})
}

// askedAtOnce decides on the targets that are to report now: all if the trigger is immediate, and in any case the
// holders of an alias (10.9.3.8.2). That discloses locations, and so needs the right to request them.
func (s *Service) askedAtOnce(tr *triggerRequest, decided *target.Decision) *target.Decision {
	asked := &target.Decision{Requester: tr.from, Action: policy.Request}
	for _, target := range decided.Allowed {
		if tr.immediate || target.Kind == journal.KindAlias && tr.action == policy.Configure && tr.configuration != nil {
			asked.Allowed = append(asked.Allowed, target)
		}
	}
	asked.Refuse(func(target journal.Target) bool { return !s.targets.Allows(tr.from, policy.Request, target) })
	return asked
}

// absentOverrides returns the targets whose override is to be lifted, and that have none.
func (s *Service) absentOverrides(tr *triggerRequest, targets []journal.Target) core.Set[journal.Target] {
	absent := core.Set[journal.Target]{}
	if tr.action == policy.Override && tr.configuration == nil {
		for _, target := range targets {
			absent[target] = s.triggers.byKey[s.triggers.keyFor(tr.from.ID(), true, target)] == nil
		}
	}
	return absent
}

// standings gives a status for every target that was named.
func (s *Service) standings(decided *target.Decision, absent core.Set[journal.Target]) []xmlschema.Status {
	list := target.Statuses(xmlschema.ResultOK, target.NamesOf(decided.Allowed))
	for i, target := range decided.Allowed {
		if absent[target] {
			list[i].Result = xmlschema.ResultRefused
		} else if target.HasMembers() {
			list[i].Result = s.groups.ResultOf(target.ID)
		}
	}
	return append(list, target.Statuses(xmlschema.ResultRefused, decided.Refused)...)
}

// overlay lets what the request for an immediate report found out replace what was known before.
func overlay(before, after []xmlschema.Status) []xmlschema.Status {
	replaced := core.Set[xmlschema.URI]{}
	for _, status := range after {
		replaced[status.Target] = true
	}
	return append(slices.DeleteFunc(before, func(status xmlschema.Status) bool { return replaced[status.Target] }), after...)
}
