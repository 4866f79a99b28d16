package fixes

import (
	"maps"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// Restore replaces the rows with those of a checkpoint.
func (s *Table) Restore(saved *journal.Checkpoint) {
	s.rows = make(map[sip.Identity]*User, len(saved.Devices))
	clear(s.unsavedDevices)
	clear(s.unsavedContacts)
	for id, packed := range saved.Devices {
		s.user(id).packed = packed
	}
	for id, contacts := range saved.Contacts {
		s.user(id).Contacts = contacts
	}
}

// Unsaved returns how many users' devices have changed since the last checkpoint.
func (s *Table) Unsaved() int { return len(s.unsavedDevices) }

// Save adds what has changed to a checkpoint.
func (s *Table) Save(c *journal.Checkpoint) {
	c.Devices = make(map[sip.Identity]journal.Packed, len(s.unsavedDevices))
	for id, u := range s.unsavedDevices {
		u.packed, u.open = journal.Pack(u.open), nil
		c.Devices[id] = u.packed
	}
	for id := range s.unsavedContacts {
		u := s.Known(id)
		c.Contacts[id] = journal.Contacts{
			Bindings: slices.Clone(u.Bindings), Configured: maps.Clone(u.Configured), Coverage: maps.Clone(u.Coverage),
		}
	}
	clear(s.unsavedDevices) // a new map would grow anew each second
	s.unsavedContacts = core.Set[sip.Identity]{}
}
