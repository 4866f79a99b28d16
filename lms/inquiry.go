package lms

import (
	"slices"

	"github.com/mcxloc/mcxloc/internal/geo"
	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// inquiry is an accepted location information request.
type inquiry struct {
	*xmlschema.Request
	from *party
}

// visit sends the requester each location of a member as it comes (TS 23.280 10.9.3.6.2, 10.9.3.8.1).
func (q inquiry) visit(a *audience, m *member, reply *replier) (result xmlschema.Result, reported bool) {
	s := a.server
	passes := func(sighting) bool { return true }
	if filter := q.Filter; filter != nil {
		var area *xmlschema.Area
		s.locked(func() { area = s.areaOf(m.id(), q.from.id(), filter.Area) })
		if area != nil { // any other is for the client to know
			request := *q.Request
			request.Filter = nil
			q.Request = &request
			passes = func(g sighting) bool {
				point := g.fix.Report.Location.Point
				return point != nil && geo.Contains(area, *point) == filter.Inside
			}
		} else if s.rules.Load().directory.releaseOf(m.party) == xmlschema.Release17 { // which has no filter
			return xmlschema.ResultRefused, false
		}
	}
	deliver := func(g sighting) {
		reply.send(func() xmlschema.Document {
			s.mu.Lock()
			defer s.mu.Unlock()
			if !passes(g) || !a.mayLeave(g) {
				return nil
			}
			report := a.relay(g, a.memberFor(g), q.Service)
			report.ID, report.Requester, reported = q.ID, q.Requester, true
			return report
		})
	}
	if !q.Refresh && q.Filter == nil {
		if stored := s.located(m); len(stored) > 0 {
			for _, g := range stored {
				deliver(g)
			}
			return xmlschema.ResultOK, reported
		}
	}
	result = s.poll(reply.ctx, q, m, deliver)
	return result, reported
}

// abroad names the targets as the standard does where it can, for a partner that knows nothing else.
func (q inquiry) abroad(id xmlschema.RequestID, targets xmlschema.Targets) []xmlschema.Document {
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

func (q inquiry) passOn(a *audience, m *member, answer xmlschema.Document) xmlschema.Document {
	theirs, ok := answer.(*xmlschema.Report)
	if !ok {
		return nil
	}
	report := a.relay(sightingAbroad(m.id(), theirs), m, q.Service)
	report.ID, report.Requester = q.ID, q.Requester
	return report
}

// located returns the stored sightings of a member that say where a device is.
func (s *Server) located(m *member) []sighting {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.DeleteFunc(s.sightings(m.id()), func(g sighting) bool {
		return g.fix.Report.Location.Empty() || !m.covers(g.label())
	})
}

func (q inquiry) outcome(silent []xmlschema.Status) *xmlschema.Outcome {
	return &xmlschema.Outcome{Exchange: xmlschema.Exchange{ID: q.ID, Requester: q.Requester}, Statuses: silent}
}
