package subscription

import (
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// notifyState sends the subscription response (TS 23.280 10.9.2.6) and the latest location of each target. After a
// mere refresh the members of groups are left out: the subscriber has them, and they may be thousands.
func (sub *subscription) notifyState(refused []xmlschema.URI, whole bool) {
	// The refresh comes first, or the state could leave before it, and an empty NOTIFY after it.
	if sub.notifier != nil {
		sub.notifier.Refresh(sub.Dialog)
	}
	for _, target := range sub.set.Allowed() {
		sub.enqueue(item{status: xmlschema.Status{Target: target.Name(), Result: sub.standingOf(target)}})
	}
	sub.enqueueStatuses(xmlschema.ResultRefused, refused)
	if whole {
		sub.enqueueDoubts()
		for _, m := range sub.set.Ordered() {
			for _, via := range m.Via {
				sub.enqueueChange(target.Change{Via: via})
			}
		}
		sub.stateOwed = owedAll
	} else {
		sub.stateOwed = max(sub.stateOwed, owedNamed)
	}
	if sub.notifier == nil {
		sub.startNotifier()
	}
	sub.startTimer()
}

func (sub *subscription) startNotifier() {
	s := sub.svc
	s.notifiers++
	sub.feed = &feed{subscription: sub, limit: core.MaxNotifyBody}
	if sub.stored() {
		sub.feed.under = s.rt.Under(sub.Shard)
	}
	sub.notifier = s.endpoint.Notify(sub.Dialog, sub.feed, sub.Reserved)
}

func (sub *subscription) enqueueStatuses(result xmlschema.Result, names []xmlschema.URI) {
	for _, status := range target.Statuses(result, names) {
		sub.enqueue(item{status: status})
	}
}

func (sub *subscription) enqueueChange(c target.Change) {
	if c.User != c.ID {
		sub.enqueue(item{change: xmlschema.MembershipChange{User: xmlschema.URI(c.User), Target: c.Name(), Left: c.Left}})
	}
}

func (sub *subscription) enqueue(it item) {
	s := sub.svc
	// A subscription lasts until its backlog is out, so what comes after its expiry could keep it alive for ever.
	if it.Fix != nil && (sub.set.MemberFor(it.Outgoing) == nil || sub.stored() && it.Newest().Received.After(sub.Dialog.Expires)) {
		return
	}
	it.at = s.rt.Applied()
	sub.owes()
	if skipped := sub.backlog.add(it); skipped > 0 {
		s.rt.Add(core.CountSkipped, skipped)
	}
	if it.live || it.change.Left {
		s.unsavedBacklogs[sub] = true
	}
	if sub.notifier != nil {
		sub.notifier.Wake()
	}
}

// draft returns a notification with more than fits one NOTIFY, and the number of each item in it.
func (sub *subscription) draft() (*xmlschema.Notification, []uint64) {
	sub.enqueueLatest()
	items := sub.backlog.front(sub.set.MayLeave)
	notification := &xmlschema.Notification{Skipped: sub.backlog.skipped, Release: sub.svc.rules.Load().ReleaseOf(sub.subscriber)}
	if sub.subscriber == nil || sub.subscriber.Hop() == xmlschema.LMSToLMC {
		notification.Subscriber = xmlschema.URI(sub.owner())
	}
	numbers := make([]uint64, len(items))
	for i, it := range items {
		numbers[i] = it.number
		switch it.kind() {
		case kindStatus:
			notification.Statuses = append(notification.Statuses, it.status)
		case kindChange:
			notification.Changes = append(notification.Changes, it.change)
		case kindFix:
			report := sub.set.RelayNotified(it.Outgoing, sub.set.MemberFor(it.Outgoing), sub.Terms.Service)
			notification.Reports = append(notification.Reports, report)
			notification.Written = append(notification.Written, it.encodings.share(report, sub.subscriber.Hop(), notification.Release))
		}
	}
	return notification, numbers
}

// owedState says whose latest locations are to go with the next NOTIFY.
type owedState uint8

const (
	owedNone owedState = iota
	owedNamed
	owedAll
)

func (sub *subscription) enqueueLatest() {
	owed := sub.stateOwed
	if owed == owedNone {
		return
	}
	sub.stateOwed = owedNone
	queued := sub.backlog.leaves()
	for _, m := range sub.set.Ordered() {
		if owed == owedNamed && !m.IsNamed() {
			continue
		}
		for _, out := range sub.svc.users.Latest(m.ID()) {
			if !queued(out) {
				sub.enqueue(item{Outgoing: out})
			}
		}
	}
}

// Notify queues a live report for the subscribers of its user. One with an interval gets only an emergency at once.
func (s *Service) Notify(out fixes.Outgoing) {
	watchers, live := s.watchers[out.Fix.User], item{Outgoing: out, live: true}
	if len(watchers) > 1 {
		live.encodings = new(encodedReports)
	}
	for sub := range watchers {
		if sub.Terms.Interval > 0 && !out.Fix.Report.Emergency {
			continue
		}
		sub.enqueue(live)
		if latest, owed := s.users.SequelOf(out); owed {
			sub.enqueue(item{Outgoing: latest})
		}
	}
}
