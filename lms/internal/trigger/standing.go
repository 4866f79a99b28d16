package trigger

import (
	"github.com/mcxloc/mcxloc/internal/reporting"
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/devconf"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Table holds the standing triggers, and the reports that wait for their requesters.
type Table struct {
	rt            *core.Runtime
	rules         *directory.InForce
	users         *fixes.Table
	registry      Contacts
	targets       *target.Resolver
	exchange      Sender
	devconf       Configurations
	subscriptions Subscriptions
	on            Index
	partners      *Partners

	byKey   map[journal.TriggerKey]*standing
	unsaved core.Set[journal.TriggerKey]
	queues  map[sip.Identity]*reportQueue    // by requester
	kept    map[journal.Shard][]queuedReport // that another node is to send
	sending core.Set[journal.Shard]          // those that have had reports since they last said what is delivered
}

// NewTable returns a Table with nothing under way.
func NewTable(
	rt *core.Runtime, rules *directory.InForce, users *fixes.Table, registry Contacts,
	targets *target.Resolver, exchange Sender, devconf Configurations, subscriptions Subscriptions,
	on Index, partners *Partners,
) *Table {
	return &Table{
		rt: rt, rules: rules, users: users, registry: registry, targets: targets,
		exchange: exchange, devconf: devconf, subscriptions: subscriptions, on: on, partners: partners,
		byKey: map[journal.TriggerKey]*standing{}, unsaved: core.Set[journal.TriggerKey]{}, queues: map[sip.Identity]*reportQueue{},
		kept: map[journal.Shard][]queuedReport{}, sending: core.Set[journal.Shard]{},
	}
}

// standing is one requester's standing triggers on one target, or the override of one target. It lasts until it is
// cancelled, and applies to whoever the target stands for at the time (TS 23.280 10.9.3.3 step 2).
type standing struct {
	devconf.Layer
	table   *Table
	set     *target.Set
	replyTo sip.Destination // for an owner who is not registered; it does not outlive the process
}

// keyFor leaves the owner out of an override's, since a target has one, which any authorised user may lift.
func (s *Table) keyFor(owner sip.Identity, override bool, target journal.Target) journal.TriggerKey {
	id := s.targets.CancelKeys(target)[0].ID
	switch {
	case override:
		return journal.TriggerKey("override " + id)
	case target.Kind == journal.KindUser && target.Label != "":
		return journal.TriggerKey(owner+" "+id+" ") + journal.TriggerKey(target.Label)
	}
	return journal.TriggerKey(owner + " " + id)
}

// under returns the standing triggers that go when a target is taken back. A whole user takes in each of their devices.
func (s *Table) under(owner sip.Identity, override bool, target journal.Target) (triggers []*standing) {
	if st := s.byKey[s.keyFor(owner, override, target)]; st != nil {
		triggers = append(triggers, st)
	}
	if override || target.Label != "" {
		return triggers
	}
	for st := range s.on[s.targets.CancelKeys(target)[0].ID] {
		if st.Owner == owner && !st.Override && st.Target.Kind == journal.KindUser && st.Target.Label != "" {
			triggers = append(triggers, st)
		}
	}
	return triggers
}

// RemoveUnder removes the triggers that go when a target is taken back.
func (s *Table) RemoveUnder(owner sip.Identity, override bool, target journal.Target) {
	for _, st := range s.under(owner, override, target) {
		s.remove(st.Key)
	}
}

// Apply sets, updates or removes the standing triggers of a record.
func (s *Table) Apply(change *journal.Triggered, seq journal.Seq) {
	var configuration *xmlschema.Configuration
	if change.Reporting != "" {
		var err error
		if configuration, err = devconf.Parse(change.Reporting); err != nil {
			s.rt.Log.Error().Err(err).Msg("a trigger is not applied")
			return
		}
	}
	for _, target := range change.Targets {
		if configuration == nil {
			s.RemoveUnder(change.Owner, change.Override, target)
			continue
		}
		key := s.keyFor(change.Owner, change.Override, target)
		old := s.byKey[key]
		if old != nil && old.Seq == seq { // the request named this user under two IDs
			continue
		}
		stored := journal.Trigger{TriggerRequest: change.TriggerRequest, Target: target, Seq: seq}
		st := &standing{Layer: devconf.Layer{Trigger: stored, Key: key, Configuration: configuration}}
		if old != nil && change.Update {
			st.update(old.Configuration)
		}
		s.add(st)
	}
}

// update merges the standing trigger into what its owner had asked for before, unless that would be too much.
func (st *standing) update(old *xmlschema.Configuration) {
	change := *st.Configuration
	change.Update = true
	merged := reporting.Normalise(new(reporting.Apply(*old, &change)))
	if text, err := xmlschema.Marshal(merged); err == nil && devconf.CountTriggers(merged) <= core.MaxCriteria {
		st.Configuration, st.Reporting = merged, string(text)
	}
}

func (s *Table) add(st *standing) {
	action := policy.Configure
	if st.Override {
		action = policy.Override
	}
	// The new one comes first, so that a group keeps its upstream subscription.
	st.table = s
	st.Requester = s.rules.Load().Find(st.Owner)
	st.Restored = !s.rt.Serving()
	st.set = s.targets.NewSet(st.Requester, action, []journal.Target{st.Target}, st)
	s.handOverReports(st)
	s.partners.sendAgain(st)
	s.remove(st.Key)
	s.byKey[st.Key] = st
	s.unsaved[st.Key] = true
}

func (s *Table) remove(key journal.TriggerKey) {
	if st := s.byKey[key]; st != nil {
		delete(s.byKey, key)
		s.unsaved[key] = true
		st.set.Close()
	}
}

// keepReplyPath remembers where a requester that cannot be reached otherwise sent its trigger from.
func (s *Table) keepReplyPath(req *inbound.Request, change *journal.Triggered) {
	if change == nil || len(s.registry.ContactsOf(req.Party)) > 0 {
		return
	}
	for _, target := range change.Targets {
		if st := s.byKey[s.keyFor(change.Owner, change.Override, target)]; st != nil {
			st.replyTo = req.Sender()
		}
	}
}

// Track starts reporting for a user who comes, and takes it back from one who goes.
func (st *standing) Track(user *directory.Party, followed bool) {
	s := st.table
	if followed {
		core.Index[*standing](s.on).Add(user.ID(), st)
		st.Restored = st.Restored && !s.rt.Serving()
	} else {
		core.Index[*standing](s.on).Remove(user.ID(), st)
		st.forgetWatches(user.ID())
	}
	if user.Partner != nil {
		s.partners.Wake(user.Partner)
	} else {
		s.devconf.Configure(user)
	}
}

func (st *standing) Ours() bool { return st.table.rt.Holds(st.Shard) }

func (st *standing) Changed([]target.Change) { st.table.purgeReports(st) }

func (*standing) Standing(journal.Target, xmlschema.Result) {}

func (st *standing) Dissolved(journal.Target) { st.table.remove(st.Key) }

// Len returns the number of standing triggers.
func (s *Table) Len() int { return len(s.byKey) }

// AppliesTo reports whether any applies to a user.
func (s *Table) AppliesTo(user sip.Identity) bool { return s.on.Has(user) }

// StandsOn reports whether an owner has a trigger that a cancel of a target would remove.
func (s *Table) StandsOn(owner sip.Identity, t journal.Target) bool {
	return len(s.under(owner, false, t)) > 0
}

// forgetWatches ends the evaluation of the surplus triggers, unless another standing trigger has taken this one's place.
func (st *standing) forgetWatches(user sip.Identity) {
	for other := range st.table.on[user] {
		if other.Key == st.Key {
			return
		}
	}
	st.table.devconf.ForgetWatches(user, st.Key)
}
