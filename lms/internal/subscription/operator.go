package subscription

import (
	"cmp"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/web"
)

// Stats is how much the service holds and has done.
type Stats struct {
	Subscriptions int
	Queued        int    // items that this node has yet to deliver
	Notified      uint64 // NOTIFYs that have been taken
}

// Stats counts for the metrics and for a drain.
func (s *Service) Stats() Stats {
	stats := Stats{Subscriptions: len(s.byID), Notified: s.notified}
	for _, sub := range s.byID {
		if sub.Ours() {
			stats.Queued += len(sub.backlog.items)
		}
	}
	return stats
}

// List shows the subscriptions to the operator, each with the node that has its shard.
func (s *Service) List(nodeOf func(journal.Shard) journal.Shard) (list []web.Subscription) {
	for _, sub := range s.byID {
		shown := web.Subscription{
			Subscriber: sub.owner(), CallID: sub.Dialog.CallID, Service: sub.Terms.Service, Interval: int(sub.Terms.Interval / time.Second),
			Expires: sub.Dialog.Expires.UTC(), Users: sub.set.Len(), Queued: len(sub.backlog.items), Targets: []web.Target{},
			Node: string(nodeOf(sub.Shard)),
		}
		for _, t := range sub.set.Allowed() {
			shown.Targets = append(shown.Targets, web.Target{ID: t.ID, Kind: cmp.Or(t.Kind, "user"), Label: t.Label, Result: sub.standingOf(t)})
		}
		list = append(list, shown)
	}
	return list
}

// AtPartner returns how many subscriptions this server holds at a partner, and how many of them are in doubt.
func (s *Service) AtPartner(p *directory.Partner) (held, failing int) {
	for ps := range s.atPartners[p] {
		if ps.failing {
			failing++
		}
	}
	return len(s.atPartners[p]), failing
}
