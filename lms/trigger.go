package lms

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/internal/reporting"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// instruction is a request to change or to use the reporting of others, whichever document it came in.
type instruction struct {
	inquiry
	action        policy.Action
	immediate     bool
	configuration *xmlschema.Configuration // with the action Configure or Override, nil removes what stands
}

func newInstruction(c *call, exchange xmlschema.Exchange, targets xmlschema.Targets, action policy.Action) (*instruction, error) {
	requester, err := c.standardRequester(exchange.Requester)
	request := &xmlschema.Request{
		Service: c.service, ID: cmp.Or(exchange.ID, xmlschema.RequestID(eventOnDemand)), Refresh: true,
		Requester: requester, Targets: targets,
	}
	return &instruction{inquiry: inquiry{request, c.sender}, action: action}, err
}

// trigger serves a location reporting trigger (TS 23.280 10.9.2.4, 10.9.3.3, 10.9.3.8).
func (s *Server) trigger(c *call, trigger *xmlschema.ReportingTrigger) error {
	i, err := newInstruction(c, trigger.Exchange, trigger.Targets, policy.Request)
	if err != nil {
		return err
	}
	i.immediate = trigger.Immediate
	if trigger.Configuration != nil && !trigger.Configuration.Empty() {
		i.action, i.configuration = policy.Configure, trigger.Configuration
	}
	return s.instruct(c, i)
}

// triggerByConfiguration serves the standard's form of a trigger (TS 24.379 13.2.2A). That has no cancel, so an empty
// configuration takes the sender's triggers away.
func (s *Server) triggerByConfiguration(c *call, configuration *xmlschema.Configuration) error {
	c.service = configuration.Service
	targets, err := s.targetsOf(c, xmlschema.Targets{}, c.service)
	if err != nil {
		return err
	}
	i, err := newInstruction(c, xmlschema.Exchange{}, targets, policy.Configure)
	if err != nil {
		return err
	}
	if !configuration.Empty() {
		i.configuration = configuration
	}
	return s.instruct(c, i)
}

// override serves a trigger override, or its lifting (10.9.3.12).
func (s *Server) override(c *call, override *xmlschema.TriggerOverride) error {
	i, err := newInstruction(c, override.Exchange, override.Targets, policy.Override)
	if err != nil {
		return err
	}
	i.configuration = override.Configuration
	return s.instruct(c, i)
}

func (s *Server) instruct(c *call, i *instruction) error {
	change, err := i.change()
	if err != nil {
		return err
	}
	refusal := mcsip.MayNotConfigure
	if change == nil {
		refusal = mcsip.MayNotRequest
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	if i.configuration != nil && len(s.orders)+i.Targets.Len() > maxOrders {
		return s.overloaded(countOrders, "the server holds as many triggers as it can")
	}
	if err := s.roomToAnswer(i.Targets.Len()); err != nil {
		return err
	}
	decided := s.authoriseNamed(c.sender, i.action, i.Targets)
	if i.immediate && len(decided.allowed) > 0 { // one status cannot say that the triggers stand and no report will come
		decided.refuse(func(target journal.Target) bool { return !s.allows(i.from, policy.Request, target) })
		if len(decided.allowed) == 0 {
			refusal = mcsip.MayNotRequest
		}
	}
	unfit := s.refuseUnfit(decided, i.configuration)
	return s.onceKnown(c, decided, briefWait, func() error {
		if len(decided.allowed) == 0 && unfit != nil {
			return s.refuseAudited(c, decided.audit(), sip.Refuse(sip.StatusForbidden, unfit.Error()))
		}
		if len(decided.allowed) == 0 {
			return s.refuseAudited(c, decided.audit(), refusal.In(i.Service))
		}
		if s.updateIsTooLarge(i, decided.allowed) {
			return tooManyTriggers()
		}
		records := []*journal.Record{{Triggered: change, Audit: decided.audit()}}
		asked := s.askedAtOnce(i, decided)
		if change != nil {
			change.Targets, change.Seat = decided.allowed, s.ownSeat()
			if len(asked.allowed)+len(asked.refused) > 0 {
				records = append(records, &journal.Record{Audit: asked.audit()})
			}
		}
		absent := s.absentOverrides(i, decided.allowed)
		return s.commit(c, func() {
			s.keepReplyPath(c, change)
			unserved, unfitMember := s.unfitMembers(change, i.configuration)
			if cause := cmp.Or(unfit, unfitMember); cause != nil {
				s.warn(c, cause.Error())
			}
			standing := append(s.standings(decided, absent), unserved...)
			s.answerLater(c, i.Service, asked.allowed, func(reply *replier) {
				exported := make(chan []xmlschema.Status, 1) // a slow partner must not hold up the reports of others
				go func() { exported <- s.awaitExports(reply.ctx, i.from, change) }()
				silent := s.canvass(&decision{requester: i.from, action: policy.Request, allowed: asked.allowed}, reply, i.inquiry)
				if standing = overlay(standing, <-exported); c.wantsOutcome() {
					reply.send(func() xmlschema.Document { return i.outcome(overlay(standing, silent)) })
				}
			})
		}, records...)
	})
}

// change returns the record's content, or nil for a trigger that is only immediate.
func (i *instruction) change() (*journal.Triggered, error) {
	if i.action == policy.Request {
		return nil, nil
	}
	change := &journal.Triggered{Order: journal.Order{
		Owner: i.from.id(), Alias: i.Requester.Alias, Service: i.Service, Override: i.action == policy.Override,
	}}
	c := i.configuration
	if c == nil {
		return change, nil
	}
	if countTriggers(c) > maxOrderTriggers {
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
	return sip.Refuse(sip.StatusTooLarge, "a requester may set "+strconv.Itoa(maxOrderTriggers)+" triggers on a target")
}

// updateIsTooLarge reports whether an Update finds no room beside what stands on one of the targets.
func (s *Server) updateIsTooLarge(i *instruction, targets []journal.Target) bool {
	return i.configuration != nil && i.configuration.Update && slices.ContainsFunc(targets, func(target journal.Target) bool {
		old := s.orders[s.orderKey(i.from.id(), i.action == policy.Override, target)]
		return old != nil && countTriggers(new(reporting.Apply(*old.configuration, i.configuration))) > maxOrderTriggers
	})
}

func countTriggers(c *xmlschema.Configuration) int {
	count := len(c.Triggers) + len(c.EmergencyTriggers)
	if c.NotReporting != nil {
		count += len(c.NotReporting.Triggers)
	}
	return count
}

// askedAtOnce decides on the targets that are to report now: all if the trigger is immediate, and in any case the
// holders of an alias (10.9.3.8.2). That discloses locations, and so needs the right to request them.
func (s *Server) askedAtOnce(i *instruction, decided *decision) *decision {
	asked := &decision{requester: i.from, action: policy.Request}
	for _, target := range decided.allowed {
		if i.immediate || target.Kind == journal.KindAlias && i.action == policy.Configure && i.configuration != nil {
			asked.allowed = append(asked.allowed, target)
		}
	}
	asked.refuse(func(target journal.Target) bool { return !s.allows(i.from, policy.Request, target) })
	return asked
}

// absentOverrides returns the targets whose override is to be lifted, and that have none.
func (s *Server) absentOverrides(i *instruction, targets []journal.Target) set[journal.Target] {
	absent := set[journal.Target]{}
	if i.action == policy.Override && i.configuration == nil {
		for _, target := range targets {
			absent[target] = s.orders[s.orderKey(i.from.id(), true, target)] == nil
		}
	}
	return absent
}

// standings gives a status for every target that was named.
func (s *Server) standings(decided *decision, absent set[journal.Target]) []xmlschema.Status {
	list := statuses(xmlschema.ResultOK, namesOf(decided.allowed))
	for i, target := range decided.allowed {
		if absent[target] {
			list[i].Result = xmlschema.ResultRefused
		} else if target.HasRoster() {
			list[i].Result = s.rosters[target.ID].result
		}
	}
	return append(list, statuses(xmlschema.ResultRefused, decided.refused)...)
}

// overlay lets what the request for an immediate report found out replace what was known before.
func overlay(before, after []xmlschema.Status) []xmlschema.Status {
	replaced := set[xmlschema.URI]{}
	for _, status := range after {
		replaced[status.Target] = true
	}
	return append(slices.DeleteFunc(before, func(status xmlschema.Status) bool { return replaced[status.Target] }), after...)
}
