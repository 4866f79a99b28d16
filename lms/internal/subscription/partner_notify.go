package subscription

import (
	"cmp"
	"context"
	"slices"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// foreignNews is a partner's notification with every identity checked.
type foreignNews struct {
	results map[sip.Identity]xmlschema.Result
	changes []foreignChange
	reports []fixes.Outgoing
}

// notified passes a partner's notification on to the subscriber. If any of it is about another system's user, or was
// never asked for, none of it counts.
func (ps *partnerSubscription) notified(ctx context.Context, body sip.Body, service xmlschema.Service) error {
	s, sub := ps.sub.svc, ps.sub
	content, err := mcsip.Read(body, service)
	notification, ok := content.Flow.(*xmlschema.Notification)

	s.rt.Lock()
	defer s.rt.Unlock()
	if err != nil {
		ps.failed(err)
		return err
	}
	if !ok || ctx.Err() != nil {
		return nil
	}
	if len(content.Ignored) > 0 {
		s.rt.Count(core.CountIgnored)
		s.rt.NoisyLog.Warn().Str("partner", ps.partner.Domain).Strs("ignored", content.IgnoredInShort()).Msg("a part of a notification cannot be read")
	}
	news, err := ps.check(notification)
	if err != nil {
		s.rt.Count(core.CountUnasked)
		return err
	}
	// A partner need not repeat a status: that it notifies shows that the subscription stands.
	for _, out := range news.reports {
		if ps.results[out.Fix.User] == xmlschema.ResultPending && news.results[out.Fix.User] == "" {
			news.results[out.Fix.User] = xmlschema.ResultOK
		}
	}
	ps.failing = false
	ps.setResults(news.results)
	sub.backlog.skipped += notification.Skipped
	ps.passChanges(news.changes)
	// Reports follow the list, and only a full body is split.
	ps.dismissUnlisted(news.results, len(news.reports) > 0 || len(body.Data) < core.MaxNotifyBody/2)
	for _, out := range news.reports {
		sub.enqueue(item{Outgoing: out, live: true})
	}
	return nil
}

func (ps *partnerSubscription) check(n *xmlschema.Notification) (news foreignNews, err error) {
	asked := func(target journal.Target) bool { return ps.results[target.ID] != "" }
	news.results = map[sip.Identity]xmlschema.Result{}
	for _, status := range n.Statuses {
		id, err := ps.partner.UserIn(status.Target, xmlschema.Reporter{})
		if err != nil {
			return news, err
		}
		news.results[id] = status.Result
	}
	for _, c := range n.Changes {
		user, err := ps.partner.UserIn(c.User, xmlschema.Reporter{})
		if err != nil {
			return news, err
		}
		group, _ := sip.ParseIdentity(string(c.Target))
		if !asked(journal.Target{ID: group}) {
			return news, target.ErrUnasked
		}
		news.changes = append(news.changes, foreignChange{foreignMember{user, group}, c.Left})
	}
	for _, report := range n.Reports {
		user, err := ps.partner.UserIn(target.ReporterIn(report))
		if err != nil {
			return news, err
		}
		if !slices.ContainsFunc(target.Answered(user, report.Reporter), asked) {
			return news, target.ErrUnasked
		}
		news.reports = append(news.reports, fixes.FromPartner(user, report, ps.sub.svc.rt.Now()))
	}
	return news, nil
}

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
