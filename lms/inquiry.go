package lms

import (
	"slices"
	"sync"

	"github.com/mcxloc/mcxloc/internal/geo"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// inquiry is an accepted location information request.
type inquiry struct {
	*xmlschema.Request
	from *party
}

// finding is what became of locating one member.
type finding struct {
	member   *member
	result   xmlschema.Result
	reported bool
}

// inquire sends the requester each location as it comes (TS 23.280 10.9.3.6.2, 10.9.3.8.1), and returns the status of
// whatever gave none. A group whose server is slow holds up only its own members.
func (s *Server) inquire(q inquiry, targets []journal.Target, reply *replier) []xmlschema.Status {
	var a *audience
	var unsettled pins
	var findings []*finding
	var all sync.WaitGroup
	started := set[sip.Identity]{}
	locateNew := func() {
		for _, m := range a.ordered() {
			if !started[m.id()] {
				f := &finding{member: m}
				started[m.id()], findings = true, append(findings, f)
				all.Go(func() { f.result, f.reported = s.locate(q, a, m, reply) })
			}
		}
	}
	s.locked(func() {
		a = s.newAudience(q.from, policy.Request, targets, nil)
		locateNew()
		for r := range a.rosters {
			if !r.isSettled() {
				unsettled = append(unsettled, r)
			}
		}
	})
	if len(unsettled) > 0 {
		unsettled.await(reply.ctx, s.rosterWait())
		s.locked(locateNew)
	}
	all.Wait()

	s.mu.Lock()
	defer s.mu.Unlock()
	defer a.close()
	return a.silence(findings)
}

// silence explains each target that gave no report. "ok" is for one that rightly gave none: a group with nobody in it,
// or a user outside the area asked for.
func (a *audience) silence(findings []*finding) []xmlschema.Status {
	silent := statuses(xmlschema.ResultRefused, namesOf(a.revoked))
	explained := set[journal.Target]{}
	for _, f := range findings {
		var names []xmlschema.URI
		for _, via := range f.member.as {
			explained[via.Target] = explained[via.Target] || f.reported || f.result != xmlschema.ResultOK
			if f.result != xmlschema.ResultOK && !slices.Contains(names, via.name()) {
				names = append(names, via.name())
			}
		}
		silent = append(silent, statuses(f.result, names)...)
	}
	for _, target := range a.allowed {
		result := a.standingOf(target)
		if r := a.server.rosters[target.ID]; result == xmlschema.ResultPending && r.confirmed.IsZero() {
			if result = xmlschema.ResultTimeout; r.isSettled() {
				result = xmlschema.ResultUnreachable
			}
		}
		if result != xmlschema.ResultOK || !explained[target] {
			silent = append(silent, xmlschema.Status{Target: target.Name(), Result: result})
		}
	}
	return silent
}

// locate also says whether a report went to the requester.
func (s *Server) locate(q inquiry, a *audience, m *member, reply *replier) (result xmlschema.Result, reported bool) {
	passes := func(sighting) bool { return true }
	if filter := q.Filter; filter != nil {
		var area *xmlschema.Area
		s.locked(func() { area = s.desiredFor(m.id()).area(q.from.id(), filter.Area) })
		if area != nil { // any other is for the client to know
			request := *q.Request
			request.Filter = nil
			q.Request = &request
			passes = func(g sighting) bool {
				point := g.fix.Report.Location.Point
				return point != nil && geo.Contains(area, *point) == filter.Inside
			}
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
