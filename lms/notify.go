package lms

import (
	"github.com/mcxloc/mcxloc/xmlschema"
)

// notifyState sends the subscription response (TS 23.280 10.9.2.6) and the latest location of each target. After a
// mere refresh the members of groups are left out: the subscriber has them, and they may be thousands.
func (s *Server) notifyState(sub *subscription, refused []xmlschema.URI, whole bool) {
	// The refresh comes first, or the state could leave before it, and an empty NOTIFY after it.
	if sub.notifier != nil {
		sub.notifier.Refresh(sub.Dialog)
	}
	for _, target := range sub.audience.allowed {
		s.enqueue(sub, item{status: xmlschema.Status{Target: target.Name(), Result: sub.standingOf(target)}})
	}
	s.enqueueStatuses(sub, xmlschema.ResultRefused, refused)
	if whole {
		sub.enqueueDoubts()
		for _, m := range sub.audience.ordered() {
			for _, via := range m.as {
				s.enqueueChange(sub, change{via: via})
			}
		}
		sub.stateOwed = owedAll
	} else {
		sub.stateOwed = max(sub.stateOwed, owedNamed)
	}
	if sub.notifier == nil {
		s.startNotifier(sub)
	}
	sub.startClock()
}

func (s *Server) startNotifier(sub *subscription) {
	s.inUse.subscriptions++
	sub.feed = &feed{subscription: sub, limit: maxNotifyBody}
	if sub.stored() {
		sub.feed.under = s.under(sub.Seat)
	}
	sub.notifier = s.endpoint.Notify(sub.Dialog, sub.feed, sub.Reserved)
}

// standDown leaves a subscription to another node. What is queued stays, should it come back.
func (s *Server) standDown(sub *subscription) {
	if sub.notifier != nil {
		if !sub.feed.abandoned {
			s.inUse.subscriptions--
		}
		sub.notifier.Abandon()
		sub.feed.abandoned, sub.notifier, sub.feed = true, nil, nil
	}
	sub.stopClock()
	for _, l := range sub.legs {
		l.stop()
	}
	clear(sub.legs)
	sub.stateOwed = owedNone
}

func (s *Server) enqueueStatuses(sub *subscription, result xmlschema.Result, names []xmlschema.URI) {
	for _, status := range statuses(result, names) {
		s.enqueue(sub, item{status: status})
	}
}

func (s *Server) enqueueChange(sub *subscription, c change) {
	if c.user != c.ID {
		s.enqueue(sub, item{change: xmlschema.MembershipChange{User: xmlschema.URI(c.user), Target: c.Name(), Left: c.left}})
	}
}

func (s *Server) enqueue(sub *subscription, it item) {
	// A subscription lasts until its backlog is out, so what comes after its expiry could keep it alive for ever.
	if it.fix != nil && (sub.audience.memberFor(it.sighting) == nil || sub.stored() && it.newest().Received.After(sub.Dialog.Expires)) {
		return
	}
	it.at = s.applied
	s.node.owes(sub)
	if skipped := sub.backlog.add(it); skipped > 0 {
		s.counters[countSkipped] += uint64(skipped)
	}
	if it.live || it.change.Left {
		s.unsaved.backlogs[sub] = true
	}
	if sub.notifier != nil {
		sub.notifier.Wake()
	}
}

// draft returns a notification with more than fits one NOTIFY, and the number of each item in it.
func (sub *subscription) draft() (*xmlschema.Notification, []uint64) {
	sub.enqueueLatest()
	items := sub.backlog.front(sub.audience.mayLeave)
	notification := &xmlschema.Notification{Skipped: sub.backlog.skipped, Release: sub.server.directory.releaseOf(sub.subscriber)}
	if sub.subscriber == nil || sub.subscriber.hop() == xmlschema.LMSToLMC {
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
		case kindSighting:
			report := sub.audience.relayNotified(it.sighting, sub.audience.memberFor(it.sighting), sub.Terms.Service)
			notification.Reports = append(notification.Reports, report)
			notification.Written = append(notification.Written, it.renditions.share(report, sub.subscriber.hop(), notification.Release))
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
	for _, m := range sub.audience.ordered() {
		if owed == owedNamed && !m.isNamed() {
			continue
		}
		for _, g := range sub.server.sightings(m.id()) {
			if !queued(g) {
				sub.server.enqueue(sub, item{sighting: g})
			}
		}
	}
}
