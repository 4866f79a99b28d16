package subscription

import (
	"cmp"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func (ps *partnerSubscription) failed(cause error) {
	if !ps.failing {
		ps.sub.svc.rt.NoisyLog.Warn().Str("partner", ps.partner.Domain).Err(cause).Msg("a subscription at a partner is in doubt")
	}
	ps.interrupted, ps.failing = true, true
	ps.setAll(xmlschema.ResultPending)
}

func (ps *partnerSubscription) setAll(result xmlschema.Result) {
	results := make(map[sip.Identity]xmlschema.Result, len(ps.targets))
	for _, target := range ps.targets {
		if ps.results[target.ID] != xmlschema.ResultRefused {
			results[target.ID] = result
		}
	}
	ps.setResults(results)
}

// setResults tells the subscriber what has changed. A target that the partner refuses is dropped. Of a local group's
// foreign member the subscriber hears only that they are in doubt, and that they no longer are.
func (ps *partnerSubscription) setResults(results map[sip.Identity]xmlschema.Result) {
	s, sub := ps.sub.svc, ps.sub
	var refused []journal.Target
	for _, target := range ps.targets {
		result, before, m := results[target.ID], ps.results[target.ID], sub.set.Member(target.ID)
		if result == "" || m == nil {
			continue
		}
		ps.results[target.ID] = result
		if !sub.stored() || sub.atPartners[ps.partner] != ps {
			continue
		}
		var names []xmlschema.URI
		doubtful, named := result == xmlschema.ResultPending, m.IsNamedAtPartner()
		for _, via := range m.Via {
			switch {
			case !via.AtPartner:
				if !named && doubtful != ps.doubted[target.ID] {
					names = append(names, via.StatusName())
				}
			case result == before:
			case result == xmlschema.ResultRefused:
				refused = append(refused, via.Target)
			default:
				names = append(names, via.StatusName())
			}
		}
		ps.doubted[target.ID] = doubtful
		sub.enqueueStatuses(result, slices.Compact(names))
	}
	if len(refused) > 0 {
		s.rt.Note(&journal.Record{Cancelled: &journal.Cancelled{Owner: sub.owner(), Targets: refused, Revoked: true}})
	}
}

// standingOf is the target set's, or for a target at a partner the partner's last word.
func (sub *subscription) standingOf(target journal.Target) xmlschema.Result {
	if ps := sub.atPartners[sub.svc.rules.Load().PartnerOf(target.ID)]; ps != nil {
		return cmp.Or(ps.results[target.ID], xmlschema.ResultPending)
	}
	return sub.set.StandingOf(target)
}

// enqueueDoubts names the foreign members of our groups and aliases whose partner has failed.
func (sub *subscription) enqueueDoubts() {
	for _, ps := range sub.atPartners {
		for _, target := range ps.targets {
			m, result := sub.set.Member(target.ID), ps.results[target.ID]
			failed := ps.doubted[target.ID] || result == xmlschema.ResultUnreachable || result == xmlschema.ResultTimeout
			if failed && m != nil && !m.IsNamedAtPartner() {
				sub.enqueue(item{status: xmlschema.Status{Target: m.Name(), Result: result}})
			}
		}
	}
}
