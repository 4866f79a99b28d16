package temporary

import (
	"context"
	"errors"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/exchange"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/registrar"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// labelledContact is a way to a device, and the label that the request picks there, if any.
type labelledContact struct {
	registrar.Contact
	label xmlschema.Label
	sure  bool // that the contact is the device meant
}

// devicesOf picks the devices that a member's labels name. A label that no report has shown yet goes to every device,
// and each says whether it is meant.
func (s *Service) devicesOf(m *target.Member) (devices []labelledContact) {
	contacts := s.registry.ContactsOf(m.Party)
	if m.Covers("") {
		for _, to := range contacts {
			devices = append(devices, labelledContact{to, "", true})
		}
		return devices
	}
	u := s.users.Known(m.ID())
	for _, via := range m.Via {
		bears := func(to registrar.Contact) bool {
			device := u.Device(fixes.LabelledDevice(via.Label))
			if device == nil {
				return false
			}
			out, known := fixes.LatestOf(device)
			return to.Device == device.ID || known && to.Device == out.Newest().Binding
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
func (s *Service) adjustDevice(
	ctx context.Context, to labelledContact, request xmlschema.TemporaryConfiguration, tell func(*xmlschema.TemporaryConfigurationResponse),
) xmlschema.Result {
	release := s.rules.Load().ReleaseOf(to.Party)
	if request.Configuration != nil && release.CheckTriggers(request.Configuration) != nil {
		return xmlschema.ResultRefused
	}
	request.Targets.Users = exchange.TargetsFor(to.Contact).Users
	request.Targets.Users[0].Label = to.label
	if request.Configuration != nil {
		request.Configuration = new(*request.Configuration)
		request.Configuration.Service = to.Service
	}
	responses := make(chan *xmlschema.TemporaryConfigurationResponse, core.MaxDevices)
	var standsIn bool
	devices := 1
	s.rt.Locked(func() {
		if to.label == "" {
			devices = s.registry.DevicesBehind(to.Key())
		}
		request.ID = s.responses.Expect(to.Party.ID(), responses)
		standsIn = s.devconf.StandsIn(to.Key())
	})
	defer s.rt.Locked(func() { s.responses.Forget(request.ID) })
	ctx, stop := s.rt.WithTimeout(ctx, s.timeout)
	defer stop()
	standIn := func() xmlschema.Result {
		response, result := s.devconf.StandIn(ctx, to.Contact, to.label, &request)
		if response != nil {
			tell(response)
		}
		return result
	}

	if standsIn && to.sure { // only the server can end what it keeps, and the device need not be within reach for that
		return standIn()
	}
	err := s.exchange.Send(ctx, to.Contact, &request)
	if refusal, ok := errors.AsType[*sip.Refusal](err); ok && refusal.Status == sip.StatusUnsupportedMedia && to.sure {
		return standIn()
	}
	if err != nil && ctx.Err() == nil {
		return xmlschema.ResultUnreachable
	}
	return exchange.AwaitAnswers(ctx, s.rt, responses, devices, tell)
}

// TakeResponse takes a device's temporary configuration response (10.9.2.18).
func (s *Service) TakeResponse(req *inbound.Request, response *xmlschema.TemporaryConfigurationResponse) error {
	if err := inbound.CheckReporter(req.Party, &xmlschema.Report{Reporter: response.Reporter}); err != nil {
		return err
	}
	s.rt.Lock()
	defer s.rt.Unlock()
	responses := s.responses.For(response.ID, req.Party.ID())
	if responses == nil {
		return sip.Refuse(sip.StatusNoSuchDialog, "no response with that id is awaited")
	}
	req.Accept()
	core.Offer(responses, response) // there is room for as many answers as there can be devices
	return nil
}

// Awaits reports whether a response with an ID is awaited.
func (s *Service) Awaits(id xmlschema.RequestID) bool { return s.responses.Has(id) }
