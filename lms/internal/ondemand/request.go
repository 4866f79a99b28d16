// Package ondemand serves location information requests (TS 23.280 10.9.3.2, 10.9.3.6.2).
package ondemand

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/internal/geo"
	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/core"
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

// Service answers requests from what is stored, or from the devices.
type Service struct {
	rt       *core.Runtime
	rules    *directory.InForce
	users    *fixes.Table
	registry Contacts
	exchange *exchange.Service
	devconf  Configurations
	timeout  time.Duration

	polls exchange.Awaited[*poll]
}

// Contacts finds the ways to devices.
type Contacts interface {
	ContactsOf(p *directory.Party) (contacts []registrar.Contact)
}

// Configurations knows what devices have been told.
type Configurations interface {
	AreaOf(user, requester sip.Identity, id xmlschema.TriggerID) *xmlschema.Area
	Prepare(ctx context.Context, to registrar.Contact, wait time.Duration)
}

// New returns a Service with nothing under way.
func New(
	rt *core.Runtime, rules *directory.InForce, users *fixes.Table, registry Contacts,
	exchange *exchange.Service, devconf Configurations, timeout time.Duration,
) *Service {
	return &Service{
		rt: rt, rules: rules, users: users, registry: registry, exchange: exchange, devconf: devconf, timeout: timeout,
	}
}

// Request serves a location information request (TS 23.280 10.9.2.3, 10.9.3.6.2).
func (s *Service) Request(req *inbound.Request, request *xmlschema.Request) (err error) {
	if request.Requester, err = req.StandardRequester(request.Requester); err != nil {
		return err
	}
	targets, err := req.Targets(request.Targets, request.Service)
	if err != nil {
		return err
	}
	// The answers need an ID, since it is their triggering event.
	request.ID = cmp.Or(request.ID, xmlschema.RequestID(target.EventOnDemand))

	s.rt.Lock()
	defer s.rt.Unlock()
	if err := s.exchange.RoomToAnswer(targets.Len()); err != nil {
		return err
	}
	return s.exchange.Serve(req, exchange.Procedure{
		Exchange: xmlschema.Exchange{ID: request.ID, Requester: request.Requester}, Service: request.Service, Standard: true,
		Action: policy.Request, Targets: targets, Refusal: mcsip.MayNotRequest, Step: s.Step(request, req.Party),
	})
}

// Step returns what a requester's accepted request does for each user.
func (s *Service) Step(request *xmlschema.Request, from *directory.Party) exchange.Step {
	return step{request, s, from}
}

// step is an accepted location information request.
type step struct {
	*xmlschema.Request
	svc  *Service
	from *directory.Party
}

// Visit sends the requester each location of a member as it comes (TS 23.280 10.9.3.6.2, 10.9.3.8.1).
func (q step) Visit(set *target.Set, m *target.Member, reply *exchange.Replier) (result xmlschema.Result, reported bool) {
	s := q.svc
	passes := func(fixes.Outgoing) bool { return true }
	if filter := q.Filter; filter != nil {
		var area *xmlschema.Area
		s.rt.Locked(func() { area = s.devconf.AreaOf(m.ID(), q.from.ID(), filter.Area) })
		if area != nil { // any other is for the client to know
			request := *q.Request
			request.Filter = nil
			q.Request = &request
			passes = func(out fixes.Outgoing) bool {
				point := out.Fix.Report.Location.Point
				return point != nil && geo.Contains(area, *point) == filter.Inside
			}
		} else if s.rules.Load().ReleaseOf(m.Party) == xmlschema.Release17 { // which has no filter
			return xmlschema.ResultRefused, false
		}
	}
	deliver := func(out fixes.Outgoing) {
		reply.Send(func() xmlschema.Document {
			s.rt.Lock()
			defer s.rt.Unlock()
			if !passes(out) || !set.MayLeave(out) {
				return nil
			}
			report := set.Relay(out, set.MemberFor(out), q.Service)
			report.ID = q.ID
			report.Requester = q.Requester
			reported = true
			return report
		})
	}
	if !q.Refresh && q.Filter == nil {
		if stored := s.located(m); len(stored) > 0 {
			for _, out := range stored {
				deliver(out)
			}
			return xmlschema.ResultOK, reported
		}
	}
	result = s.poll(reply.Context(), q, m, deliver)
	return result, reported
}

// ForPartner names the targets as the standard does where it can, for a partner that knows nothing else.
func (q step) ForPartner(id xmlschema.RequestID, targets xmlschema.Targets) []xmlschema.Document {
	request := &xmlschema.Request{Service: q.Service, ID: id, Refresh: q.Refresh, Requester: q.Requester, Filter: q.Filter}
	docs := mcsip.WithTargets(request, targets)
	// The standard names the requester in the info body (TS 24.379 13.2.3.3).
	if info, ok := docs[0].(*xmlschema.Info); ok {
		info.CallingUser = q.Requester.ID
	} else if q.Requester.ID != "" {
		docs = slices.Insert(docs, 0, xmlschema.Document(&xmlschema.Info{Service: q.Service, CallingUser: q.Requester.ID}))
	}
	return docs
}

func (q step) PassOn(set *target.Set, m *target.Member, answer xmlschema.Document) xmlschema.Document {
	theirs, ok := answer.(*xmlschema.Report)
	if !ok {
		return nil
	}
	report := set.Relay(fixes.FromPartner(m.ID(), theirs, q.svc.rt.Now()), m, q.Service)
	report.ID, report.Requester = q.ID, q.Requester
	return report
}

// located returns those latest fixes of a member that say where a device is.
func (s *Service) located(m *target.Member) []fixes.Outgoing {
	s.rt.Lock()
	defer s.rt.Unlock()
	return slices.DeleteFunc(s.users.Latest(m.ID()), func(out fixes.Outgoing) bool {
		return out.Fix.Report.Location.Empty() || !m.Covers(out.Label())
	})
}
