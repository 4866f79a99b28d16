// Package temporary serves temporary configuration requests (TS 23.280 10.9.3.10.5).
package temporary

import (
	"context"
	"strconv"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/internal/reporting"
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/devconf"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/exchange"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/lms/internal/registrar"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Service passes temporary configurations on to devices.
type Service struct {
	rt       *core.Runtime
	rules    *directory.InForce
	users    *fixes.Table
	registry Contacts
	exchange *exchange.Service
	devconf  StandIn
	limits   Limits
	timeout  time.Duration

	responses exchange.Awaited[chan *xmlschema.TemporaryConfigurationResponse]
}

// Contacts finds the ways to devices.
type Contacts interface {
	ContactsOf(p *directory.Party) (contacts []registrar.Contact)
	DevicesBehind(key fixes.DeviceKey) int
}

// StandIn applies a temporary configuration for a client that knows only ordinary ones.
type StandIn interface {
	StandIn(
		ctx context.Context, to registrar.Contact, label xmlschema.Label, request *xmlschema.TemporaryConfiguration,
	) (*xmlschema.TemporaryConfigurationResponse, xmlschema.Result)
	StandsIn(key fixes.DeviceKey) bool
}

// New returns a Service with nothing under way.
func New(
	rt *core.Runtime, rules *directory.InForce, users *fixes.Table, registry Contacts,
	exchange *exchange.Service, devconf StandIn, limits Limits, timeout time.Duration,
) *Service {
	return &Service{
		rt: rt, rules: rules, users: users, registry: registry,
		exchange: exchange, devconf: devconf, limits: limits, timeout: timeout,
	}
}

// step is an accepted temporary configuration request.
type step struct {
	*xmlschema.TemporaryConfiguration
	svc        *Service
	configurer xmlschema.User // the flow must name one, so a server goes by its own identity
}

// Request serves a temporary configuration request (TS 23.280 10.9.2.17, 10.9.3.10.5).
func (s *Service) Request(req *inbound.Request, request *xmlschema.TemporaryConfiguration) (err error) {
	if request.Requester, err = req.Requester(request.Requester); err != nil {
		return err
	}
	e := step{request, s, request.Requester}
	if e.configurer.ID == "" {
		e.configurer.ID = xmlschema.URI(req.Party.ID())
	}
	if err := e.normalise(); err != nil {
		return err
	}

	s.rt.Lock()
	defer s.rt.Unlock()
	return s.exchange.Serve(req, exchange.Procedure{
		Exchange: request.Exchange, Service: req.Service, Action: policy.Configure, Targets: request.Targets,
		Refusal: mcsip.MayNotConfigure, Step: e,
	})
}

// normalise makes the configuration fit to be written. The expiry does not count without one (NOTE 2).
func (e step) normalise() error {
	if e.Restores() {
		e.Configuration, e.ExpiresIn, e.ExpiresAt = nil, 0, time.Time{}
		return nil
	}
	if devconf.CountTriggers(e.Configuration) > core.MaxCriteria {
		return sip.Refuse(sip.StatusTooLarge, "a temporary configuration may hold "+strconv.Itoa(core.MaxCriteria)+" triggers")
	}
	if !e.ExpiresAt.IsZero() && !e.ExpiresAt.After(e.svc.rt.Now()) {
		return sip.Refuse(sip.StatusBadRequest, "expires-at has passed")
	}
	update := e.Configuration.Update
	e.Configuration = reporting.Normalise(e.Configuration)
	e.Configuration.Update = update
	return nil
}

// ForPartner hides which MC service server asks, as every flow between systems does.
func (e step) ForPartner(id xmlschema.RequestID, targets xmlschema.Targets) []xmlschema.Document {
	request := *e.TemporaryConfiguration
	request.ID, request.Targets = id, targets
	return []xmlschema.Document{&request}
}

func (e step) PassOn(set *target.Set, m *target.Member, answer xmlschema.Document) xmlschema.Document {
	theirs, ok := answer.(*xmlschema.TemporaryConfigurationResponse)
	if !ok {
		return nil
	}
	configured := xmlschema.User{ID: m.Name()}
	for _, user := range theirs.Reporter.Users {
		if user.ID == configured.ID && configured.Alias == "" {
			configured.Alias = user.Alias
		}
	}
	response := &xmlschema.TemporaryConfigurationResponse{
		Exchange: xmlschema.Exchange{ID: e.ID, Requester: e.configurer}, Parameters: theirs.Parameters,
		Reporter: m.Reporter([]xmlschema.User{configured}),
	}
	if !set.Requester().Server {
		response.Reporter.Label = theirs.Reporter.Label
	}
	return response
}

// Visit adjusts the request to this system's limits (step 6), and has each of a user's devices apply it.
func (e step) Visit(set *target.Set, m *target.Member, reply *exchange.Replier) (result xmlschema.Result, reported bool) {
	s := e.svc
	request, adjusted := *e.TemporaryConfiguration, []xmlschema.ParameterName(nil)
	request.Requester, request.Targets = e.configurer, xmlschema.Targets{Aliases: m.Aliases()}
	if !request.Restores() {
		adjusted = s.limits.adjust(&request, s.rt.Now())
	}
	var devices []labelledContact
	s.rt.Locked(func() { devices = s.devicesOf(m) })
	results := make([]xmlschema.Result, len(devices))
	var all sync.WaitGroup
	for i, device := range devices {
		all.Go(func() {
			results[i] = s.adjustDevice(reply.Context(), device, request, func(response *xmlschema.TemporaryConfigurationResponse) {
				response.Parameters = markAdjusted(response.Parameters, adjusted)
				reply.Send(func() xmlschema.Document {
					s.rt.Lock()
					defer s.rt.Unlock()
					reported = true
					return e.PassOn(set, m, response)
				})
			})
		})
	}
	all.Wait()
	return exchange.BestOf(results), reported
}
