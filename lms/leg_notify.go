package lms

import (
	"context"
	"slices"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// foreignNews is a partner's notification with every identity checked.
type foreignNews struct {
	results   map[sip.Identity]xmlschema.Result
	changes   []foreignChange
	sightings []sighting
}

// notified passes a partner's notification on to the subscriber. If any of it is about another system's user, or was
// never asked for, none of it counts.
func (l *leg) notified(ctx context.Context, body sip.Body, service xmlschema.Service) error {
	s, sub := l.sub.server, l.sub
	content, err := mcsip.Read(body, service)
	notification, ok := content.Flow.(*xmlschema.Notification)

	s.mu.Lock()
	defer s.mu.Unlock()
	if err != nil {
		l.failed(err)
		return err
	}
	if !ok || ctx.Err() != nil {
		return nil
	}
	if len(content.Ignored) > 0 {
		s.count(countIgnored)
		s.noisyLog.Warn().Str("partner", l.partner.Domain).Strs("ignored", content.IgnoredInShort()).Msg("a part of a notification cannot be read")
	}
	news, err := l.check(notification)
	if err != nil {
		s.count(countUnasked)
		return err
	}
	// A partner need not repeat a status: that it notifies shows that the subscription stands.
	for _, g := range news.sightings {
		if l.results[g.fix.User] == xmlschema.ResultPending && news.results[g.fix.User] == "" {
			news.results[g.fix.User] = xmlschema.ResultOK
		}
	}
	l.failing = false
	l.setResults(news.results)
	sub.backlog.skipped += notification.Skipped
	l.passChanges(news.changes)
	// Reports follow the list, and only a full body is split.
	l.dismissUnlisted(news.results, len(news.sightings) > 0 || len(body.Data) < maxNotifyBody/2)
	for _, g := range news.sightings {
		s.enqueue(sub, item{sighting: g, live: true})
	}
	return nil
}

func (l *leg) check(n *xmlschema.Notification) (news foreignNews, err error) {
	asked := func(target journal.Target) bool { return l.results[target.ID] != "" }
	news.results = map[sip.Identity]xmlschema.Result{}
	for _, status := range n.Statuses {
		id, err := l.partner.userIn(status.Target, xmlschema.Reporter{})
		if err != nil {
			return news, err
		}
		news.results[id] = status.Result
	}
	for _, c := range n.Changes {
		user, err := l.partner.userIn(c.User, xmlschema.Reporter{})
		if err != nil {
			return news, err
		}
		target, _ := sip.ParseIdentity(string(c.Target))
		if !asked(journal.Target{ID: target}) {
			return news, errUnasked
		}
		news.changes = append(news.changes, foreignChange{foreignMember{user, target}, c.Left})
	}
	for _, report := range n.Reports {
		user, err := l.partner.userIn(reporterIn(report))
		if err != nil {
			return news, err
		}
		if !slices.ContainsFunc(answered(user, report.Reporter), asked) {
			return news, errUnasked
		}
		news.sightings = append(news.sightings, sightingAbroad(user, report))
	}
	return news, nil
}
