// Package registrar serves registration and log-on (TS 24.379 clause 7), and knows from them who sent a request and how
// a device is reached.
package registrar

import (
	"iter"
	"maps"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// Observer is told, under the lock, what registrations and log-ons change.
type Observer interface {
	// Arrived says that a user has registered or logged on. A returning user had no such binding just before.
	Arrived(user *directory.Party, returning bool)
	// Left says that a user may no longer be at one of their SIP identities.
	Left(user *directory.Party)
	// Moved says that a device has another address.
	Moved(device fixes.DeviceKey)
	// Restarted says that a client has lost its configuration. Unless it is the same, another has taken its name.
	Restarted(device fixes.DeviceKey, same bool)
	// Reassociated says that an identity no longer stands for a user.
	Reassociated(user, id sip.Identity)
}

// Registry knows who is logged on and registered where.
type Registry struct {
	rt       *core.Runtime
	rules    *directory.InForce
	users    *fixes.Table
	proxy    sip.Destination
	observer Observer

	logons       map[sip.Identity]directory.Logons // by SIP identity
	logonsOf     core.Index[sip.Identity]          // the SIP identities of each MC service ID
	associations core.Index[sip.Identity]          // the SIP identities that a core has registered with each further one
	unsaved      core.Set[sip.Identity]
}

// NewRegistry returns a Registry in which nobody is logged on.
func NewRegistry(
	rt *core.Runtime, rules *directory.InForce, users *fixes.Table, proxy sip.Destination,
	observer Observer,
) *Registry {
	return &Registry{
		rt: rt, rules: rules, users: users, proxy: proxy, observer: observer,
		logons: map[sip.Identity]directory.Logons{}, logonsOf: core.Index[sip.Identity]{}, associations: core.Index[sip.Identity]{},
		unsaved: core.Set[sip.Identity]{},
	}
}

// LogonsBy returns a user's log-ons that are in force at a SIP identity.
func (s *Registry) LogonsBy(p *directory.Party, identity sip.Identity) directory.Logons {
	required := s.rules.Load().TokenRequired
	return s.logons[identity].InForce(s.rt).Without(func(l journal.Logon) bool {
		return !slices.Contains(p.IDs, l.User) || required && !l.Proven()
	})
}

// IdentitiesOf returns the SIP identities at which a user has logged on.
func (s *Registry) IdentitiesOf(p *directory.Party) (identities []sip.Identity) {
	for _, id := range p.IDs {
		for identity := range s.logonsOf[id] {
			identities = append(identities, identity)
		}
	}
	slices.Sort(identities)
	return slices.Compact(identities)
}

// ApplyLogons replaces the log-ons at a SIP identity, and tells the observer whom that affects.
func (s *Registry) ApplyLogons(change *journal.Logons) {
	identity, before := change.Identity, s.logons[change.Identity]
	own := s.rules.Load().LocalUser(identity)
	wasThere := own != nil && s.IsAt(own, identity)
	named := s.usersNamed(change)
	s.setLogons(identity, change.List)
	for id, user := range named {
		if s.UserNamed(id) != user {
			s.observer.Reassociated(user, id)
		}
	}
	if wasThere && !s.IsAt(own, identity) {
		s.observer.Left(own)
		for device := range s.users.Known(own.ID()).Configured { // the guest's configuration replaces it
			s.restarted(fixes.DeviceKey{User: own.ID(), Device: device}, true)
		}
	}
	for _, l := range change.List {
		known := func(old journal.Logon) bool {
			return old.User == l.User && old.Service == l.Service && old.Client == l.Client && old.CallID == l.CallID
		}
		if p := s.rules.Load().LocalUser(l.User); p != nil && before.Latest(known) == nil {
			for _, device := range []journal.DeviceID{fixes.AllDevices, l.Client, journal.DeviceID(identity)} {
				s.restarted(fixes.DeviceKey{User: p.ID(), Device: device}, true)
			}
		}
	}
	for _, l := range before {
		if p := s.rules.Load().LocalUser(l.User); p != nil && l.Proven() {
			s.observer.Left(p)
		}
	}
}

func (s *Registry) setLogons(identity sip.Identity, list directory.Logons) {
	for _, l := range s.logons[identity] {
		s.logonsOf.Remove(l.User, identity)
	}
	for _, id := range s.logons[identity].Associated().List() {
		s.associations.Remove(id, identity)
	}
	for _, id := range list.Associated().List() {
		s.associations.Add(id, identity)
	}
	s.logons[identity] = list
	s.unsaved[identity] = true
	if len(list) == 0 {
		delete(s.logons, identity)
	}
	for _, l := range list {
		s.logonsOf.Add(l.User, identity)
	}
}

// ExpireLogons ends the log-ons whose time has passed.
func (s *Registry) ExpireLogons() {
	for identity, list := range s.logons {
		if live := list.Live(s.rt); len(live) != len(list) {
			s.ApplyLogons(&journal.Logons{Identity: identity, List: live})
		}
	}
}

// Announce tells the observer of each user who is reached at a SIP identity.
func (s *Registry) Announce(identity sip.Identity, returning bool) {
	users := []sip.Identity{identity}
	if list := s.logons[identity].InForce(s.rt); len(list) > 0 {
		users = nil
		for _, l := range list {
			users = append(users, l.User)
		}
	}
	slices.Sort(users)
	for _, id := range slices.Compact(users) {
		if p := s.rules.Load().LocalUser(id); p != nil {
			s.observer.Arrived(p, returning)
		}
	}
}

// IsAt reports whether what is sent to a SIP identity reaches a party, and not someone who has taken over its radio.
func (s *Registry) IsAt(p *directory.Party, identity sip.Identity) bool {
	switch {
	case p.Server || p.Partner != nil:
		return true
	case s.logons[identity].InForce(s.rt).Latest(journal.Logon.Proven) != nil:
		return len(s.LogonsBy(p, identity)) > 0
	}
	return !s.rules.Load().TokenRequired && slices.Contains(p.IDs, identity)
}

// IsStillAt reports whether the sender of an earlier request would still be believed at the identity that it came from.
func (s *Registry) IsStillAt(sender *directory.Party, identity sip.Identity) bool {
	now := s.rules.Load().Current(sender)
	return now != nil && (sender.Password == "" || sender.Password == now.Password) && s.IsAt(now, identity)
}

// Len returns at how many SIP identities someone is logged on.
func (s *Registry) Len() int { return len(s.logons) }

// IsLoggedOn reports whether an MC service ID has a log-on.
func (s *Registry) IsLoggedOn(id sip.Identity) bool { return s.logonsOf[id] != nil }

// LoggedOn yields the MC service IDs that have a log-on.
func (s *Registry) LoggedOn() iter.Seq[sip.Identity] { return maps.Keys(s.logonsOf) }

// Erase logs an MC service ID off everywhere.
func (s *Registry) Erase(id sip.Identity) {
	for identity := range s.logonsOf[id] {
		s.setLogons(identity, s.logons[identity].Without(func(l journal.Logon) bool { return l.User == id }))
	}
}

// Restore replaces the log-ons with those of a checkpoint.
func (s *Registry) Restore(saved *journal.Checkpoint) {
	clear(s.logons)
	clear(s.logonsOf)
	clear(s.associations)
	for identity, list := range saved.Logons {
		s.setLogons(identity, list)
	}
	s.unsaved = core.Set[sip.Identity]{}
}

// Save adds what has changed to a checkpoint.
func (s *Registry) Save(c *journal.Checkpoint) {
	for identity := range s.unsaved {
		c.Logons[identity] = s.logons[identity]
	}
	s.unsaved = core.Set[sip.Identity]{}
}
