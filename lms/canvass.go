package lms

import (
	"slices"
	"sync"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// errand is what a request wants of each user whom its targets stand for.
type errand interface {
	// visit asks one user's devices, and sends the requester their answers. It says whether it sent any.
	visit(a *audience, m *member, reply *replier) (result xmlschema.Result, reported bool)
}

// finding is what became of visiting one member.
type finding struct {
	member   *member
	result   xmlschema.Result
	reported bool
}

// canvass runs an errand with every member at once, and returns the status of whatever gave no answer. A group whose
// server is slow holds up only its own members.
func (s *Server) canvass(d *decision, reply *replier, e errand) []xmlschema.Status {
	var a *audience
	var unsettled pins
	var findings []*finding
	var all sync.WaitGroup
	started := set[sip.Identity]{}
	visitNew := func() {
		for _, m := range a.ordered() {
			if !started[m.id()] {
				f := &finding{member: m}
				started[m.id()], findings = true, append(findings, f)
				all.Go(func() { f.result, f.reported = e.visit(a, m, reply) })
			}
		}
	}
	s.locked(func() {
		a = s.newAudience(d.requester, d.action, d.allowed, nil)
		visitNew()
		for r := range a.rosters {
			if !r.isSettled() {
				unsettled = append(unsettled, r)
			}
		}
	})
	if len(unsettled) > 0 {
		unsettled.await(reply.ctx, s.rosterWait())
		s.locked(visitNew)
	}
	all.Wait()

	s.mu.Lock()
	defer s.mu.Unlock()
	defer a.close()
	return append(statuses(xmlschema.ResultRefused, d.refused), a.silence(findings)...)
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
