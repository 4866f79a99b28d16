package lms

import (
	"maps"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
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
func (l *leg) delivers(g sighting) bool {
	a, user := l.sub.audience, g.fix.User
	if a.server.permittedUser(a.requester, a.action, user) == nil {
		return false
	}
	if m := a.members[user]; m != nil && m.covers(g.label()) && l.results[user] == xmlschema.ResultOK {
		return true
	}
	return slices.ContainsFunc(l.targets, func(t journal.Target) bool {
		return l.members[foreignMember{user, t.ID}] && l.results[t.ID] == xmlschema.ResultOK
	})
}

// passChanges tells who joins and leaves a partner's group or alias, of those whom the subscriber may follow.
func (l *leg) passChanges(changes []foreignChange) {
	a := l.sub.audience
	gone, audits := set[foreignMember]{}, map[sip.Identity]*journal.Audit{}
	for _, c := range changes {
		if a.members[c.target] == nil {
			continue
		}
		permitted := a.server.permittedUser(a.requester, a.action, c.user) != nil
		if !c.left && !l.members[c.foreignMember] {
			audits[c.target] = l.audit(audits[c.target], c.foreignMember, permitted)
		}
		if permitted {
			l.tell(c)
			gone[c.foreignMember] = c.left
		}
	}
	for _, audit := range audits {
		a.server.note(&journal.Record{Audit: audit})
	}
	if slices.ContainsFunc(changes, func(c foreignChange) bool { return c.left }) {
		l.purge(gone)
	}
}

// audit adds a newcomer to the entry for its group or alias, which may be nil.
func (l *leg) audit(entry *journal.Audit, m foreignMember, permitted bool) *journal.Audit {
	if entry == nil {
		entry = &journal.Audit{Requester: l.sub.owner(), Action: journal.Action(l.sub.audience.action), Via: xmlschema.URI(m.target)}
	}
	if permitted {
		entry.Allowed = append(entry.Allowed, xmlschema.URI(m.user))
	} else {
		entry.Refused = append(entry.Refused, xmlschema.URI(m.user))
	}
	return entry
}

// purge drops the queued reports that answer only memberships which have ended.
func (l *leg) purge(gone set[foreignMember]) {
	l.sub.backlog.purge(func(g sighting) bool {
		return !g.abroad || slices.ContainsFunc(answered(g.fix.User, g.fix.Report.Reporter), func(t journal.Target) bool {
			return l.sub.audience.members[t.ID] != nil && !gone[foreignMember{g.fix.User, t.ID}]
		})
	})
}

func (l *leg) tell(c foreignChange) {
	named := l.sub.audience.members[c.target]
	l.sub.server.enqueueChange(l.sub, change{via: via{named.as[0].Target, c.user}, left: c.left})
	delete(l.unlisted, c.foreignMember)
	if l.members[c.foreignMember] = true; c.left {
		delete(l.members, c.foreignMember)
	}
}

// expectList prepares for a new dialog, which lists who is in and says nothing of who has left since the old one.
func (l *leg) expectList() {
	if l.interrupted {
		l.interrupted, l.unlisted = false, maps.Clone(l.members)
	}
}

// dismissUnlisted takes those as gone whom the partner has not listed again by the time that it is sure of their group.
// If the list is split over several NOTIFYs, the rest join anew, so their queued reports go only if it is surely whole.
func (l *leg) dismissUnlisted(results map[sip.Identity]xmlschema.Result, whole bool) {
	gone := set[foreignMember]{}
	for m := range l.unlisted {
		if results[m.target] == xmlschema.ResultOK && l.sub.audience.members[m.target] != nil {
			l.tell(foreignChange{m, true})
			gone[m] = true
		}
	}
	if whole && len(gone) > 0 {
		l.purge(gone)
	}
}
