package subscription

import (
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Reset removes every subscription.
func (s *Service) Reset() {
	for _, sub := range s.byID {
		sub.remove()
	}
	clear(s.owing)
	clear(s.unsaved)
	clear(s.unsavedBacklogs)
}

// Restore adds the subscriptions of a checkpoint, and reads the fixes that they are owed.
func (s *Service) Restore(saved *journal.Checkpoint, read func(journal.Seq) (*journal.Fix, error)) error {
	for id, stored := range saved.Subscriptions {
		sub := s.addSubscription(*stored)
		for _, owed := range saved.Backlogs[id] {
			sub.backlogSaved = true
			s.unsavedBacklogs[sub] = true
			if left := owed.Left; left != nil {
				sub.enqueue(item{change: xmlschema.MembershipChange{User: left.User, Target: left.Target, Left: true}})
				continue
			}
			fix, err := read(owed.Seq)
			if err != nil {
				return err
			}
			if fix != nil {
				sub.backlog.add(item{Outgoing: fixes.Outgoing{Fix: fix, Late: owed.Late}, live: true, at: fix.Seq})
				sub.owes()
			}
		}
	}
	return nil
}

// Save adds what has changed to a checkpoint.
func (s *Service) Save(c *journal.Checkpoint) {
	for id := range s.unsaved {
		if sub := s.byID[id]; sub != nil {
			c.Subscriptions[id] = new(sub.Subscription)
		} else {
			c.Subscriptions[id], c.Backlogs[id] = nil, nil
		}
	}
	for sub := range s.unsavedBacklogs {
		if owed := sub.backlog.owed(); sub.stored() && (len(owed) > 0 || sub.backlogSaved) {
			c.Backlogs[sub.id] = owed
			sub.backlogSaved = len(owed) > 0
		}
	}
	s.unsaved, s.unsavedBacklogs = core.Set[sip.DialogID]{}, core.Set[*subscription]{}
}

// StopTimers ends the notifications at intervals, as the server stops.
func (s *Service) StopTimers() {
	for _, sub := range s.byID {
		sub.stopTimer()
	}
}
