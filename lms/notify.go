package lms

import (
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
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
	sub.notifier = s.endpoint.Notify(sub.Dialog, sub, sub.Reserved)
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

// Next makes a notification (10.9.2.7, 10.9.3.6.1) from the front of the backlog.
func (sub *subscription) Next() (body sip.Body, more bool) {
	s := sub.server
	var notification *xmlschema.Notification
	var numbers []uint64
	hop := xmlschema.LMSToLMC
	s.locked(func() {
		if notification, numbers = sub.draft(); sub.subscriber != nil {
			hop = sub.subscriber.hop()
		}
	})
	if len(numbers) == 0 {
		return sip.Body{}, false
	}
	body, written, err := writeNotification(notification, hop)
	if err != nil { // one item at a time, so that only the one at fault is lost
		notification.Statuses = notification.Statuses[:min(1, len(notification.Statuses))]
		notification.Changes = notification.Changes[:min(1-len(notification.Statuses), len(notification.Changes))]
		notification.Reports = notification.Reports[:1-len(notification.Statuses)-len(notification.Changes)]
		body, written, err = writeNotification(notification, hop)
	}
	if err != nil {
		s.noisyLog.Error().Err(err).Str("subscriber", string(notification.Subscriber)).Msg("a notification cannot be written")
		body, written, notification.Skipped = sip.Body{}, 1, 0
	}
	s.locked(func() { more = sub.backlog.sending(numbers[written-1], notification.Skipped) })
	return body, more
}

// writeNotification returns as much of a notification as fits one NOTIFY, and how many items that is.
func writeNotification(notification *xmlschema.Notification, hop xmlschema.Hop) (body sip.Body, items int, err error) {
	if err := xmlschema.Check(notification, hop); err != nil {
		return sip.Body{}, 0, err
	}
	body.Type = string(notification.MediaType())
	body.Data, items, err = notification.MarshalUpTo(maxNotifyBody)
	return body, items, err
}

// draft returns a notification with more than fits one NOTIFY, and the number of each item in it.
func (sub *subscription) draft() (*xmlschema.Notification, []uint64) {
	sub.enqueueLatest()
	items := sub.backlog.front(sub.audience.mayLeave)
	notification := &xmlschema.Notification{Skipped: sub.backlog.skipped}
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
			notification.Written = append(notification.Written, it.renditions.share(report, sub.subscriber.hop()))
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

// Sent drops what the subscriber has taken.
func (sub *subscription) Sent() {
	sub.server.locked(func() {
		if len(sub.backlog.items) > 0 && sub.backlog.items[0].number <= sub.backlog.inFlight {
			sub.server.done.notifications++
		}
		sub.backlog.sent()
		if sub.backlogSaved {
			sub.server.unsaved.backlogs[sub] = true
		}
	})
}

// Reserve keeps CSeq from going backwards after a restart.
func (sub *subscription) Reserve(limit uint32) error {
	s := sub.server
	var stored bool
	s.locked(func() { stored = sub.stored() })
	if !stored {
		return nil
	}
	return s.await(&journal.Record{Reserved: &journal.Reserved{Dialog: sub.id, CSeq: limit}})
}

// Ended forgets a subscription that has expired, or whose subscriber is gone.
func (sub *subscription) Ended() {
	s := sub.server
	s.locked(func() {
		s.inUse.subscriptions--
		if sub.stored() {
			s.note(&journal.Record{Ended: sub.id})
		}
	})
}
