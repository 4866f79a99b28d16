package lms

import (
	"cmp"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func (l *leg) failed(cause error) {
	if !l.failing {
		l.sub.server.noisyLog.Warn().Str("partner", l.partner.Domain).Err(cause).Msg("a subscription at a partner is in doubt")
	}
	l.interrupted, l.failing = true, true
	l.setAll(xmlschema.ResultPending)
}

func (l *leg) setAll(result xmlschema.Result) {
	results := make(map[sip.Identity]xmlschema.Result, len(l.targets))
	for _, target := range l.targets {
		if l.results[target.ID] != xmlschema.ResultRefused {
			results[target.ID] = result
		}
	}
	l.setResults(results)
}

// setResults tells the subscriber what has changed. A target that the partner refuses is dropped. Of a local group's
// foreign member the subscriber hears only that they are in doubt, and that they no longer are.
func (l *leg) setResults(results map[sip.Identity]xmlschema.Result) {
	s, sub := l.sub.server, l.sub
	var refused []journal.Target
	for _, target := range l.targets {
		result, before, m := results[target.ID], l.results[target.ID], sub.audience.members[target.ID]
		if result == "" || m == nil {
			continue
		}
		if l.results[target.ID] = result; !sub.stored() || sub.legs[l.partner] != l {
			continue
		}
		var names []xmlschema.URI
		doubtful, named := result == xmlschema.ResultPending, slices.ContainsFunc(m.as, func(v via) bool { return v.Abroad })
		for _, via := range m.as {
			switch {
			case !via.Abroad:
				if !named && doubtful != l.doubted[target.ID] {
					names = append(names, via.name())
				}
			case result == before:
			case result == xmlschema.ResultRefused:
				refused = append(refused, via.Target)
			default:
				names = append(names, via.name())
			}
		}
		l.doubted[target.ID] = doubtful
		s.enqueueStatuses(sub, result, slices.Compact(names))
	}
	if len(refused) > 0 {
		s.note(&journal.Record{Cancelled: &journal.Cancelled{Owner: sub.owner(), Targets: refused, Revoked: true}})
	}
}

// standingOf is the audience's, or for a target abroad the partner's last word.
func (sub *subscription) standingOf(target journal.Target) xmlschema.Result {
	if l := sub.legs[sub.server.directory.partners[target.ID.Domain()]]; l != nil {
		return cmp.Or(l.results[target.ID], xmlschema.ResultPending)
	}
	return sub.audience.standingOf(target)
}

// enqueueDoubts names the foreign members of our groups and aliases whose partner has failed.
func (sub *subscription) enqueueDoubts() {
	for _, l := range sub.legs {
		for _, target := range l.targets {
			m, result := sub.audience.members[target.ID], l.results[target.ID]
			failed := l.doubted[target.ID] || result == xmlschema.ResultUnreachable || result == xmlschema.ResultTimeout
			if failed && m != nil && !slices.ContainsFunc(m.as, func(v via) bool { return v.Abroad }) {
				sub.server.enqueue(sub, item{status: xmlschema.Status{Target: m.name(), Result: result}})
			}
		}
	}
}
