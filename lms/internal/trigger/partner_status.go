package trigger

import (
	"context"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// partnerTarget is a target at a partner that a trigger request reaches, by name or as a member of a group or alias of
// ours.
type partnerTarget struct {
	journal.Target
	partner *directory.Partner
	named   bool
}

func (s *Table) partnerTargetsOf(change *journal.Triggered) (subjects []partnerTarget) {
	listed := core.Set[sip.Identity]{}
	for _, target := range change.Targets {
		if p := s.rules.Load().PartnerOf(target.ID); target.AtPartner && p != nil {
			subjects = append(subjects, partnerTarget{target, p, true})
			listed[target.ID] = true
		}
	}
	for _, target := range change.Targets {
		st := s.byKey[s.keyFor(change.Owner, change.Override, target)]
		if st == nil || !target.HasMembers() {
			continue
		}
		for _, m := range st.set.Ordered() {
			if m.Partner != nil && !listed[m.ID()] {
				subjects, listed[m.ID()] = append(subjects, partnerTarget{journal.Target{ID: m.ID()}, m.Partner, false}), true
			}
		}
	}
	return subjects
}

// await returns the status of a trigger request's targets at a partner, once their partners have been tried. What could
// not be delivered is "pending", and only then is a member of a group named. A trigger that a partner refuses is
// removed here too.
func (s *Partners) await(ctx context.Context, table *Table, from *directory.Party, change *journal.Triggered) (list []xmlschema.Status) {
	if change == nil {
		return nil
	}
	ctx, cancel := s.rt.WithTimeout(ctx, s.groups.Patience())
	defer cancel()
	s.rt.Lock()
	defer s.rt.Unlock()
	subjects := table.partnerTargetsOf(change)
	partners, keys := core.Set[*directory.Partner]{}, make([]partnerKey, len(subjects))
	for i, subject := range subjects {
		partners[subject.partner] = true
		keys[i] = keyOf(journal.PartnerTrigger{Requester: partnerRequester(from), Override: change.Override, Target: subject.Target})
	}
	if s.rt.Holds(journal.CommonShard) {
		s.awaitRounds(ctx, partners)
	} else {
		s.rt.AwaitOwner(ctx, func() bool {
			undelivered := s.undelivered(partners)
			return !slices.ContainsFunc(keys, func(key partnerKey) bool { return undelivered[key] })
		})
	}
	undelivered := s.undelivered(partners)
	var refused []journal.Target
	for i, subject := range subjects {
		result := s.linkTo(subject.partner).results[keys[i]]
		switch {
		case undelivered[keys[i]]:
			result = xmlschema.ResultPending
		case result == "", !subject.named, change.Reporting == "":
			continue
		case result == xmlschema.ResultRefused:
			refused = append(refused, subject.Target)
		}
		list = append(list, xmlschema.Status{Target: subject.Name(), Result: result})
	}
	if len(refused) > 0 {
		removal := journal.TriggerRequest{Owner: change.Owner, Override: change.Override}
		s.rt.Note(&journal.Record{Triggered: &journal.Triggered{TriggerRequest: removal, Targets: refused}})
	}
	return list
}

// awaitRounds lets go of the lock until the partners' workers have next been through.
func (s *Partners) awaitRounds(ctx context.Context, partners core.Set[*directory.Partner]) {
	var rounds []chan struct{}
	for p := range partners {
		round := make(chan struct{})
		l := s.linkTo(p)
		rounds = append(rounds, round)
		l.awaiting = append(l.awaiting, round)
		core.Signal(l.wake)
	}
	s.rt.Unlock()
	defer s.rt.Lock()
	for _, round := range rounds {
		core.AwaitClosed(ctx, round)
	}
}

func (s *Partners) undelivered(partners core.Set[*directory.Partner]) core.Set[partnerKey] {
	undelivered := core.Set[partnerKey]{}
	for p := range partners {
		for _, b := range s.batchesFor(p) {
			for _, pt := range b.triggers {
				undelivered[keyOf(pt)] = true
			}
		}
	}
	return undelivered
}
