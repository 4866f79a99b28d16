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
	// abroad makes the request that has a partner do the same.
	abroad(id xmlschema.RequestID, targets xmlschema.Targets) []xmlschema.Document
	// passOn turns a partner's answer about a member into the requester's, or returns nil if it is of another flow. It
	// is called with the lock held.
	passOn(a *audience, m *member, answer xmlschema.Document) xmlschema.Document
}

// finding is what became of visiting one member.
type finding struct {
	member   *member
	result   xmlschema.Result
	reported bool
	several  bool               // the answers have shown it to be a partner's group or alias
	members  []xmlschema.Status // for a partner's group or alias, those who were silent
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
		abroad := map[*partner][]*finding{}
		for _, m := range a.ordered() {
			if started[m.id()] {
				continue
			}
			f := &finding{member: m}
			started[m.id()], findings = true, append(findings, f)
			if m.partner != nil {
				abroad[m.partner] = append(abroad[m.partner], f)
			} else {
				all.Go(func() { f.result, f.reported = e.visit(a, m, reply) })
			}
		}
		for p, theirs := range abroad {
			all.Go(func() { s.canvassAbroad(p, a, theirs, reply, e) })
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
			explained[via.Target] = explained[via.Target] || f.reported || len(f.members) > 0 ||
				f.result != xmlschema.ResultOK && (f.result != xmlschema.ResultRefused || !via.HasRoster())
			// A member whom its own system refuses is left out without a sign, as a local one is.
			hidden := f.result == xmlschema.ResultRefused && via.HasRoster()
			if f.result != xmlschema.ResultOK && !hidden && !slices.Contains(names, via.name()) {
				names = append(names, via.name())
			}
		}
		silent = append(append(silent, statuses(f.result, names)...), f.members...)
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

// bestOf is a user's result, given each device's.
func bestOf(results []xmlschema.Result) xmlschema.Result {
	for _, result := range []xmlschema.Result{xmlschema.ResultOK, xmlschema.ResultPending, xmlschema.ResultTimeout, xmlschema.ResultRefused} {
		if slices.Contains(results, result) {
			return result
		}
	}
	return xmlschema.ResultUnreachable
}
