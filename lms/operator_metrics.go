package lms

import (
	"github.com/mcxloc/mcxloc/lms/internal/web"
)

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
	o.rt.Lock()
	defer o.rt.Unlock()
	subscriptions, reports := o.subscriptions.Stats(), o.reports.Counts()
	m.Users = o.users.Len()
	m.Logons = o.registry.Len()
	m.Groups = o.groups.Len()
	m.Triggers = o.triggers.Len()
	m.Subscriptions, m.Queued, m.Notifications = subscriptions.Subscriptions, subscriptions.Queued, subscriptions.Notified
	m.Reports, m.Emergencies, m.Recovered = reports.Reports, reports.Emergencies, reports.Recovered
	m.Cluster = o.cluster.Metrics()
	for name, n := range o.rt.Counters() {
		m.Guards[string(name)] = n
	}
	return m
}
