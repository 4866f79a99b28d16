package trigger

import (
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
)

// enqueueOrKeep queues a triggered report, or keeps it in case the node dies that is to send it.
func (s *Table) enqueueOrKeep(q queuedReport) {
	q.at = s.rt.Applied()
	shard := q.trigger.Shard
	if !s.rt.Holds(shard) {
		kept := s.kept[shard]
		s.kept[shard] = append(kept[max(len(kept)+1-core.MaxBacklog, 0):], q)
		return
	}
	if s.rt.Replicated() {
		s.sending[shard] = true
	}
	s.enqueue(q)
}

// StandDown leaves a report queue only a partner's reports, of which no other node knows.
func (s *Table) StandDown(shard journal.Shard) {
	delete(s.sending, shard)
	for _, queue := range s.queues {
		queue.reports = slices.DeleteFunc(queue.reports, func(q queuedReport) bool {
			aside := q.trigger.Shard == shard && !q.Foreign
			if aside {
				s.kept[shard] = append(s.kept[shard], q)
			}
			return aside
		})
	}
}

// Resume takes up a shard's triggers: it revokes what a changed policy no longer allows, and sends what was kept.
func (s *Table) Resume(shard journal.Shard) {
	for _, st := range s.byKey {
		if !s.rt.Replicated() || st.Shard == shard {
			s.revoke(st)
		}
	}
	for _, q := range s.kept[shard] {
		q.trigger = s.byKey[q.trigger.Key]
		if q.trigger != nil {
			s.sending[shard] = true
			s.enqueue(q)
		}
	}
	delete(s.kept, shard)
}

// NoteDelivered fills in up to where a shard's reports have gone, and reports whether it has had any since the last time.
func (s *Table) NoteDelivered(shard journal.Shard, d *journal.Delivered) (news bool) {
	news = s.sending[shard]
	delete(s.sending, shard)
	d.Triggered = s.rt.Applied()
	for _, queue := range s.queues {
		for _, q := range queue.reports {
			if q.trigger.Shard == shard {
				d.Triggered = min(d.Triggered, q.at-1)
				s.sending[shard] = true
			}
		}
	}
	return news
}

// ApplyDelivered forgets what another node has delivered.
func (s *Table) ApplyDelivered(shard journal.Shard, d *journal.Delivered) {
	s.kept[shard] = slices.DeleteFunc(s.kept[shard], func(q queuedReport) bool { return q.at <= d.Triggered })
}
