package registrar

import (
	"cmp"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// ContactsOf returns the ways to a party's devices: at its own SIP identity, and at each where it has logged on.
func (s *Registry) ContactsOf(p *directory.Party) (contacts []Contact) {
	p = s.rules.Load().Current(p)
	if p == nil {
		return nil
	} else if p.Partner != nil {
		return partnerContacts(p.Partner, p)
	}
	identities := s.IdentitiesOf(p)
	// A proxy leads to any identity, so it is no sign of a device at the user's own.
	elsewhere := len(identities) > 0 && len(s.users.Known(p.ID()).Bindings) == 0 && p.Address.IsZero()
	if !elsewhere && s.IsAt(p, p.Identity) {
		contacts = s.ownContacts(p)
	}
	reached := len(contacts) > 0
	for _, identity := range identities {
		if !reached || s.rules.Load().HomeOf(identity) != p.ID() {
			contacts = append(contacts, s.loggedOnContacts(p, identity)...)
		}
	}
	if len(contacts) == 1 && contacts[0].Device == journal.DeviceID(contacts[0].Identity) {
		contacts[0].Device = fixes.AllDevices
	}
	return contacts
}

// loggedOnContacts gives one contact where a core forks to the identity's devices, and otherwise one for each client.
func (s *Registry) loggedOnContacts(p *directory.Party, identity sip.Identity) (contacts []Contact) {
	u, bindings := s.users.Known(p.ID()), s.users.Known(s.rules.Load().HomeOf(identity))
	for _, l := range slices.Backward(s.LogonsBy(p, identity)) {
		to := Contact{p, s.logonDevice(identity, &l), identity, string(identity), cmp.Or(s.proxy, l.Destination), l.Service}
		if u.DeviceCount() > 0 && !l.Proven() {
			to.Service = u.Service()
		}
		b := bindings.FindBinding(func(b *journal.Binding) bool {
			return b.Expires.After(s.rt.Now()) && (b.Origin == l.Origin || b.Instance != "" && b.Instance == string(l.Client))
		})
		if b != nil && !s.HasProxy() {
			to.URI, to.To = b.URI, b.Destination
		}
		if !slices.ContainsFunc(contacts, func(c Contact) bool { return c.Device == to.Device }) {
			contacts = append(contacts, to)
		}
	}
	return contacts
}

func (s *Registry) logonDevice(identity sip.Identity, l *journal.Logon) journal.DeviceID {
	if l.Core || s.HasProxy() || l.Client == "" {
		return journal.DeviceID(identity)
	}
	return l.Client
}

// logonOf returns a log-on of the sender's at its SIP identity, or nil, and whether it is that of the sending client.
func (s *Registry) logonOf(req *inbound.Request, client journal.DeviceID) (l *journal.Logon, certain bool) {
	list := s.LogonsBy(req.Party, req.Identity)
	if len(list) == 0 {
		return nil, false
	}
	origin := req.Origin()
	l = cmp.Or(
		list.Latest(func(l journal.Logon) bool { return client != "" && l.Client == client }),
		list.Latest(func(l journal.Logon) bool { return l.Origin == origin }),
	)
	if l != nil {
		return l, true
	}
	l = &list[len(list)-1]
	return l, list.Latest(func(other journal.Logon) bool { return other.Client != l.Client }) == nil
}
