package web

import (
	"net/http"
	"strconv"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// Metrics are the server's numbers at one moment. None names a user.
type Metrics struct {
	Users, Subscriptions, Queued, Groups, Triggers, Logons int
	Reports, Emergencies, Recovered, Notifications         uint64
	Answers                                                map[sip.Status]uint64
	Guards                                                 map[string]uint64 // how often each bound has acted
	PartnersInDoubt                                        map[string]int    // subscriptions, by domain
	Commits                                                journal.Timings
	DiskFree                                               uint64
	Cluster                                                *ClusterMetrics // nil for a server that runs alone
}

// ClusterMetrics are one node's.
type ClusterMetrics struct {
	Position uint64
	Shards   int
}

// collector reads the numbers when they are asked for, so that the server pays nothing in between.
type collector struct{ source Source }

// Describe sends nothing, which has the registry take whatever Collect gives.
func (collector) Describe(chan<- *prometheus.Desc) {}

func (c collector) Collect(out chan<- prometheus.Metric) {
	m := c.source.Metrics()
	one := func(kind prometheus.ValueType, name, help string, value float64, label ...string) {
		names, values := label[:len(label)/2], label[len(label)/2:]
		out <- prometheus.MustNewConstMetric(prometheus.NewDesc("mcxloc_"+name, help, names, nil), kind, value, values...)
	}
	const gauge, counter = prometheus.GaugeValue, prometheus.CounterValue
	ready := 0.0
	if c.source.Ready() == nil {
		ready = 1
	}
	one(gauge, "ready", "Whether reports are being taken.", ready)
	one(gauge, "users", "Users of whom something is known.", float64(m.Users))
	one(gauge, "logons", "SIP identities with a log-on or a third-party registration.", float64(m.Logons))
	one(gauge, "subscriptions", "Running subscriptions.", float64(m.Subscriptions))
	one(gauge, "queued_notifications", "Reports and statuses that wait for subscribers.", float64(m.Queued))
	one(gauge, "groups", "Groups and aliases that are followed.", float64(m.Groups))
	one(gauge, "triggers", "Standing triggers and overrides.", float64(m.Triggers))
	one(gauge, "disk_free_bytes", "Free space under the data folder.", float64(m.DiskFree))
	one(counter, "reports_total", "Live fixes stored.", float64(m.Reports))
	one(counter, "emergency_reports_total", "Live fixes stored that were emergencies.", float64(m.Emergencies))
	one(counter, "recovered_reports_total", "Fixes stored that came as history.", float64(m.Recovered))
	one(counter, "notifications_total", "NOTIFY requests that subscribers have answered.", float64(m.Notifications))
	if m.Cluster != nil {
		one(gauge, "cluster_position", "The last message of the stream that this node has applied.", float64(m.Cluster.Position))
		one(gauge, "cluster_seats", "Seats that this node holds.", float64(m.Cluster.Shards))
	}
	for status, n := range m.Answers {
		one(counter, "sip_answers_total", "Final answers sent, without repeats.", float64(n), "status", strconv.Itoa(int(status)))
	}
	for guard, n := range m.Guards {
		one(counter, "guards_total", "How often a bound or a guard has acted.", float64(n), "guard", guard)
	}
	for domain, n := range m.PartnersInDoubt {
		one(gauge, "partner_failing_subscriptions", "Subscriptions at a partner that are in doubt.", float64(n), "partner", domain)
	}
	buckets, count := map[float64]uint64{}, uint64(0)
	for i, n := range m.Commits.Counts {
		count += n
		if i < len(journal.TimingBounds) {
			buckets[journal.TimingBounds[i].Seconds()] = count
		}
	}
	commits := prometheus.NewDesc("mcxloc_commit_seconds", "How long a shared commit to the journal takes.", nil, nil)
	out <- prometheus.MustNewConstHistogram(commits, count, m.Commits.Sum.Seconds(), buckets)
}

func (s *Server) metrics() handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collector{s.source}, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	serve := promhttp.HandlerFor(registry, promhttp.HandlerOpts{})
	return func(w http.ResponseWriter, r *http.Request) error {
		serve.ServeHTTP(w, r)
		return nil
	}
}
