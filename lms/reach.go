package lms

import (
	"context"
	"crypto/rand"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// allDevices stands for whatever a proxy or a fixed contact leads to.
const allDevices journal.DeviceID = "*"

// contact is one way to send to a party.
type contact struct {
	party    *party
	device   journal.DeviceID
	identity sip.Identity // for To
	uri      string
	to       sip.Destination
	service  xmlschema.Service
}

func (p *party) at(device journal.DeviceID, to sip.Destination, service xmlschema.Service) contact {
	return contact{p, device, p.identity, string(p.identity), to, service}
}

func (p *party) boundAt(b journal.Binding) contact {
	return contact{p, b.Device, p.identity, b.URI, b.Destination, b.Service}
}

func (p *party) fixedContact() sip.Destination {
	return sip.Destination{Address: p.address, Certificate: p.certificate}
}

func (s *Server) byProxy(p *party) bool { return !s.config.Proxy.IsZero() && p.certificate == "" }

// ownContacts returns the ways to a party's own SIP identity: the proxy; else the registrations; else the fixed contact;
// else where the last reports came from.
func (s *Server) ownContacts(p *party) []contact {
	u := s.known(p.id())
	bindings := liveBindings(u.Bindings, time.Now())
	var contacts []contact
	switch {
	case s.byProxy(p):
		return []contact{p.at(allDevices, s.proxy, u.service())}
	case len(bindings) > 0:
		for _, binding := range bindings {
			contacts = append(contacts, p.boundAt(binding))
		}
	case !p.address.IsZero():
		return []contact{p.at(allDevices, p.fixedContact(), u.service())}
	default:
		for _, device := range u.devices() {
			listed := slices.ContainsFunc(contacts, func(c contact) bool { return c.to == device.Source })
			if device.Source != (sip.Destination{}) && !listed {
				contacts = append(contacts, p.at(device.ID, device.Source, device.Service))
			}
		}
	}
	return contacts
}

// service is the one that the user last reported in, or else last registered for.
func (u *user) service() xmlschema.Service {
	switch {
	case u.deviceCount() > 0:
		return slices.MaxFunc(u.devices(), func(a, b journal.Device) int { return a.Heard.Compare(b.Heard) }).Service
	case len(u.Bindings) > 0:
		return u.Bindings[len(u.Bindings)-1].Service
	}
	return xmlschema.MCPTT
}

// returnPaths lists the ways to the sender of a request, in the order to try them: as for contactsOf, but beginning
// with the device that asked, and ending with the way that the request came.
func (s *Server) returnPaths(c *call, service xmlschema.Service) []contact {
	p, u := c.sender, s.known(s.directory.homeOf(c.identity))
	if s.byProxy(p) {
		return []contact{p.at(allDevices, s.proxy, service)}
	}
	var paths []contact
	add := func(path contact) {
		if !slices.ContainsFunc(paths, func(c contact) bool { return c.to.Reaches(path.to) }) {
			path.service, path.to.Certificate = service, p.certificate
			paths = append(paths, path)
		}
	}
	if asking := u.bindingOf(c.Incoming, ""); asking != nil {
		add(p.boundAt(*asking))
	} else {
		for _, binding := range slices.Backward(liveBindings(u.Bindings, time.Now())) {
			add(p.boundAt(binding))
		}
	}
	if p.partner != nil {
		for _, path := range p.partner.contacts(p) {
			add(path)
		}
	}
	if !p.address.IsZero() && s.directory.homeOf(c.identity) == p.id() {
		add(p.at(allDevices, p.fixedContact(), service))
	}
	add(p.at(allDevices, c.Sender(), service))
	return paths
}

// send sends a flow, which is the last of the documents, and waits for the answer.
func (s *Server) send(ctx context.Context, to contact, docs ...xmlschema.Document) error {
	_, err := s.exchange(ctx, to, nil, docs...)
	return err
}

func (s *Server) exchange(ctx context.Context, to contact, header sip.Header, docs ...xmlschema.Document) (*sip.Response, error) {
	release := s.rules.Load().directory.releaseOf(to.party)
	request, err := mcsip.MessageIn(release, to.uri, to.service, to.party.hop(), docs...)
	if err != nil {
		s.noisyLog.Error().Err(err).Str("to", string(to.party.identity)).Msg("a message cannot be written")
		return nil, err
	}
	request.Header = append(request.Header, sip.Field{Name: "To", Value: "<" + string(to.identity) + ">"})
	if function := s.rules.Load().functions.presenting(to.service); function != "" && to.party.hop() == xmlschema.LMSToLMC {
		request.Header = append(request.Header,
			sip.Field{Name: "From", Value: "<" + string(function) + ">;tag=" + rand.Text()[:14]},
			sip.Field{Name: "P-Asserted-Identity", Value: "<" + string(function) + ">"})
	}
	request.Header = append(request.Header, header...)
	return s.endpoint.Send(ctx, to.to, request)
}

// infoFor names the user whom a configuration or request is for, and who asked for it (TS 24.379 13.2.2).
func infoFor(to contact, requester xmlschema.User) *xmlschema.Info {
	return &xmlschema.Info{Service: to.service, RequestURI: xmlschema.URI(to.party.id()), CallingUser: requester.ID}
}
