package lms

import (
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// notifyState sends the subscription response (TS 23.280 10.9.2.6) and the latest location of each target.
func (s *Server) notifyState(sub *subscription, refused []xmlschema.URI) {
	s.enqueueStatuses(sub, xmlschema.ResultOK, namesOf(sub.allowed))
	s.enqueueStatuses(sub, xmlschema.ResultRefused, refused)
	sub.stateOwed = true
	if sub.notifier == nil {
		s.inUse.subscriptions++
		sub.notifier = s.endpoint.Notify(sub.Dialog, sub, sub.Reserved)
	} else {
		sub.notifier.Refresh(sub.Dialog)
	}
	sub.startClock()
}

func (s *Server) enqueueStatuses(sub *subscription, result xmlschema.Result, names []xmlschema.URI) {
	for _, status := range statuses(result, names) {
		s.enqueue(sub, item{status: status})
	}
}

func (s *Server) enqueue(sub *subscription, it item) {
	if it.fix != nil && sub.memberFor(it.sighting) == nil {
		return
	}
	if skipped := sub.backlog.add(it); skipped > 0 {
		s.counters[countSkipped] += uint64(skipped)
	}
	if it.live {
		s.unsaved.backlogs[sub] = true
	}
	if sub.notifier != nil {
		sub.notifier.Wake()
	}
}

// memberFor returns nil unless the subscription takes in the device, as of now.
func (sub *subscription) memberFor(g sighting) *member {
	if m := sub.byUser[g.fix.User]; m != nil && m.covers(g.label()) {
		return m
	}
	return nil
}

// Next makes a notification (10.9.2.7, 10.9.3.6.1) from the front of the backlog.
func (sub *subscription) Next() (body sip.Body, more bool) {
	s := sub.server
	var notification *xmlschema.Notification
	var numbers []uint64
	s.locked(func() { notification, numbers = sub.draft() })
	if len(numbers) == 0 {
		return sip.Body{}, false
	}
	hop := xmlschema.LMSToLMC
	if sub.subscriber != nil {
		hop = sub.subscriber.hop()
	}
	written := len(numbers)
	err := xmlschema.Check(notification, hop)
	if err == nil {
		body.Type = string(notification.MediaType())
		body.Data, written, err = notification.MarshalUpTo(maxNotifyBody)
	}
	if err != nil {
		s.noisyLog.Error().Err(err).Str("subscriber", string(notification.Subscriber)).Msg("a notification cannot be written")
		body, written = sip.Body{}, len(numbers)
	}
	s.locked(func() { more = sub.backlog.sending(numbers[written-1], notification.Skipped) })
	return body, more
}

// draft returns a notification with more than fits one NOTIFY, and the number of each item in it.
func (sub *subscription) draft() (*xmlschema.Notification, []uint64) {
	s := sub.server
	if sub.stateOwed {
		sub.stateOwed = false
		sub.enqueueLatest()
	}
	items := sub.backlog.front(func(g sighting) bool {
		m := sub.memberFor(g)
		return m != nil && s.permits(sub.subscriber, policy.Subscribe, m.party)
	})
	notification := &xmlschema.Notification{Skipped: sub.backlog.skipped}
	if sub.subscriber == nil || !sub.subscriber.Server {
		notification.Subscriber = xmlschema.URI(sub.Dialog.Owner)
	}
	numbers := make([]uint64, len(items))
	for i, it := range items {
		numbers[i] = it.number
		if it.fix == nil {
			notification.Statuses = append(notification.Statuses, it.status)
		} else {
			report := relayNotified(it.sighting, sub.memberFor(it.sighting), sub.subscriber, sub.Terms.Service)
			notification.Reports = append(notification.Reports, report)
		}
	}
	return notification, numbers
}

func (sub *subscription) enqueueLatest() {
	queued := sub.backlog.fixes()
	for _, m := range sub.members {
		for _, g := range sub.server.sightings(m.id()) {
			if !queued[g.fix.Seq] || !queued[g.newest().Seq] {
				sub.server.enqueue(sub, item{sighting: g})
			}
		}
	}
}

// Sent drops what the subscriber has taken.
func (sub *subscription) Sent() {
	sub.server.locked(func() {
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
	done := make(chan error, 1)
	record := &journal.Record{Reserved: &journal.Reserved{Dialog: sub.id, CSeq: limit}}
	if err := s.append(func(err error) { done <- err }, record); err != nil {
		return err
	}
	return <-done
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
