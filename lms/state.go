package lms

import (
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// state is what the records up to applied add up to.
type state struct {
	applied       journal.Seq
	users         map[sip.Identity]*user
	subscriptions map[sip.DialogID]*subscription
	byOwner       index[*subscription]
	watchers      index[*subscription] // by the user whom they follow
	rosters       map[sip.Identity]*roster
	rostersOf     index[*roster] // by the ID of each member
	orders        map[journal.TriggerKey]*order
	ordersOn      index[*order] // by the user whom they apply to
	exported      map[journal.Export]journal.Digest
	temporaries   map[deviceKey]*temporary
	logons        map[sip.Identity]logons // by SIP identity
	logonsOf      index[sip.Identity]     // the SIP identities of each MC service ID
	associations  index[sip.Identity]     // the SIP identities that a core has registered with each further one
	seats         map[journal.Seat]journal.Holding

	unsaved unsaved
}

// user is what is known of one user's devices.
type user struct {
	packed journal.Packed
	open   []journal.Device // in place of packed, from a change until the next checkpoint
	journal.Contacts
	surplus *surplusWatches // nil until the server has evaluated a trigger for the user
}

// devices returns them for reading.
func (u user) devices() []journal.Device {
	if u.open != nil {
		return u.open
	}
	return u.packed.Unpack()
}

func (u user) deviceCount() int { return len(u.open) + u.packed.Len() }

// openDevices readies a user's devices for a change, which the next checkpoint saves.
func (s *state) openDevices(id sip.Identity) *user {
	u := s.user(id)
	s.unpack(id, u)
	return u
}

func (s *state) unpack(id sip.Identity, u *user) {
	u.open, u.packed, s.unsaved.devices[id] = u.devices(), journal.Packed{}, u
}

// unsaved is what has changed since the last checkpoint.
type unsaved struct {
	devices       map[sip.Identity]*user
	contacts      set[sip.Identity]
	subscriptions set[sip.DialogID]
	backlogs      set[*subscription]
	rosters       set[sip.Identity]
	orders        set[journal.TriggerKey]
	exports       set[journal.Export]
	temporaries   set[deviceKey]
	logons        set[sip.Identity]
	seats         bool
}

type set[T comparable] map[T]bool

// index files values under identities.
type index[T comparable] map[sip.Identity]set[T]

func (x index[T]) add(id sip.Identity, value T) {
	if x[id] == nil {
		x[id] = set[T]{}
	}
	x[id][value] = true
}

func (x index[T]) remove(id sip.Identity, value T) {
	if delete(x[id], value); len(x[id]) == 0 {
		delete(x, id)
	}
}

func newState() state {
	return state{
		users:         map[sip.Identity]*user{},
		subscriptions: map[sip.DialogID]*subscription{},
		byOwner:       index[*subscription]{},
		watchers:      index[*subscription]{},
		rosters:       map[sip.Identity]*roster{},
		rostersOf:     index[*roster]{},
		orders:        map[journal.TriggerKey]*order{},
		ordersOn:      index[*order]{},
		exported:      map[journal.Export]journal.Digest{},
		temporaries:   map[deviceKey]*temporary{},
		logons:        map[sip.Identity]logons{},
		logonsOf:      index[sip.Identity]{},
		associations:  index[sip.Identity]{},
		seats:         map[journal.Seat]journal.Holding{},
		unsaved:       newUnsaved(),
	}
}

func newUnsaved() unsaved {
	return unsaved{
		devices: map[sip.Identity]*user{}, contacts: set[sip.Identity]{}, subscriptions: set[sip.DialogID]{},
		backlogs: set[*subscription]{}, rosters: set[sip.Identity]{}, orders: set[journal.TriggerKey]{},
		exports: set[journal.Export]{}, temporaries: set[deviceKey]{}, logons: set[sip.Identity]{},
	}
}

// user returns a user's state for changing it.
func (s *state) user(id sip.Identity) *user {
	u := s.users[id]
	if u == nil {
		u = &user{}
		s.users[id] = u
	}
	return u
}

// known returns a user's state for reading it; that of a stranger is empty.
func (s *state) known(id sip.Identity) user {
	if u := s.users[id]; u != nil {
		return *u
	}
	return user{}
}
