package lms

import (
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/token"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// logons is who is logged on at one SIP identity, the most recent last. A change makes a new slice.
type logons []journal.Logon

func (all logons) without(drop func(journal.Logon) bool) logons {
	if !slices.ContainsFunc(all, drop) {
		return all
	}
	return slices.DeleteFunc(slices.Clone(all), drop)
}

// live leaves out what has expired. The last registration takes the rest along, since a PUBLISH is for ever.
func (all logons) live() logons {
	live := all.without(func(l journal.Logon) bool { return !l.Expires.After(time.Now()) })
	if all.latest(journal.Logon.Registered) != nil && live.latest(journal.Logon.Registered) == nil {
		return nil
	}
	return live
}

// inForce lets a token count for more than a mere registration.
func (all logons) inForce() logons {
	all = all.live()
	if slices.ContainsFunc(all, journal.Logon.Proven) {
		return all.without(func(l journal.Logon) bool { return !l.Proven() })
	}
	return all
}

// with adds or renews a log-on. A SIP identity has one person at a time: on a shared radio, what the next shift reports
// must not be taken for the last one's, nor the last one's answers reach them.
func (all logons) with(next journal.Logon) logons {
	if all.latest(func(old journal.Logon) bool { return isOfAnother(old, next) }) != nil {
		all = all.without(func(old journal.Logon) bool {
			return old.Proven() == next.Proven() && (!cameTogether(old, next) || isOfAnother(old, next))
		})
	}
	all = all.without(func(old journal.Logon) bool {
		return old.Proven() == next.Proven() && old.Service == next.Service && old.Client == next.Client &&
			sameContact(old.Contact, next.Contact) && old.Registered() == next.Registered()
	})
	return append(slices.Clone(all[max(len(all)+1-maxLogons, 0):]), next)
}

// isOfAnother reports whether two log-ons are surely of different persons.
func isOfAnother(a, b journal.Logon) bool {
	switch {
	case a.Proven() != b.Proven():
		return false
	case a.Service == b.Service:
		return a.User != b.User || token.Different(a.Subject, b.Subject)
	}
	return a.User != b.User && token.Different(a.Subject, b.Subject) && !cameTogether(a, b)
}

// cameTogether reports whether one request has made both log-ons.
func cameTogether(a, b journal.Logon) bool { return a.CallID == b.CallID && a.Expires.Equal(b.Expires) }

// sameContact compares two instance IDs or URIs.
func sameContact(a, b string) bool { return sip.Binding{URI: a}.Same(sip.Binding{URI: b}) }

// contactCount is how many contacts are registered.
func (all logons) contactCount() int {
	contacts := set[string]{}
	for _, l := range all.live() {
		if l.Contact != "" {
			contacts[l.Contact] = true
		}
	}
	return len(contacts)
}

// latest returns nil if none matches.
func (all logons) latest(matches func(journal.Logon) bool) *journal.Logon {
	for i := len(all) - 1; i >= 0; i-- {
		if matches(all[i]) {
			return &all[i]
		}
	}
	return nil
}

// provenFor returns the token that speaks for a service, or else the most recent, since some clients name no service.
func (all logons) provenFor(service xmlschema.Service) *journal.Logon {
	if l := all.latest(func(l journal.Logon) bool { return l.Proven() && l.Service == service }); l != nil {
		return l
	}
	return all.latest(journal.Logon.Proven)
}

// logonsBy returns a user's log-ons that are in force at a SIP identity.
func (s *Server) logonsBy(p *party, identity sip.Identity) logons {
	required := s.rules.Load().tokenRequired
	return s.logons[identity].inForce().without(func(l journal.Logon) bool {
		return !slices.Contains(p.IDs, l.User) || required && !l.Proven()
	})
}

// identitiesOf returns the SIP identities at which a user has logged on.
func (s *Server) identitiesOf(p *party) (identities []sip.Identity) {
	for _, id := range p.IDs {
		for identity := range s.logonsOf[id] {
			identities = append(identities, identity)
		}
	}
	slices.Sort(identities)
	return slices.Compact(identities)
}

func (s *Server) applyLogons(change *journal.Logons) {
	identity, before := change.Identity, s.logons[change.Identity]
	own := s.directory.localUser(identity)
	wasThere := own != nil && s.isAt(own, identity)
	named := s.usersNamed(change)
	s.setLogons(identity, change.List)
	s.followAssociations(named)
	if wasThere && !s.isAt(own, identity) {
		s.endDeserted(own)
		for device := range s.known(own.id()).Configured { // the guest's configuration replaces it
			s.restarted(deviceKey{own.id(), device}, true)
		}
	}
	for _, l := range change.List {
		known := func(old journal.Logon) bool {
			return old.User == l.User && old.Service == l.Service && old.Client == l.Client && old.CallID == l.CallID
		}
		if p := s.directory.localUser(l.User); p != nil && before.latest(known) == nil {
			for _, device := range []journal.DeviceID{allDevices, l.Client, journal.DeviceID(identity)} {
				s.restarted(deviceKey{p.id(), device}, true)
			}
		}
	}
	for _, l := range before {
		if p := s.directory.localUser(l.User); p != nil && l.Proven() {
			s.endDeserted(p)
		}
	}
}

func (s *Server) setLogons(identity sip.Identity, list logons) {
	for _, l := range s.logons[identity] {
		s.logonsOf.remove(l.User, identity)
	}
	for _, id := range s.logons[identity].associated().List() {
		s.associations.remove(id, identity)
	}
	for _, id := range list.associated().List() {
		s.associations.add(id, identity)
	}
	s.logons[identity], s.unsaved.logons[identity] = list, true
	if len(list) == 0 {
		delete(s.logons, identity)
	}
	for _, l := range list {
		s.logonsOf.add(l.User, identity)
	}
}

func (s *Server) expireLogons() {
	for identity, list := range s.logons {
		if live := list.live(); len(live) != len(list) {
			s.applyLogons(&journal.Logons{Identity: identity, List: live})
		}
	}
}

// configureAt configures whoever is reached at a SIP identity, and with returning fetches what they have stored.
func (s *Server) configureAt(identity sip.Identity, returning bool) {
	users := []sip.Identity{identity}
	if list := s.logons[identity].inForce(); len(list) > 0 {
		users = nil
		for _, l := range list {
			users = append(users, l.User)
		}
	}
	slices.Sort(users)
	for _, id := range slices.Compact(users) {
		if p := s.directory.localUser(id); p != nil {
			if s.configure(p); returning {
				s.collect(p)
			}
		}
	}
}
