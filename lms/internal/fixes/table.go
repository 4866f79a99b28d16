// Package fixes keeps what is known of each user's devices, decides which fix is a device's latest, and checks a fix as
// it comes.
package fixes

import (
	"iter"
	"maps"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Table has a row for each user. The row also holds the user's bindings, configurations and coverage, which other
// packages change, because the store keeps them under one key.
type Table struct {
	rt        *core.Runtime
	retention time.Duration

	rows            map[sip.Identity]*User
	unsavedDevices  map[sip.Identity]*User
	unsavedContacts core.Set[sip.Identity]
}

// New returns an empty Table.
func New(rt *core.Runtime, retention time.Duration) *Table {
	return &Table{
		rt: rt, retention: retention,
		rows: map[sip.Identity]*User{}, unsavedDevices: map[sip.Identity]*User{}, unsavedContacts: core.Set[sip.Identity]{},
	}
}

// User is what is known of one user's devices.
type User struct {
	packed journal.Packed
	open   []journal.Device // in place of packed, from a change until the next checkpoint
	journal.Contacts
}

// DeviceKey names one device of one user.
type DeviceKey struct {
	User   sip.Identity
	Device journal.DeviceID
}

// Devices returns them for reading.
func (u User) Devices() []journal.Device {
	if u.open != nil {
		return u.open
	}
	return u.packed.Unpack()
}

// DeviceCount returns how many devices have reported.
func (u User) DeviceCount() int { return len(u.open) + u.packed.Len() }

// Device returns nil for a device that has not reported.
func (u *User) Device(id journal.DeviceID) *journal.Device {
	devices := u.Devices()
	if i := slices.IndexFunc(devices, func(d journal.Device) bool { return d.ID == id }); i >= 0 {
		return &devices[i]
	}
	return nil
}

// Service is the one that the user last reported in, or else last registered for.
func (u *User) Service() xmlschema.Service {
	switch {
	case u.DeviceCount() > 0:
		return slices.MaxFunc(u.Devices(), func(a, b journal.Device) int { return a.Heard.Compare(b.Heard) }).Service
	case len(u.Bindings) > 0:
		return u.Bindings[len(u.Bindings)-1].Service
	}
	return xmlschema.MCPTT
}

// user returns a user's state for changing it.
func (s *Table) user(id sip.Identity) *User {
	u := s.rows[id]
	if u == nil {
		u = &User{}
		s.rows[id] = u
	}
	return u
}

// Known returns a user's state for reading it; that of a stranger is empty.
func (s *Table) Known(id sip.Identity) User {
	if u := s.rows[id]; u != nil {
		return *u
	}
	return User{}
}

// openDevices readies a user's devices for a change, which the next checkpoint saves.
func (s *Table) openDevices(id sip.Identity) *User {
	u := s.user(id)
	s.unpack(id, u)
	return u
}

func (s *Table) unpack(id sip.Identity, u *User) {
	u.open = u.Devices()
	u.packed = journal.Packed{}
	s.unsavedDevices[id] = u
}

// RoomForUser refuses a new user when the table is full.
func (s *Table) RoomForUser(id sip.Identity) error {
	if len(s.rows) >= core.MaxUsers && s.rows[id] == nil {
		return s.rt.Overloaded(core.CountUsers, "the server holds as many users as it can")
	}
	return nil
}

// Len returns the number of users.
func (s *Table) Len() int { return len(s.rows) }

// Has reports whether a user has a row.
func (s *Table) Has(id sip.Identity) bool { return s.rows[id] != nil }

// All yields the rows, for reading.
func (s *Table) All() iter.Seq2[sip.Identity, *User] { return maps.All(s.rows) }

// IDs yields the users. After a Restore it still yields those of before.
func (s *Table) IDs() iter.Seq[sip.Identity] { return maps.Keys(s.rows) }

// Change returns a user's row for a change to its contacts, which the next checkpoint saves.
func (s *Table) Change(id sip.Identity) *User {
	s.unsavedContacts[id] = true
	return s.user(id)
}

// Unconfigure forgets which configuration a device has.
func (s *Table) Unconfigure(key DeviceKey) {
	delete(s.Known(key.User).Configured, key.Device)
	s.unsavedContacts[key.User] = true
}

// ForgetSources forgets where a user's last reports came from.
func (s *Table) ForgetSources(id sip.Identity) {
	devices := s.openDevices(id).open
	for i := range devices {
		devices[i].Source = sip.Destination{}
	}
}

// Erase removes a user.
func (s *Table) Erase(id sip.Identity) {
	delete(s.rows, id)
	s.unsavedDevices[id] = &User{}
	s.unsavedContacts[id] = true
}
