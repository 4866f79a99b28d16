package registrar

import (
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Contact is one way to send to a party.
type Contact struct {
	Party    *directory.Party
	Device   journal.DeviceID
	Identity sip.Identity // for To
	URI      string
	To       sip.Destination
	Service  xmlschema.Service
}

// At returns the way to a party's own SIP identity through a destination.
func At(p *directory.Party, device journal.DeviceID, to sip.Destination, service xmlschema.Service) Contact {
	return Contact{p, device, p.Identity, string(p.Identity), to, service}
}

func boundAt(p *directory.Party, b journal.Binding) Contact {
	return Contact{p, b.Device, p.Identity, b.URI, b.Destination, b.Service}
}

func fixedContact(p *directory.Party) sip.Destination {
	return sip.Destination{Address: p.Address, Certificate: p.Certificate}
}

func (s *Registry) byProxy(p *directory.Party) bool { return s.HasProxy() && p.Certificate == "" }

// ownContacts returns the ways to a party's own SIP identity: the proxy; else the registrations; else the fixed contact;
// else where the last reports came from.
func (s *Registry) ownContacts(p *directory.Party) []Contact {
	u := s.users.Known(p.ID())
	bindings := fixes.LiveBindings(u.Bindings, s.rt.Now())
	var contacts []Contact
	switch {
	case s.byProxy(p):
		return []Contact{At(p, fixes.AllDevices, s.proxy, u.Service())}
	case len(bindings) > 0:
		for _, binding := range bindings {
			contacts = append(contacts, boundAt(p, binding))
		}
	case !p.Address.IsZero():
		return []Contact{At(p, fixes.AllDevices, fixedContact(p), u.Service())}
	default:
		for _, device := range u.Devices() {
			listed := slices.ContainsFunc(contacts, func(c Contact) bool { return c.To == device.Source })
			if device.Source != (sip.Destination{}) && !listed {
				contacts = append(contacts, At(p, device.ID, device.Source, device.Service))
			}
		}
	}
	return contacts
}

// ReturnPaths lists the ways to the sender of a request, in the order to try them: as for ContactsOf, but beginning
// with the device that asked, and ending with the way that the request came.
func (s *Registry) ReturnPaths(req *inbound.Request, service xmlschema.Service) []Contact {
	p, u := req.Party, s.users.Known(s.rules.Load().HomeOf(req.Identity))
	if s.byProxy(p) {
		return []Contact{At(p, fixes.AllDevices, s.proxy, service)}
	}
	var paths []Contact
	add := func(path Contact) {
		if !slices.ContainsFunc(paths, func(c Contact) bool { return c.To.Reaches(path.To) }) {
			path.Service, path.To.Certificate = service, p.Certificate
			paths = append(paths, path)
		}
	}
	if asking := u.BindingOf(req.Incoming, "", s.rt); asking != nil {
		add(boundAt(p, *asking))
	} else {
		for _, binding := range slices.Backward(fixes.LiveBindings(u.Bindings, s.rt.Now())) {
			add(boundAt(p, binding))
		}
	}
	if p.Partner != nil {
		for _, path := range partnerContacts(p.Partner, p) {
			add(path)
		}
	}
	if !p.Address.IsZero() && s.rules.Load().HomeOf(req.Identity) == p.ID() {
		add(At(p, fixes.AllDevices, fixedContact(p), service))
	}
	add(At(p, fixes.AllDevices, req.Sender(), service))
	return paths
}

// MayFork reports whether the contact leads to a SIP identity, and so to each device that has registered it.
func (c Contact) MayFork() bool {
	return c.Device == fixes.AllDevices || c.Device == journal.DeviceID(c.Identity)
}

// DevicesBehind returns how many devices a contact's name stands for: those that have reported, or those that are
// registered if they are more.
func (s *Registry) DevicesBehind(key fixes.DeviceKey) int {
	if key.Device != fixes.AllDevices {
		return max(1, s.logons[sip.Identity(key.Device)].ContactCount(s.rt))
	}
	u := s.users.Known(key.User)
	count := max(1, u.DeviceCount(), len(fixes.LiveBindings(u.Bindings, s.rt.Now())))
	for identity := range s.logonsOf[key.User] {
		count = max(count, s.logons[identity].ContactCount(s.rt))
	}
	return count
}

func partnerContacts(p *directory.Partner, to *directory.Party) (contacts []Contact) {
	for _, site := range p.Preferred() {
		contacts = append(contacts, At(to, fixes.AllDevices, site.To, xmlschema.MCPTT))
	}
	return contacts
}

// HasProxy reports whether requests go to a proxy, which hides a user's devices behind one contact.
func (s *Registry) HasProxy() bool { return !s.proxy.Address.IsZero() }

// Key names the device or devices that the contact leads to.
func (c Contact) Key() fixes.DeviceKey { return fixes.DeviceKey{User: c.Party.ID(), Device: c.Device} }
