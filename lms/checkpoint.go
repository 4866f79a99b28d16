package lms

import (
	"fmt"
	"maps"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// recover loads the checkpoint and replays the log after it.
func (s *Server) recover() error {
	saved, err := s.store.Load()
	if err != nil {
		return fmt.Errorf("load the store: %w", err)
	}
	s.applied = saved.Applied
	for seat, holding := range saved.Seats {
		s.seats[seat] = *holding
	}
	s.users = make(map[sip.Identity]*user, len(saved.Devices))
	for id, packed := range saved.Devices {
		s.user(id).packed = packed
	}
	for id, contacts := range saved.Contacts {
		s.user(id).Contacts = contacts
	}
	for identity, list := range saved.Logons {
		s.setLogons(identity, list)
	}
	clear(s.unsaved.logons)
	for id, stored := range saved.Rosters {
		s.restoreRoster(id, stored)
	}
	for key, stored := range saved.Triggers {
		if err := s.restoreOrder(key, stored); err != nil {
			return fmt.Errorf("load the store: %w", err)
		}
	}
	for _, stored := range saved.Exports {
		s.applyExported(stored)
	}
	for _, stored := range saved.Temporaries {
		s.applyTemporary(stored)
	}
	for id, stored := range saved.Subscriptions {
		sub := s.addSubscription(*stored)
		for _, owed := range saved.Backlogs[id] {
			sub.backlogSaved, s.unsaved.backlogs[sub] = true, true
			if left := owed.Left; left != nil {
				s.enqueue(sub, item{change: xmlschema.MembershipChange{User: left.User, Target: left.Target, Left: true}})
				continue
			}
			fix, err := s.store.Fix(owed.Seq)
			if err != nil {
				return fmt.Errorf("load the store: %w", err)
			}
			if fix != nil {
				sub.backlog.add(item{sighting: sighting{fix: fix, late: owed.Late}, live: true, at: fix.Seq})
				s.node.owes(sub)
			}
		}
	}
	return s.store.Records(saved.Applied, func(record *journal.Record) error {
		s.apply(record)
		return nil
	})
}

// checkpoint saves what has changed, and returns the last record that it covers.
func (s *Server) checkpoint() (journal.Seq, error) {
	s.saving.Lock() // an older one must not overwrite a newer
	defer s.saving.Unlock()
	var c *journal.Checkpoint
	s.locked(func() { c = s.takeChanges() })
	return c.Applied, s.store.Save(c)
}

// takeChanges copies what will change again, because the checkpoint is encoded without the lock.
func (s *state) takeChanges() *journal.Checkpoint {
	c := journal.NewCheckpoint(s.applied)
	c.Devices = make(map[sip.Identity]journal.Packed, len(s.unsaved.devices))
	for id, u := range s.unsaved.devices {
		u.packed, u.open = journal.Pack(u.open), nil
		c.Devices[id] = u.packed
	}
	for id := range s.unsaved.contacts {
		u := s.known(id)
		c.Contacts[id] = journal.Contacts{
			Bindings: slices.Clone(u.Bindings), Configured: maps.Clone(u.Configured), Coverage: maps.Clone(u.Coverage),
		}
	}
	for id := range s.unsaved.subscriptions {
		if sub := s.subscriptions[id]; sub != nil {
			c.Subscriptions[id] = new(sub.Subscription)
		} else {
			c.Subscriptions[id], c.Backlogs[id] = nil, nil
		}
	}
	for sub := range s.unsaved.backlogs {
		if owed := sub.backlog.owed(); s.subscriptions[sub.id] == sub && (len(owed) > 0 || sub.backlogSaved) {
			c.Backlogs[sub.id], sub.backlogSaved = owed, len(owed) > 0
		}
	}
	for id := range s.unsaved.rosters {
		c.Rosters[id] = s.rosters[id].stored()
	}
	for key := range s.unsaved.orders {
		if c.Triggers[key] = nil; s.orders[key] != nil {
			c.Triggers[key] = new(s.orders[key].Trigger)
		}
	}
	for export := range s.unsaved.exports {
		key := fmt.Sprint(export.Requester, " ", export.Override, " ", export.Target.ID, " ", export.Target.Kind, " ", export.Target.Label)
		if c.Exports[key] = nil; s.exported[export] != 0 {
			c.Exports[key] = &journal.Exported{Exports: []journal.Export{export}, Digest: s.exported[export]}
		}
	}
	for device := range s.unsaved.temporaries {
		key := string(device.user) + " " + string(device.device)
		if c.Temporaries[key] = nil; s.temporaries[device] != nil {
			c.Temporaries[key] = &s.temporaries[device].Temporary
		}
	}
	for identity := range s.unsaved.logons {
		c.Logons[identity] = s.logons[identity]
	}
	if s.unsaved.seats {
		for seat, holding := range s.seats {
			c.Seats[seat] = &holding
		}
	}
	devices := s.unsaved.devices // which would otherwise grow anew each second
	clear(devices)
	s.unsaved = newUnsaved()
	s.unsaved.devices = devices
	return c
}
