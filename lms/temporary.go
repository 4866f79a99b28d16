package lms

import (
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
	configured := xmlschema.User{ID: m.name()}
	for _, user := range theirs.Reporter.Users {
		if user.ID == configured.ID && configured.Alias == "" {
			configured.Alias = user.Alias
		}
	}
	response := &xmlschema.TemporaryConfigurationResponse{
		Exchange: xmlschema.Exchange{ID: e.ID, Requester: e.configurer}, Parameters: theirs.Parameters,
		Reporter: m.reporter([]xmlschema.User{configured}),
	}
	if !a.requester.Server {
		response.Reporter.Label = theirs.Reporter.Label
	}
	return response
}

// visit adjusts the request to this system's limits (step 6), and has each of a user's devices apply it.
func (e temporaryErrand) visit(a *audience, m *member, reply *replier) (result xmlschema.Result, reported bool) {
	s := a.server
	request, adjusted := *e.TemporaryConfiguration, []xmlschema.ParameterName(nil)
	request.Requester, request.Targets = e.configurer, xmlschema.Targets{Aliases: m.aliases()}
	if !request.Restores() {
		adjusted = s.config.Temporary.adjust(&request)
	}
	var devices []labelledContact
	s.locked(func() { devices = s.devicesOf(m) })
	results := make([]xmlschema.Result, len(devices))
	var all sync.WaitGroup
	for i, device := range devices {
		all.Go(func() {
			results[i] = s.adjustDevice(reply.ctx, device, request, func(response *xmlschema.TemporaryConfigurationResponse) {
				response.Parameters = markAdjusted(response.Parameters, adjusted)
				reply.send(func() xmlschema.Document {
					s.mu.Lock()
					defer s.mu.Unlock()
					reported = true
					return e.passOn(a, m, response)
				})
			})
		})
	}
	all.Wait()
	return bestOf(results), reported
}
