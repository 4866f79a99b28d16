package registrar

import (
	"slices"
	"strings"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Identify says who sent a request. It needs the lock.
func (s *Registry) Identify(req *inbound.Request, believed []sip.Identity) (err error) {
	if s.rules.Load().HasPartners() && slices.Contains(believed, s.rules.Load().Self) {
		return errLoop
	}
	if req.Method != sip.Register {
		believed = s.allRegisteredAs(believed)
	}
	if req.Method != sip.Register && req.Method != sip.Publish {
		if req.Party, err = s.senderOf(believed, req.Service); err == nil {
			req.Identity = req.Party.Identity
		}
		return err
	}
	// These two are about the SIP identity, whoever is logged on there.
	req.Party = s.rules.Load().HolderOf(believed)
	if req.Party == nil {
		if req.Rules.Tokens == nil && req.Method == sip.Register {
			return mcsip.UnknownUser.In(req.Service)
		}
		id := believed[0]
		if to, _ := req.To(); slices.Contains(believed, to) {
			id = to
		}
		if s.rules.Load().PartnerOf(id) != nil {
			return mcsip.UnknownUser.In(req.Service)
		}
		req.Party = &directory.Party{Party: policy.Party{IDs: []sip.Identity{id}}, Identity: id}
	}
	req.Identity = req.Party.Identity
	return nil
}

// senderOf returns the user who has logged on at one of the identities, or else the party whose own one is.
func (s *Registry) senderOf(believed []sip.Identity, service xmlschema.Service) (*directory.Party, error) {
	holder := s.rules.Load().HolderOf(believed)
	if holder != nil && !holder.IsUser() {
		return holder, nil
	} else if holder != nil && !slices.Contains(believed, holder.Identity) {
		believed = append(slices.Clip(believed), holder.Identity)
	}
	for _, id := range believed {
		list := s.logons[id].InForce(s.rt)
		if l := list.ProvenFor(service); l != nil {
			user := s.rules.Load().LocalUser(l.User)
			if user == nil {
				return nil, mcsip.UnknownUser.In(service)
			}
			sender := *user
			sender.Identity, sender.Logons = id, list
			return s.withAssociated(&sender), nil
		}
	}
	if holder == nil || s.rules.Load().TokenRequired {
		return nil, mcsip.UnknownUser.In(service)
	}
	return s.withAssociated(holder), nil
}

// SpeakIn has a sender with several MC service IDs be the one of the service that its body names.
func (s *Registry) SpeakIn(req *inbound.Request, service xmlschema.Service) (err error) {
	if len(req.Party.Logons) > 1 && service != req.Service {
		s.rt.Locked(func() { req.Party, err = s.senderOf([]sip.Identity{req.Identity}, service) })
	}
	return err
}

// errLoop keeps a request that was passed on from being taken for a local user's, and passed on again.
var errLoop = sip.Refuse(sip.StatusForbidden, "the request is this server's own: a partner's address leads back to it")

// Attribute says which device a report is from: the one of its label, else of its client ID, else of the registration
// or log-on that it came from. A user who gives none of these has one device.
func (s *Registry) Attribute(fix *journal.Fix, req *inbound.Request) {
	clientID := strings.ToLower(string(req.Info.ClientID))
	u, home := s.users.Known(fix.User), s.rules.Load().HomeOf(req.Identity) == fix.User
	var implied journal.DeviceID
	if binding := u.BindingOf(req.Incoming, clientID, s.rt); binding != nil && home {
		fix.Binding = binding.Device
		implied = binding.Device
	} else if l, certain := s.logonOf(req, journal.DeviceID(clientID)); l != nil {
		fix.Binding = s.logonDevice(req.Identity, l)
		if certain && l.Client != "" {
			implied = l.Client
		} else if !home {
			implied = journal.DeviceID(req.Identity)
		}
	} else {
		fix.Source = req.Sender()
	}
	switch label := fix.Report.Reporter.Label; {
	case label != "":
		fix.Device = fixes.LabelledDevice(label)
	case clientID != "":
		fix.Device = journal.DeviceID(clientID)
	case implied != "":
		fix.Device = implied
	default:
		fix.Device = fixes.NumberedDevice(1)
	}
}

// ContactDevice is the name under which ContactsOf lists the device that sent a request.
func (s *Registry) ContactDevice(req *inbound.Request, label xmlschema.Label) journal.DeviceID {
	fix := journal.Fix{User: req.Party.ID(), Report: xmlschema.Report{Reporter: xmlschema.Reporter{Label: label}}}
	s.Attribute(&fix, req)
	switch contacts := s.ContactsOf(req.Party); {
	case len(contacts) == 1:
		return contacts[0].Device
	case fix.Binding != "":
		return fix.Binding
	}
	return fix.Device
}
