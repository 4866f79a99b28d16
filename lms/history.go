package lms

import (
	"context"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// histories is what is under way on the two legs of the history procedures. None of it outlives the process.
type histories struct {
	transfers map[transferKey]*transfer
	fetches   map[deviceKey]*fetch
	fetchByID map[xmlschema.RequestID]*fetch
	surveys   map[xmlschema.RequestID]*survey
}

func newHistories() histories {
	return histories{
		map[transferKey]*transfer{}, map[deviceKey]*fetch{}, map[xmlschema.RequestID]*fetch{}, map[xmlschema.RequestID]*survey{},
	}
}

type transferKey struct {
	requester sip.Identity
	id        xmlschema.RequestID
}

// requestHistory serves a location information history request (TS 23.280 10.9.2.13, 10.9.3.9.2.2).
func (s *Server) requestHistory(c *call, request *xmlschema.HistoryRequest) (err error) {
	if request.Requester, err = c.requester(request.Requester); err != nil {
		return err
	}
	key := transferKey{c.sender.id(), request.ID}

	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.histories.transfers) >= maxTransfers {
		return s.overloaded(countTransfers, "too many history requests are being answered")
	}
	own := 0
	for other := range s.histories.transfers {
		if other.requester == key.requester {
			own++
		}
	}
	if own >= maxOwnTransfers && c.sender.isUser() {
		return s.throttled(countTransfers, "too many of the sender's history requests are being answered")
	}
	decided := s.authoriseNamed(c.sender, policy.History, request.Targets)
	decided.refuse(func(target journal.Target) bool { return target.Kind != journal.KindUser })
	if len(decided.allowed) == 0 {
		return s.refuseAudited(c, decided.audit(), mcsip.MayNotRequest.In(c.service))
	}
	return s.commit(c, func() {
		if s.histories.transfers[key] != nil {
			c.Refuse(sip.Refuse(sip.StatusBadRequest, "a history request with this id is still being answered"))
			return
		}
		a := s.newAudience(c.sender, policy.History, decided.allowed, nil)
		if len(a.members) == 0 { // a reload has come in between
			c.Refuse(mcsip.MayNotRequest.In(c.service))
			return
		}
		t := s.newTransfer(request, a, c.service)
		if s.answerLater(c, c.service, nil, t.run) {
			s.histories.transfers[key] = t
		} else {
			t.stop()
		}
	}, &journal.Record{Audit: decided.audit()})
}

// cancelHistory serves a history cancel request (10.9.2.15, 10.9.3.9.4.3). It stops the requester's own transfer, and
// the device's only if nobody else waits for that.
func (s *Server) cancelHistory(c *call, cancel *xmlschema.HistoryCancel) (err error) {
	response := &xmlschema.HistoryCancelResponse{
		Exchange: xmlschema.Exchange{ID: cancel.ID},
		Status:   xmlschema.Status{Target: cancel.Targets.Users[0].ID, Result: xmlschema.ResultRefused},
	}
	if response.Requester, err = c.requester(cancel.Requester); err != nil {
		return err
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	t := s.histories.transfers[transferKey{c.sender.id(), cancel.ID}]
	if t != nil && !t.member.owns(response.Status.Target) {
		t = nil
	}
	accepted := s.answerLater(c, c.service, nil, func(reply *replier) {
		if t != nil {
			response.Status.Result = xmlschema.ResultOK
			awaitClosed(reply.ctx, t.ended)
		}
		reply.send(func() xmlschema.Document { return response })
	})
	if accepted && t != nil {
		t.stop()
	}
	return nil
}

// collect fetches what a returning user's devices have stored, if the server is set to (10.9.3.9.2.1 step 2).
func (s *Server) collect(p *party) {
	if !s.config.FetchHistory {
		return
	}
	if s.inUse.collecting >= maxTransfers { // a request can still fetch it later
		s.count(countTransfers)
		return
	}
	s.inUse.collecting++
	s.spawn(func() {
		g := s.newGatherer(p, "", &xmlschema.HistoryRequest{})
		defer g.close(false)
		defer s.locked(func() { s.inUse.collecting-- })
		for g.fill(s.ctx, journal.Span{To: endOfTime}) {
			continue
		}
	})
}

func awaitClosed(ctx context.Context, signal <-chan struct{}) {
	select {
	case <-signal:
	case <-ctx.Done():
	}
}
