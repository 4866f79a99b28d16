package exchange

import (
	"slices"
	"sync"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Step is what a request wants of each user whom its targets stand for.
type Step interface {
	// Visit asks one user's devices, and sends the requester their answers. It says whether it sent any.
	Visit(set *target.Set, m *target.Member, reply *Replier) (result xmlschema.Result, reported bool)
	// ForPartner makes the request that has a partner do the same.
	ForPartner(id xmlschema.RequestID, targets xmlschema.Targets) []xmlschema.Document
	// PassOn turns a partner's answer about a member into the requester's, or returns nil if it is of another flow. It
	// is called with the lock held.
	PassOn(set *target.Set, m *target.Member, answer xmlschema.Document) xmlschema.Document
}

// userResult is what became of visiting one member.
type userResult struct {
	member   *target.Member
	result   xmlschema.Result
	reported bool
	several  bool               // the answers have shown it to be a partner's group or alias
	members  []xmlschema.Status // for a partner's group or alias, those who were silent
}

// FanOut runs a step with every member at once, and returns the status of whatever gave no answer. A group whose
// server is slow holds up only its own members.
func (s *Service) FanOut(d *target.Decision, reply *Replier, step Step) []xmlschema.Status {
	var set *target.Set
	var unsettled target.Pins
	var results []*userResult
	var all sync.WaitGroup
	started := core.Set[sip.Identity]{}
	visitNew := func() {
		atPartner := map[*directory.Partner][]*userResult{}
		for _, m := range set.Ordered() {
			if started[m.ID()] {
				continue
			}
			r := &userResult{member: m}
			started[m.ID()], results = true, append(results, r)
			if m.Partner != nil {
				atPartner[m.Partner] = append(atPartner[m.Partner], r)
			} else {
				all.Go(func() { r.result, r.reported = step.Visit(set, m, reply) })
			}
		}
		for p, theirs := range atPartner {
			all.Go(func() { s.fanOutAt(p, set, theirs, reply, step) })
		}
	}
	s.rt.Locked(func() {
		set = s.targets.NewPassingSet(d.Requester, d.Action, d.Allowed, nil)
		visitNew()
		unsettled = set.Unsettled()
	})
	if len(unsettled) > 0 {
		s.groups.Await(reply.ctx, unsettled, s.groups.Patience())
		s.rt.Locked(visitNew)
	}
	all.Wait()

	s.rt.Lock()
	defer s.rt.Unlock()
	defer set.Close()
	return append(target.Statuses(xmlschema.ResultRefused, d.Refused), silence(set, results)...)
}

// silence explains each target that gave no report. "ok" is for one that rightly gave none: a group with nobody in it,
// or a user outside the area asked for.
func silence(set *target.Set, results []*userResult) []xmlschema.Status {
	silent := target.Statuses(xmlschema.ResultRefused, target.NamesOf(set.Revoked()))
	explained := core.Set[journal.Target]{}
	for _, r := range results {
		var names []xmlschema.URI
		for _, via := range r.member.Via {
			explained[via.Target] = explained[via.Target] || r.reported || len(r.members) > 0 ||
				r.result != xmlschema.ResultOK && (r.result != xmlschema.ResultRefused || !via.HasMembers())
			// A member whom its own system refuses is left out without a sign, as a local one is.
			hidden := r.result == xmlschema.ResultRefused && via.HasMembers()
			if r.result != xmlschema.ResultOK && !hidden && !slices.Contains(names, via.StatusName()) {
				names = append(names, via.StatusName())
			}
		}
		silent = append(append(silent, target.Statuses(r.result, names)...), r.members...)
	}
	for _, target := range set.Allowed() {
		result := set.FinalStandingOf(target)
		if result != xmlschema.ResultOK || !explained[target] {
			silent = append(silent, xmlschema.Status{Target: target.Name(), Result: result})
		}
	}
	return silent
}

// BestOf is a user's result, given each device's.
func BestOf(results []xmlschema.Result) xmlschema.Result {
	for _, result := range []xmlschema.Result{xmlschema.ResultOK, xmlschema.ResultPending, xmlschema.ResultTimeout, xmlschema.ResultRefused} {
		if slices.Contains(results, result) {
			return result
		}
	}
	return xmlschema.ResultUnreachable
}
