package subscription

import (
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
