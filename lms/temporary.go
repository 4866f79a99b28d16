package lms

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/internal/reporting"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// adjustment is a temporary configuration request to one device that awaits its response.
type adjustment struct {
	user     sip.Identity
	response chan *xmlschema.TemporaryConfigurationResponse
}

// temporaryErrand is an accepted temporary configuration request.
type temporaryErrand struct {
	*xmlschema.TemporaryConfiguration
	configurer xmlschema.User // the flow must name one, so a server goes by its own identity
}

// configureTemporarily serves a temporary configuration request (TS 23.280 10.9.2.17, 10.9.3.10.5).
func (s *Server) configureTemporarily(c *call, request *xmlschema.TemporaryConfiguration) (err error) {
	if request.Requester, err = c.requester(request.Requester); err != nil {
		return err
	}
	e := temporaryErrand{request, request.Requester}
	if e.configurer.ID == "" {
		e.configurer.ID = xmlschema.URI(c.sender.id())
	}
	if err := e.normalise(); err != nil {
		return err
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	decided := s.authoriseNamed(c.sender, policy.Configure, request.Targets)
	return s.onceKnown(c, decided, briefWait, func() error {
		if len(decided.allowed) == 0 {
			return s.refuseAudited(c, decided.audit(), mcsip.MayNotConfigure.In(c.service))
		}
		return s.commit(c, func() {
			s.answerLater(c, c.service, decided.allowed, func(reply *replier) {
				silent := s.canvass(decided, reply, e)
				reply.send(func() xmlschema.Document { return &xmlschema.Outcome{Exchange: request.Exchange, Statuses: silent} })
			})
		}, &journal.Record{Audit: decided.audit()})
	})
}

// normalise makes the configuration fit to be written. The expiry does not count without one (NOTE 2).
func (e temporaryErrand) normalise() error {
	if e.Restores() {
		e.Configuration, e.ExpiresIn, e.ExpiresAt = nil, 0, time.Time{}
		return nil
	}
	if countTriggers(e.Configuration) > maxOrderTriggers {
		return sip.Refuse(sip.StatusTooLarge, "a temporary configuration may hold "+strconv.Itoa(maxOrderTriggers)+" triggers")
	}
	if !e.ExpiresAt.IsZero() && !e.ExpiresAt.After(time.Now()) {
		return sip.Refuse(sip.StatusBadRequest, "expires-at has passed")
	}
	update := e.Configuration.Update
	e.Configuration = reporting.Normalise(e.Configuration)
	e.Configuration.Update = update
	return nil
}

// abroad hides which MC service server asks, as every flow between systems does.
func (e temporaryErrand) abroad(id xmlschema.RequestID, targets xmlschema.Targets) []xmlschema.Document {
	request := *e.TemporaryConfiguration
	request.ID, request.Targets = id, targets
	return []xmlschema.Document{&request}
}

func (e temporaryErrand) passOn(a *audience, m *member, answer xmlschema.Document) xmlschema.Document {
	theirs, ok := answer.(*xmlschema.TemporaryConfigurationResponse)
	if !ok {
		return nil
	}
	response := &xmlschema.TemporaryConfigurationResponse{
		Exchange: xmlschema.Exchange{ID: e.ID, Requester: e.configurer}, Parameters: theirs.Parameters,
		Reporter: m.reporter([]xmlschema.User{{ID: m.name()}}),
	}
	if !a.requester.Server {
		response.Reporter.Label = theirs.Reporter.Label
	}
	return response
}

// visit adjusts the request to this system's limits (step 6), and has each of a user's devices apply it.
func (e temporaryErrand) visit(a *audience, m *member, reply *replier) (result xmlschema.Result, reported bool) {
	s := a.server
	request, adjusted := *e.TemporaryConfiguration, []string(nil)
	request.Requester = e.configurer
	if !request.Restores() {
		adjusted = s.config.Temporary.adjust(&request)
	}
	var devices []labelledContact
	s.locked(func() { devices = s.devicesOf(m) })
	results := make([]xmlschema.Result, len(devices))
	var all sync.WaitGroup
	for i, device := range devices {
		all.Go(func() {
			var response *xmlschema.TemporaryConfigurationResponse
			if response, results[i] = s.adjustDevice(reply.ctx, device, request); response == nil {
				return
			}
			response.Parameters = markAdjusted(response.Parameters, adjusted)
			reply.send(func() xmlschema.Document {
				s.mu.Lock()
				defer s.mu.Unlock()
				reported = true
				return e.passOn(a, m, response)
			})
		})
	}
	all.Wait()
	return bestOf(results), reported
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

// adjustDevice returns the device's response, or for a client that knows only the standard the server's own.
func (s *Server) adjustDevice(
	ctx context.Context, to labelledContact, request xmlschema.TemporaryConfiguration,
) (*xmlschema.TemporaryConfigurationResponse, xmlschema.Result) {
	request.ID, request.Targets = newRequestID(), targetsFor(to.contact)
	request.Targets.Users[0].Label = to.label
	if request.Configuration != nil {
		request.Configuration = new(*request.Configuration)
		request.Configuration.Service = to.service
	}
	asking := &adjustment{to.party.id(), make(chan *xmlschema.TemporaryConfigurationResponse, 1)}
	s.locked(func() { s.adjustments[request.ID] = asking })
	defer s.locked(func() { delete(s.adjustments, request.ID) })
	ctx, stop := context.WithTimeout(ctx, s.config.RequestTimeout)
	defer stop()

	err := s.send(ctx, to.contact, &request)
	if refusal, ok := errors.AsType[*sip.Refusal](err); ok && refusal.Status == sip.StatusUnsupportedMedia && to.sure {
		return s.standIn(ctx, to, &request)
	}
	if err != nil && ctx.Err() == nil {
		return nil, xmlschema.ResultUnreachable
	}
	select {
	case response := <-asking.response:
		return response, xmlschema.ResultOK
	case <-ctx.Done():
		return nil, xmlschema.ResultTimeout
	}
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
	default: // a second device behind a proxy
	}
	return nil
}
