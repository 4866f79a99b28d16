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

// passChanges tells who joins and leaves a partner's group or alias, of those whom the subscriber may follow.
func (l *leg) passChanges(changes []foreignChange) {
	s, sub, a := l.sub.server, l.sub, l.sub.audience
	gone := set[foreignMember]{}
	for _, c := range changes {
		if a.members[c.target] == nil || s.permittedUser(a.requester, a.action, c.user) == nil {
			continue
		}
		l.tell(c)
		gone[c.foreignMember] = c.left
	}
	if slices.ContainsFunc(changes, func(c foreignChange) bool { return c.left }) {
		sub.backlog.purge(func(g sighting) bool {
			return !g.abroad || slices.ContainsFunc(answered(g.fix.User, g.fix.Report.Reporter), func(t journal.Target) bool {
				return a.members[t.ID] != nil && !gone[foreignMember{g.fix.User, t.ID}]
			})
		})
	}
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
// If the list is split over several NOTIFYs, the rest join anew.
func (l *leg) dismissUnlisted(results map[sip.Identity]xmlschema.Result) {
	for m := range l.unlisted {
		if results[m.target] == xmlschema.ResultOK && l.sub.audience.members[m.target] != nil {
			l.tell(foreignChange{m, true})
		}
	}
}
