// Package history serves the history procedures (TS 23.280 10.9.3.9): it answers from the store, and fetches from
// devices what the store lacks.
package history

import (
	"time"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/exchange"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/lms/internal/registrar"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Service holds what is under way towards requesters and towards devices. None of it outlives the process.
type Service struct {
	rt        *core.Runtime
	users     *fixes.Table
	registry  Contacts
	targets   *target.Resolver
	exchange  *exchange.Service
	store     Store
	timeout   time.Duration
	tolerance time.Duration
	collects  bool

	transfers  map[transferKey]*transfer
	fetches    map[fixes.DeviceKey]*fetch
	reports    exchange.Awaited[*fetch]
	statuses   exchange.Awaited[chan journal.Summary]
	collecting int // users whose history is being fetched unasked
}

// Contacts finds the ways to devices, and the device that sent a request.
type Contacts interface {
	Attribute(fix *journal.Fix, req *inbound.Request)
	ContactDevice(req *inbound.Request, label xmlschema.Label) journal.DeviceID
	ContactsOf(p *directory.Party) (contacts []registrar.Contact)
	DevicesBehind(key fixes.DeviceKey) int
}

// New returns a Service with nothing under way.
func New(
	rt *core.Runtime, users *fixes.Table, registry Contacts, targets *target.Resolver,
	exchange *exchange.Service, store Store, timeout time.Duration, tolerance time.Duration,
	collects bool,
) *Service {
	return &Service{
		rt: rt, users: users, registry: registry, targets: targets, exchange: exchange,
		store: store, timeout: timeout, tolerance: tolerance, collects: collects,
		transfers: map[transferKey]*transfer{}, fetches: map[fixes.DeviceKey]*fetch{},
	}
}

type transferKey struct {
	requester sip.Identity
	id        xmlschema.RequestID
}

// Request serves a location information history request (TS 23.280 10.9.2.13, 10.9.3.9.2.2).
func (s *Service) Request(req *inbound.Request, request *xmlschema.HistoryRequest) (err error) {
	if request.Requester, err = req.Requester(request.Requester); err != nil {
		return err
	}
	key := transferKey{req.Party.ID(), request.ID}

	s.rt.Lock()
	defer s.rt.Unlock()
	if len(s.transfers) >= core.MaxTransfers {
		return s.rt.Overloaded(core.CountTransfers, "too many history requests are being answered")
	}
	own := 0
	for other := range s.transfers {
		if other.requester == key.requester {
			own++
		}
	}
	if own >= core.MaxOwnTransfers && req.Party.IsUser() {
		return s.rt.Throttled(core.CountTransfers, "too many of the sender's history requests are being answered")
	}
	decided := s.targets.Decide(req.Party, policy.History, request.Targets)
	decided.Refuse(func(target journal.Target) bool { return target.Kind != journal.KindUser })
	if len(decided.Allowed) == 0 {
		return req.RefuseAudited(decided.Audit(), mcsip.MayNotRequest.In(req.Service))
	}
	return req.Commit(func() {
		if s.transfers[key] != nil {
			req.Refuse(sip.Refuse(sip.StatusBadRequest, "a history request with this id is still being answered"))
			return
		}
		set := s.targets.NewPassingSet(req.Party, policy.History, decided.Allowed, nil)
		if set.Len() == 0 { // a reload has come in between
			req.Refuse(mcsip.MayNotRequest.In(req.Service))
			return
		}
		t := s.newTransfer(request, set, req.Service)
		if s.exchange.AnswerLater(req, req.Service, nil, t.run) {
			s.transfers[key] = t
		} else {
			t.stop()
		}
	}, &journal.Record{Audit: decided.Audit()})
}

// Cancel serves a history cancel request (10.9.2.15, 10.9.3.9.4.3). It stops the requester's own transfer, and
// the device's only if nobody else waits for that.
func (s *Service) Cancel(req *inbound.Request, cancel *xmlschema.HistoryCancel) (err error) {
	response := &xmlschema.HistoryCancelResponse{
		Exchange: xmlschema.Exchange{ID: cancel.ID},
		Status:   xmlschema.Status{Target: cancel.Targets.Users[0].ID, Result: xmlschema.ResultRefused},
	}
	if response.Requester, err = req.Requester(cancel.Requester); err != nil {
		return err
	}

	s.rt.Lock()
	defer s.rt.Unlock()
	t := s.transfers[transferKey{req.Party.ID(), cancel.ID}]
	if t != nil && !t.member.Owns(response.Status.Target) {
		t = nil
	}
	accepted := s.exchange.AnswerLater(req, req.Service, nil, func(reply *exchange.Replier) {
		if t != nil {
			response.Status.Result = xmlschema.ResultOK
			core.AwaitClosed(reply.Context(), t.ended)
		}
		reply.Send(func() xmlschema.Document { return response })
	})
	if accepted && t != nil {
		t.stop()
	}
	return nil
}

// Collect fetches what a returning user's devices have stored, if the server is set to (10.9.3.9.2.1 step 2).
func (s *Service) Collect(p *directory.Party) {
	if !s.collects {
		return
	}
	if s.collecting >= core.MaxTransfers { // a request can still fetch it later
		s.rt.Count(core.CountTransfers)
		return
	}
	s.collecting++
	s.rt.Spawn(func() {
		g := s.newGatherer(p, "", &xmlschema.HistoryRequest{})
		defer g.close(false)
		defer s.rt.Locked(func() { s.collecting-- })
		for g.fill(s.rt.Context(), journal.Span{To: endOfTime}) {
			continue
		}
	})
}

// Store reads the stored fixes. It is used without the lock.
type Store interface {
	Holds(fix *journal.Fix) (bool, error)
	HistoryBelow(user sip.Identity, below journal.Place, from time.Time, visit func(*journal.Fix) bool) error
}

// Awaits reports whether a flow of the history procedures goes on with something that is under way here.
func (s *Service) Awaits(req *inbound.Request) bool {
	switch flow := req.Flow.(type) {
	case *xmlschema.HistoryReport:
		return s.reports.Has(flow.ID)
	case *xmlschema.HistoryStatus:
		return s.statuses.Has(flow.ID)
	case *xmlschema.HistoryCancel:
		return s.transfers[transferKey{req.Party.ID(), flow.ID}] != nil
	}
	return false
}

// Erase stops the transfers of a user's history.
func (s *Service) Erase(user sip.Identity) {
	for _, t := range s.transfers {
		if t.member.ID() == user {
			t.stop()
		}
	}
}
