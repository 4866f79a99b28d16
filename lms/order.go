package lms

import (
	"errors"
	"fmt"

	"github.com/mcxloc/mcxloc/internal/reporting"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// order is one requester's standing triggers on one target, or the override of one target. It lasts until it is
// cancelled, and applies to whoever the target stands for at the time (TS 23.280 10.9.3.3 step 2).
type order struct {
	journal.Trigger
	server        *Server
	key           journal.TriggerKey
	configuration *xmlschema.Configuration
	audience      *audience
	replyTo       sip.Destination // for an owner who is not registered; it does not outlive the process
}

// orderKey leaves the owner out of an override's, since a target has one, which any authorised user may lift.
func (s *Server) orderKey(owner sip.Identity, override bool, target journal.Target) journal.TriggerKey {
	if override {
		owner = "override"
	}
	return journal.TriggerKey(owner + " " + s.cancelKeys(target)[0].ID)
}

func parseReporting(text string) (*xmlschema.Configuration, error) {
	doc, _, err := xmlschema.Parse("", []byte(text))
	configuration, ok := doc.(*xmlschema.Configuration)
	if !ok {
		return nil, errors.Join(errors.New("a stored trigger holds no configuration"), err)
	}
	return configuration, nil
}

func (s *Server) applyTriggered(change *journal.Triggered, seq journal.Seq) {
	var configuration *xmlschema.Configuration
	if change.Reporting != "" {
		var err error
		if configuration, err = parseReporting(change.Reporting); err != nil {
			s.log.Error().Err(err).Msg("a trigger is not applied")
			return
		}
	}
	for _, target := range change.Targets {
		key := s.orderKey(change.Owner, change.Override, target)
		if configuration == nil {
			s.removeOrder(key)
			continue
		}
		o := &order{Trigger: journal.Trigger{Order: change.Order, Target: target, Seq: seq}, key: key, configuration: configuration}
		if old := s.orders[key]; old != nil && change.Update {
			o.update(old.configuration)
		}
		s.addOrder(o)
	}
}

// update merges the order into what its owner had asked for before, unless that would be too much.
func (o *order) update(old *xmlschema.Configuration) {
	change := *o.configuration
	change.Update = true
	merged := reporting.Normalise(new(reporting.Apply(*old, &change)))
	if text, err := xmlschema.Marshal(merged); err == nil && countTriggers(merged) <= maxOrderTriggers {
		o.configuration, o.Reporting = merged, string(text)
	}
}

func (s *Server) addOrder(o *order) {
	action := policy.Configure
	if o.Override {
		action = policy.Override
	}
	// The new one comes first, so that a group keeps its upstream subscription.
	o.server = s
	o.audience = s.newAudience(s.directory.find(o.Owner), action, []journal.Target{o.Target}, o)
	s.removeOrder(o.key)
	s.orders[o.key], s.unsaved.orders[o.key] = o, true
}

func (s *Server) removeOrder(key journal.TriggerKey) {
	if o := s.orders[key]; o != nil {
		delete(s.orders, key)
		s.unsaved.orders[key] = true
		o.audience.close()
	}
}

func (s *Server) restoreOrder(key journal.TriggerKey, stored *journal.Trigger) error {
	configuration, err := parseReporting(stored.Reporting)
	if err != nil {
		return fmt.Errorf("%s: %w", key, err)
	}
	s.addOrder(&order{Trigger: *stored, key: s.orderKey(stored.Owner, stored.Override, stored.Target), configuration: configuration})
	s.unsaved.orders[key] = true // it differs if the user's first ID has changed
	return nil
}

// resumeOrders removes those that a changed policy no longer allows.
func (s *Server) resumeOrders() {
	for _, o := range s.orders {
		if revoked := o.audience.revoked; len(revoked) > 0 {
			s.note(&journal.Record{
				Triggered: &journal.Triggered{Order: journal.Order{Owner: o.Owner, Override: o.Override}, Targets: revoked},
				Audit:     &journal.Audit{Requester: o.Owner, Action: journal.Action(o.audience.action), Refused: namesOf(revoked)},
			})
		}
	}
}

// keepReplyPath remembers where a requester that cannot be reached otherwise sent its trigger from.
func (s *Server) keepReplyPath(c *call, change *journal.Triggered) {
	if change == nil || len(s.contactsOf(c.sender)) > 0 {
		return
	}
	for _, target := range change.Targets {
		if o := s.orders[s.orderKey(change.Owner, change.Override, target)]; o != nil {
			o.replyTo = c.Sender()
		}
	}
}

// track starts reporting for a user who comes, and takes it back from one who goes.
func (o *order) track(user *party, followed bool) {
	s := o.server
	if followed {
		s.ordersOn.add(user.id(), o)
	} else {
		s.ordersOn.remove(user.id(), o)
	}
	s.configure(user)
}

func (*order) changed([]change)                          {}
func (*order) standing(journal.Target, xmlschema.Result) {}
func (o *order) dissolved(journal.Target)                { o.server.removeOrder(o.key) }
