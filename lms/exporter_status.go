package lms

import (
	"context"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// exportSubject is a target abroad that an instruction reaches, by name or as a member of a group or alias of ours.
type exportSubject struct {
	journal.Target
	partner *partner
	named   bool
}

func (s *Server) subjectsOf(change *journal.Triggered) (subjects []exportSubject) {
	listed := set[sip.Identity]{}
	for _, target := range change.Targets {
		if p := s.directory.partners[target.ID.Domain()]; target.Abroad && p != nil {
			subjects, listed[target.ID] = append(subjects, exportSubject{target, p, true}), true
		}
	}
	for _, target := range change.Targets {
		o := s.orders[s.orderKey(change.Owner, change.Override, target)]
		if o == nil || !target.HasRoster() {
			continue
		}
		for _, m := range o.audience.ordered() {
			if m.partner != nil && !listed[m.id()] {
				subjects, listed[m.id()] = append(subjects, exportSubject{journal.Target{ID: m.id()}, m.partner, false}), true
			}
		}
	}
	return subjects
}

// awaitExports returns the status of an instruction's targets abroad, once their partners have been tried. What could
// not be delivered is "pending", and only then is a member of a group named. A trigger that a partner refuses is
// removed here too.
func (s *Server) awaitExports(ctx context.Context, from *party, change *journal.Triggered) (list []xmlschema.Status) {
	if change == nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, s.rosterWait())
	defer cancel()
	s.mu.Lock()
	defer s.mu.Unlock()
	subjects := s.subjectsOf(change)
	partners, keys := set[*partner]{}, make([]exportKey, len(subjects))
	for i, subject := range subjects {
		partners[subject.partner] = true
		keys[i] = keyOf(journal.Export{Requester: exportRequester(from), Override: change.Override, Target: subject.Target})
	}
	if s.holds(journal.CommonSeat) {
		s.awaitRounds(ctx, partners)
	} else {
		s.awaitHolder(ctx, func() bool {
			undelivered := s.undelivered(partners)
			return !slices.ContainsFunc(keys, func(key exportKey) bool { return undelivered[key] })
		})
	}
	undelivered := s.undelivered(partners)
	var refused []journal.Target
	for i, subject := range subjects {
		result := subject.partner.results[keys[i]]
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
		s.note(&journal.Record{Triggered: &journal.Triggered{Order: journal.Order{Owner: change.Owner, Override: change.Override}, Targets: refused}})
	}
	return list
}

// awaitRounds lets go of the lock until the partners' exporters have next been through.
func (s *Server) awaitRounds(ctx context.Context, partners set[*partner]) {
	var rounds []chan struct{}
	for p := range partners {
		round := make(chan struct{})
		rounds, p.awaiting = append(rounds, round), append(p.awaiting, round)
		p.exportsChanged()
	}
	s.mu.Unlock()
	defer s.mu.Lock()
	for _, round := range rounds {
		awaitClosed(ctx, round)
	}
}

func (s *Server) undelivered(partners set[*partner]) set[exportKey] {
	undelivered := set[exportKey]{}
	for p := range partners {
		for _, sh := range s.shipmentsFor(p) {
			for _, export := range sh.exports {
				undelivered[keyOf(export)] = true
			}
		}
	}
	return undelivered
}
