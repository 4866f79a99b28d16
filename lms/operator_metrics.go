package lms

import (
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/web"
)

// throughput counts the ordinary work, where counters has the exceptions.
type throughput struct {
	reports, emergencies, recovered, notifications uint64
}

func (s *Server) countFix(fix *journal.Fix) {
	switch {
	case !s.serving:
	case fix.Recovered:
		s.done.recovered++
	case fix.Report.Emergency:
		s.done.emergencies++
		s.done.reports++
	default:
		s.done.reports++
	}
}

func (o operator) Metrics() web.Metrics {
	c := o.endpoint.Counters()
	m := web.Metrics{Answers: o.endpoint.Answers(), Commits: o.store.Commits(), PartnersInDoubt: map[string]int{}, Guards: map[string]uint64{
		"retransmissions": c.Retransmissions, "malformed-messages": c.Malformed, "shed-requests": c.Shed, "shed-urgent-requests": c.ShedUrgent,
		"refused-connections": c.RefusedConnections, "stalled-connections": c.StalledConnections, "silent-connections": c.SilentConnections,
		"failed-handshakes": c.FailedHandshakes, "messages-over-budget": c.OverBudget, "lost-answers": c.LostAnswers,
		"failovers": c.Failovers, "failed-lookups": c.FailedLookups, "panics": c.Panics,
	}}
	m.DiskFree, _ = o.store.Free()
	for _, p := range o.Partners() {
		m.PartnersInDoubt[p.Domain] = p.Failing
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	m.Users, m.Logons, m.Subscriptions, m.Groups, m.Triggers = len(o.users), len(o.logons), len(o.subscriptions), len(o.rosters), len(o.orders)
	m.Reports, m.Emergencies, m.Recovered, m.Notifications = o.done.reports, o.done.emergencies, o.done.recovered, o.done.notifications
	for _, sub := range o.subscriptions {
		if sub.ours() {
			m.Queued += len(sub.backlog.items)
		}
	}
	if o.node != nil {
		m.Cluster = &web.ClusterMetrics{Position: o.node.Position(), Seats: len(o.node.tenures)}
	}
	for name, n := range o.counters {
		m.Guards[string(name)] = n
	}
	return m
}
