package subscription

import (
	"cmp"
	"maps"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// Every node of a cluster queues what each subscriber is owed, and the shard's owner says what it has delivered. So
// whoever takes the shard over has all that was missed, and repeats at most the last moment.

// maxOwing bounds the subscribers whom one record names as lagging. Beyond that, all are taken to lag.
const maxOwing = 1000

// owes notes that the backlog has got something.
func (sub *subscription) owes() {
	if sub.svc.rt.Replicated() && sub.stored() {
		sub.svc.owing[sub] = true
	}
}

// NoteDelivered fills in what a shard's subscribers have had, and reports whether any was owed something since the last
// time.
func (s *Service) NoteDelivered(shard journal.Shard, d *journal.Delivered) (news bool) {
	d.Notified, d.Owing = s.rt.Applied(), map[sip.DialogID]journal.Seq{}
	for sub := range s.owing {
		if sub.Shard != shard {
			continue
		}
		news = true
		if len(sub.backlog.items) == 0 || !sub.stored() {
			delete(s.owing, sub)
		} else {
			d.Owing[sub.id] = slices.MinFunc(sub.backlog.items, func(a, b item) int { return cmp.Compare(a.at, b.at) }).at
		}
	}
	if len(d.Owing) > maxOwing {
		d.Notified = slices.Sorted(maps.Values(d.Owing))[maxOwing] - 1
		maps.DeleteFunc(d.Owing, func(_ sip.DialogID, from journal.Seq) bool { return from > d.Notified })
	}
	return news
}

// ApplyDelivered forgets what another node has delivered.
func (s *Service) ApplyDelivered(shard journal.Shard, d *journal.Delivered) {
	for sub := range s.owing {
		if sub.Shard != shard {
			continue
		}
		upTo := d.Notified
		if from, lags := d.Owing[sub.id]; lags {
			upTo = from - 1
		}
		if sub.stored() {
			sub.backlog.forget(upTo)
			s.unsavedBacklogs[sub] = true
		}
		if len(sub.backlog.items) == 0 || !sub.stored() {
			delete(s.owing, sub)
		}
	}
}

// FollowUp sends the state after a SUBSCRIBE that another node has answered, if the subscription is this node's.
func (s *Service) FollowUp(change *journal.Subscribed) {
	if sub := s.byID[change.Dialog.ID()]; sub != nil && sub.Ours() {
		s.rt.AfterAnswer(func() {
			if sub.stored() && sub.Ours() {
				sub.notifyState(change.Refused, change.Terms != nil)
			}
		})
	}
}

// StandDown leaves a shard's subscriptions to another node.
func (s *Service) StandDown(shard journal.Shard) {
	for _, sub := range s.byID {
		if sub.Shard == shard {
			sub.standDown()
		}
	}
}

// standDown leaves a subscription to another node. What is queued stays, should it come back.
func (sub *subscription) standDown() {
	if sub.notifier != nil {
		if !sub.feed.abandoned {
			sub.svc.notifiers--
		}
		sub.notifier.Abandon()
		sub.feed.abandoned, sub.notifier, sub.feed = true, nil, nil
	}
	sub.stopTimer()
	for _, ps := range sub.atPartners {
		ps.stop()
	}
	clear(sub.atPartners)
	sub.stateOwed = owedNone
}
