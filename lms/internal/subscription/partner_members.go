package subscription

import (
	"maps"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// foreignMember is a user in a partner's group or alias.
type foreignMember struct{ user, target sip.Identity }

type foreignChange struct {
	foreignMember
	left bool
}

// delivers reports whether the partner has confirmed that it notifies of a device. In doubt it does not: a report that
// comes twice is better than one that is lost.
func (ps *partnerSubscription) delivers(out fixes.Outgoing) bool {
	set, user := ps.sub.set, out.Fix.User
	if !set.PermitsUser(user) {
		return false
	}
	if m := set.Member(user); m != nil && m.Covers(out.Label()) && ps.results[user] == xmlschema.ResultOK {
		return true
	}
	return slices.ContainsFunc(ps.targets, func(t journal.Target) bool {
		return ps.members[foreignMember{user, t.ID}] && ps.results[t.ID] == xmlschema.ResultOK
	})
}

// passChanges tells who joins and leaves a partner's group or alias, of those whom the subscriber may follow.
func (ps *partnerSubscription) passChanges(changes []foreignChange) {
	set := ps.sub.set
	gone, audits := core.Set[foreignMember]{}, map[sip.Identity]*journal.Audit{}
	for _, c := range changes {
		if set.Member(c.target) == nil {
			continue
		}
		permitted := set.PermitsUser(c.user)
		if !c.left && !ps.members[c.foreignMember] {
			audits[c.target] = ps.audit(audits[c.target], c.foreignMember, permitted)
		}
		if permitted {
			ps.tell(c)
			gone[c.foreignMember] = c.left
		}
	}
	for _, audit := range audits {
		ps.sub.svc.rt.Note(&journal.Record{Audit: audit})
	}
	if slices.ContainsFunc(changes, func(c foreignChange) bool { return c.left }) {
		ps.purge(gone)
	}
}

// audit adds a newcomer to the entry for its group or alias, which may be nil.
func (ps *partnerSubscription) audit(entry *journal.Audit, m foreignMember, permitted bool) *journal.Audit {
	if entry == nil {
		entry = &journal.Audit{Requester: ps.sub.owner(), Action: journal.Action(ps.sub.set.Action()), Via: xmlschema.URI(m.target)}
	}
	if permitted {
		entry.Allowed = append(entry.Allowed, xmlschema.URI(m.user))
	} else {
		entry.Refused = append(entry.Refused, xmlschema.URI(m.user))
	}
	return entry
}

// purge drops the queued reports that answer only memberships which have ended.
func (ps *partnerSubscription) purge(gone core.Set[foreignMember]) {
	ps.sub.backlog.purge(func(out fixes.Outgoing) bool {
		return !out.Foreign || slices.ContainsFunc(target.Answered(out.Fix.User, out.Fix.Report.Reporter), func(t journal.Target) bool {
			return ps.sub.set.Member(t.ID) != nil && !gone[foreignMember{out.Fix.User, t.ID}]
		})
	})
}

func (ps *partnerSubscription) tell(c foreignChange) {
	named := ps.sub.set.Member(c.target)
	ps.sub.enqueueChange(target.Change{Via: target.Via{Target: named.Via[0].Target, User: c.user}, Left: c.left})
	delete(ps.unlisted, c.foreignMember)
	ps.members[c.foreignMember] = true
	if c.left {
		delete(ps.members, c.foreignMember)
	}
}

// expectList prepares for a new dialog, which lists who is in and says nothing of who has left since the old one.
func (ps *partnerSubscription) expectList() {
	if ps.interrupted {
		ps.interrupted, ps.unlisted = false, maps.Clone(ps.members)
	}
}

// dismissUnlisted takes those as gone whom the partner has not listed again by the time that it is sure of their group.
// If the list is split over several NOTIFYs, the rest join anew, so their queued reports go only if it is surely whole.
func (ps *partnerSubscription) dismissUnlisted(results map[sip.Identity]xmlschema.Result, whole bool) {
	gone := core.Set[foreignMember]{}
	for m := range ps.unlisted {
		if results[m.target] == xmlschema.ResultOK && ps.sub.set.Member(m.target) != nil {
			ps.tell(foreignChange{m, true})
			gone[m] = true
		}
	}
	if whole && len(gone) > 0 {
		ps.purge(gone)
	}
}
