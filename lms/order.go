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
	owner         *party // nil if the configuration no longer knows them
	configuration *xmlschema.Configuration
	audience      *audience
	replyTo       sip.Destination // for an owner who is not registered; it does not outlive the process
	restored      bool            // from the store, and nobody has joined since; so its users have been seen under it
}

// orderKey leaves the owner out of an override's, since a target has one, which any authorised user may lift.
func (s *Server) orderKey(owner sip.Identity, override bool, target journal.Target) journal.TriggerKey {
	id := s.cancelKeys(target)[0].ID
	switch {
	case override:
		return journal.TriggerKey("override " + id)
	case target.Kind == journal.KindUser && target.Label != "":
		return journal.TriggerKey(owner+" "+id+" ") + journal.TriggerKey(target.Label)
	}
	return journal.TriggerKey(owner + " " + id)
}

// ordersUnder returns the orders that go when a target is taken back. A whole user takes in each of their devices.
func (s *Server) ordersUnder(owner sip.Identity, override bool, target journal.Target) (orders []*order) {
	if o := s.orders[s.orderKey(owner, override, target)]; o != nil {
		orders = append(orders, o)
	}
	if override || target.Label != "" {
		return orders
	}
	for o := range s.ordersOn[s.cancelKeys(target)[0].ID] {
		if o.Owner == owner && !o.Override && o.Target.Kind == journal.KindUser && o.Target.Label != "" {
			orders = append(orders, o)
		}
	}
	return orders
}

func (s *Server) removeOrdersUnder(owner sip.Identity, override bool, target journal.Target) {
	for _, o := range s.ordersUnder(owner, override, target) {
		s.removeOrder(o.key)
	}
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
		if configuration == nil {
			s.removeOrdersUnder(change.Owner, change.Override, target)
			continue
		}
		key := s.orderKey(change.Owner, change.Override, target)
		old := s.orders[key]
		if old != nil && old.Seq == seq { // the request named this user under two IDs
			continue
		}
		o := &order{Trigger: journal.Trigger{Order: change.Order, Target: target, Seq: seq}, key: key, configuration: configuration}
		if old != nil && change.Update {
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
	o.server, o.owner, o.restored = s, s.directory.find(o.Owner), !s.serving
	o.audience = s.newAudience(o.owner, action, []journal.Target{o.Target}, o)
	s.handOverParcels(o)
	s.exportAgain(o)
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

// revokeOrder removes an order that a changed policy no longer allows.
func (s *Server) revokeOrder(o *order) {
	if revoked := o.audience.revoked; len(revoked) > 0 {
		s.note(&journal.Record{
			Triggered: &journal.Triggered{Order: journal.Order{Owner: o.Owner, Override: o.Override}, Targets: revoked},
			Audit:     &journal.Audit{Requester: o.Owner, Action: journal.Action(o.audience.action), Refused: namesOf(revoked)},
		})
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
		o.restored = o.restored && !s.serving
	} else {
		s.ordersOn.remove(user.id(), o)
		o.forgetWatches(user.id())
	}
	if user.partner != nil {
		user.partner.exportsChanged()
	} else {
		s.configure(user)
	}
}

// forgetWatches ends the evaluation of the order's surplus triggers, unless another order has taken its place.
func (o *order) forgetWatches(user sip.Identity) {
	for other := range o.server.ordersOn[user] {
		if other.key == o.key {
			return
		}
	}
	o.server.known(user).surplus.forget(o.key)
}

func (o *order) ours() bool { return o.server.holds(o.Seat) }

func (o *order) changed([]change)                        { o.server.purgeParcels(o) }
func (*order) standing(journal.Target, xmlschema.Result) {}
func (o *order) dissolved(journal.Target)                { o.server.removeOrder(o.key) }
