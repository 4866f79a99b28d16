package lms

import (
	"cmp"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// contactsOf returns the ways to a party's devices: at its own SIP identity, and at each where it has logged on.
func (s *Server) contactsOf(p *party) (contacts []contact) {
	if p = s.directory.current(p); p == nil {
		return nil
	} else if p.partner != nil {
		return p.partner.contacts(p)
	}
	identities := s.identitiesOf(p)
	// A proxy leads to any identity, so it is no sign of a device at the user's own.
	elsewhere := len(identities) > 0 && len(s.known(p.id()).Bindings) == 0 && p.address.IsZero()
	if !elsewhere && s.isAt(p, p.identity) {
		contacts = s.ownContacts(p)
	}
	reached := len(contacts) > 0
	for _, identity := range identities {
		if !reached || s.directory.homeOf(identity) != p.id() {
			contacts = append(contacts, s.loggedOnContacts(p, identity)...)
		}
	}
	if len(contacts) == 1 && contacts[0].device == journal.DeviceID(contacts[0].identity) {
		contacts[0].device = allDevices
	}
	return contacts
}

// loggedOnContacts gives one contact where a core forks to the identity's devices, and otherwise one for each client.
func (s *Server) loggedOnContacts(p *party, identity sip.Identity) (contacts []contact) {
	u, bindings := s.known(p.id()), s.known(s.directory.homeOf(identity))
	for _, l := range slices.Backward(s.logonsBy(p, identity)) {
		to := contact{p, s.logonDevice(identity, &l), identity, string(identity), cmp.Or(s.proxy, l.Destination), l.Service}
		if u.deviceCount() > 0 && !l.Proven() {
			to.service = u.service()
		}
		b := bindings.findBinding(func(b *journal.Binding) bool {
			return b.Expires.After(time.Now()) && (b.Origin == l.Origin || b.Instance != "" && b.Instance == string(l.Client))
		})
		if b != nil && s.config.Proxy.IsZero() {
			to.uri, to.to = b.URI, b.Destination
		}
		if !slices.ContainsFunc(contacts, func(c contact) bool { return c.device == to.device }) {
			contacts = append(contacts, to)
		}
	}
	return contacts
}

func (s *Server) logonDevice(identity sip.Identity, l *journal.Logon) journal.DeviceID {
	if l.Core || !s.config.Proxy.IsZero() || l.Client == "" {
		return journal.DeviceID(identity)
	}
	return l.Client
}

// logonOf returns a log-on of the sender's at its SIP identity, or nil, and whether it is that of the sending client.
func (s *Server) logonOf(c *call, client journal.DeviceID) (l *journal.Logon, certain bool) {
	list := s.logonsBy(c.sender, c.identity)
	if len(list) == 0 {
		return nil, false
	}
	origin := c.Origin()
	if l = cmp.Or(
		list.latest(func(l journal.Logon) bool { return client != "" && l.Client == client }),
		list.latest(func(l journal.Logon) bool { return l.Origin == origin }),
	); l != nil {
		return l, true
	}
	l = &list[len(list)-1]
	return l, list.latest(func(other journal.Logon) bool { return other.Client != l.Client }) == nil
}
