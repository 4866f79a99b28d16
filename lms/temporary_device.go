package lms

import (
	"context"
	"errors"
	"slices"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// adjustment is a temporary configuration request to one device that awaits its response.
type adjustment struct {
	user     sip.Identity
	response chan *xmlschema.TemporaryConfigurationResponse
}

// labelledContact is a way to a device, and the label that the request picks there, if any.
type labelledContact struct {
	contact
	label xmlschema.Label
	sure  bool // that the contact is the device meant
}

// devicesOf picks the devices that a member's labels name. A label that no report has shown yet goes to every device,
// and each says whether it is meant.
func (s *Server) devicesOf(m *member) (devices []labelledContact) {
	contacts := s.contactsOf(m.party)
	if m.covers("") {
		for _, to := range contacts {
			devices = append(devices, labelledContact{to, "", true})
		}
		return devices
	}
	u := s.known(m.id())
	for _, via := range m.as {
		bears := func(to contact) bool {
			device := u.device(labelledDevice(via.Label))
			if device == nil {
				return false
			}
			g, known := sightingOf(device)
			return to.device == device.ID || known && to.device == g.newest().Binding
		}
		known := slices.ContainsFunc(contacts, bears)
		for _, to := range contacts {
			if !known || bears(to) {
				devices = append(devices, labelledContact{to, via.Label, known})
			}
		}
	}
	return devices
}

// adjustDevice tells the response of each device that a contact leads to, or for a client that knows only the standard
// the server's own.
func (s *Server) adjustDevice(
	ctx context.Context, to labelledContact, request xmlschema.TemporaryConfiguration, tell func(*xmlschema.TemporaryConfigurationResponse),
) xmlschema.Result {
	release := s.rules.Load().directory.releaseOf(to.party)
	if request.Configuration != nil && release.CheckTriggers(request.Configuration) != nil {
		return xmlschema.ResultRefused
	}
	request.ID, request.Targets.Users = newRequestID(), targetsFor(to.contact).Users
	request.Targets.Users[0].Label = to.label
	if request.Configuration != nil {
		request.Configuration = new(*request.Configuration)
		request.Configuration.Service = to.service
	}
	asking := &adjustment{to.party.id(), make(chan *xmlschema.TemporaryConfigurationResponse, maxDevices)}
	var standsIn bool
	devices := 1
	s.locked(func() {
		if to.label == "" {
			devices = s.devicesBehind(deviceKey{to.party.id(), to.device})
		}
		s.adjustments[request.ID], standsIn = asking, s.temporaries[deviceKey{to.party.id(), to.device}] != nil
	})
	defer s.locked(func() { delete(s.adjustments, request.ID) })
	ctx, stop := context.WithTimeout(ctx, s.config.RequestTimeout)
	defer stop()
	standIn := func() xmlschema.Result {
		response, result := s.standIn(ctx, to, &request)
		if response != nil {
			tell(response)
		}
		return result
	}

	if standsIn && to.sure { // only the server can end what it keeps, and the device need not be within reach for that
		return standIn()
	}
	err := s.send(ctx, to.contact, &request)
	if refusal, ok := errors.AsType[*sip.Refusal](err); ok && refusal.Status == sip.StatusUnsupportedMedia && to.sure {
		return standIn()
	}
	if err != nil && ctx.Err() == nil {
		return xmlschema.ResultUnreachable
	}
	return awaitAnswers(ctx, asking.response, devices, tell)
}

// takeTemporaryResponse takes a device's temporary configuration response (10.9.2.18).
func (s *Server) takeTemporaryResponse(c *call, response *xmlschema.TemporaryConfigurationResponse) error {
	if err := checkReporter(c.sender, &xmlschema.Report{Reporter: response.Reporter}); err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	asking := s.adjustments[response.ID]
	if asking == nil || asking.user != c.sender.id() {
		return sip.Refuse(sip.StatusNoSuchDialog, "no response with that id is awaited")
	}
	c.Accept()
	select {
	case asking.response <- response:
	default: // more answers than there can be devices
	}
	return nil
}
