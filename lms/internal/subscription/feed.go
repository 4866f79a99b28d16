package subscription

import (
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// feed is a subscription as one notifier sees it.
type feed struct {
	*subscription
	under     *journal.Ownership
	abandoned bool // it has ended, or another notifier has the dialog now

	// Only the notifier uses the rest.
	limit     int // on a body; below MaxNotifyBody once a hop has refused one
	lastSize  int
	lastItems int
	skipOwed  bool // an item has been skipped, and the subscriber is told even if nothing follows
}

// locked runs work under the lock, unless the feed has been abandoned.
func (f *feed) locked(work func()) {
	f.svc.rt.Lock()
	defer f.svc.rt.Unlock()
	if f.under != nil {
		f.svc.rt.CheckLease(f.under.Shard) // its timer may not have run yet, if the process has stood still
	}
	if !f.abandoned {
		work()
	}
}

// Next makes a notification (10.9.2.7, 10.9.3.6.1) from the front of the backlog.
func (f *feed) Next() (body sip.Body, more bool) {
	s, sub := f.svc, f.subscription
	var notification *xmlschema.Notification
	var numbers []uint64
	hop := xmlschema.LMSToLMC
	f.locked(func() {
		notification, numbers = sub.draft()
		if sub.subscriber != nil {
			hop = sub.subscriber.Hop()
		}
	})
	f.lastItems = 0
	if len(numbers) == 0 {
		if notification == nil || !f.skipOwed {
			return sip.Body{}, false
		}
		numbers = []uint64{0} // before every item
	}
	body, written, err := writeNotification(notification, hop, f.limit)
	if err != nil && numbers[0] != 0 { // one item at a time, so that only the one at fault is lost
		notification.Statuses = notification.Statuses[:min(1, len(notification.Statuses))]
		notification.Changes = notification.Changes[:min(1-len(notification.Statuses), len(notification.Changes))]
		notification.Reports = notification.Reports[:1-len(notification.Statuses)-len(notification.Changes)]
		body, written, err = writeNotification(notification, hop, f.limit)
	}
	if err != nil {
		s.rt.NoisyLog.Error().Err(err).Str("subscriber", string(notification.Subscriber)).Msg("a notification cannot be written")
		body = sip.Body{}
		written = 1
		notification.Skipped = 0
	}
	f.lastSize, f.lastItems = len(body.Data), written
	f.locked(func() { more = sub.backlog.sending(numbers[max(written-1, 0)], notification.Skipped) })
	return body, more
}

// writeNotification returns as much of a notification as fits one NOTIFY, and how many items that is.
func writeNotification(notification *xmlschema.Notification, hop xmlschema.Hop, limit int) (body sip.Body, items int, err error) {
	if err := xmlschema.Check(notification, hop); err != nil {
		return sip.Body{}, 0, err
	}
	body.Type = string(notification.MediaType())
	body.Data, items, err = notification.MarshalUpTo(limit)
	return body, items, err
}

// Halve has the next notifications be half as large as the one that was refused.
func (f *feed) Halve() bool {
	if f.lastItems > 1 {
		f.limit = f.lastSize / 2
	}
	return f.lastItems > 1
}

// Skip drops the item that no NOTIFY can carry, and counts it for the subscriber.
func (f *feed) Skip() {
	f.skipOwed = f.lastItems > 0
	f.locked(func() {
		f.backlog.skip()
		f.svc.rt.Add(core.CountSkipped, f.lastItems)
		f.svc.unsavedBacklogs[f.subscription] = true
	})
}

// Sent drops what the subscriber has taken. The limit grows again, slowly, in case the refusal was a passing one.
func (f *feed) Sent() {
	f.skipOwed, f.limit = false, min(f.limit+f.limit/64+1, core.MaxNotifyBody)
	f.locked(func() {
		if len(f.backlog.items) > 0 && f.backlog.items[0].number <= f.backlog.inFlight {
			f.svc.notified++
		}
		f.backlog.sent()
		if f.backlogSaved {
			f.svc.unsavedBacklogs[f.subscription] = true
		}
	})
}

// Reserve keeps CSeq from going backwards after a restart or a take-over. One that comes after the take-over is void,
// and by then the feed has been abandoned.
func (f *feed) Reserve(limit uint32) error {
	var stored bool
	f.locked(func() { stored = f.stored() })
	if !stored {
		return nil
	}
	return f.svc.rt.Await(&journal.Record{Reserved: &journal.Reserved{Dialog: f.id, CSeq: limit}, Under: f.under})
}

// Ended forgets a subscription that has expired, or whose subscriber is gone.
func (f *feed) Ended() {
	f.locked(func() {
		f.svc.notifiers--
		f.abandoned = true
		if f.stored() {
			f.svc.rt.Note(&journal.Record{Ended: f.id, Under: f.under})
		}
	})
}
