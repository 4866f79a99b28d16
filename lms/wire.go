package lms

import (
	"github.com/mcxloc/mcxloc/lms/internal/cancel"
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/devconf"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/exchange"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/history"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/node"
	"github.com/mcxloc/mcxloc/lms/internal/ondemand"
	"github.com/mcxloc/mcxloc/lms/internal/registrar"
	"github.com/mcxloc/mcxloc/lms/internal/reports"
	"github.com/mcxloc/mcxloc/lms/internal/subscription"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/lms/internal/temporary"
	"github.com/mcxloc/mcxloc/lms/internal/trigger"
	"github.com/mcxloc/mcxloc/lms/internal/web"
	"github.com/mcxloc/mcxloc/sip"
)

// state is the packages that hold the server's state, each after those that it uses.
type state struct {
	rt      *core.Runtime
	rules   *directory.InForce
	store   *journal.Store
	cluster node.Cluster
	claims  node.Claims
	trace   *web.Trace    // nil without an HTTP side
	crowded chan struct{} // asks for a checkpoint

	admission       *inbound.Admission
	users           *fixes.Table
	registry        *registrar.Registry
	registrar       *registrar.Service
	groups          *target.Memberships
	exchange        *exchange.Service
	devconf         *devconf.Service
	ondemand        *ondemand.Service
	temporary       *temporary.Service
	history         *history.Service
	subscriptions   *subscription.Service
	streams         *subscription.Streams
	partnerTriggers *trigger.Partners
	triggers        *trigger.Table
	triggerRequests *trigger.Service
	cancels         *cancel.Service
	reports         *reports.Service
}

// wire makes the packages, once the store is open.
func (s *state) wire(c Config, endpoint *sip.Endpoint, byDefault *devconf.Desired) {
	rt, rules, timeout := s.rt, s.rules, c.RequestTimeout
	expiry, standing := sip.Expiry{Min: c.MinExpires, Max: c.MaxExpires}, trigger.Index{}

	s.crowded = make(chan struct{}, 1)
	s.admission = inbound.NewAdmission(rt, s.store)
	s.users = fixes.New(rt, c.Retention)
	s.registry = registrar.NewRegistry(rt, rules, s.users, c.wayTo(sip.Address{}, ""), observer{s})
	s.registrar = registrar.New(rt, rules, s.users, s.registry, expiry)
	s.groups = target.NewMemberships(rt, rules, endpoint, c.MembershipTimeout, timeout/2)
	targets := target.NewResolver(rt, rules, s.registry, s.groups)
	s.exchange = exchange.New(rt, rules, s.registry, targets, s.groups, endpoint, timeout, c.ProbeInterval, observer{s})
	s.devconf = devconf.New(rt, rules, s.users, s.registry, s.exchange, standing, byDefault)
	s.ondemand = ondemand.New(rt, rules, s.users, s.registry, s.exchange, s.devconf, timeout)
	s.temporary = temporary.New(rt, rules, s.users, s.registry, s.exchange, s.devconf, temporary.Limits(c.Temporary), timeout)
	s.history = history.New(rt, s.users, s.registry, targets, s.exchange, s.store, timeout, c.ClockTolerance, c.FetchHistory)
	s.subscriptions = subscription.New(rt, rules, s.users, s.registry, targets, s.groups, s.exchange, endpoint, expiry)
	s.streams = subscription.NewStreams(rt, rules, s.users, targets, s.groups)
	s.partnerTriggers = trigger.NewPartners(rt, rules, s.groups, s.exchange, standing)
	s.triggers = trigger.NewTable(rt, rules, s.users, s.registry, targets, s.exchange, s.devconf, s.subscriptions, standing, s.partnerTriggers)
	s.triggerRequests = trigger.New(rt, rules, targets, s.groups, s.exchange, s.ondemand, s.triggers)
	s.cancels = cancel.New(rt, rules, targets, s.exchange, s.subscriptions, s.triggers)
	s.reports = reports.New(rt, rules, s.users, s.registry, s.devconf, s.ondemand, s.triggers, s.streams, s.subscriptions, c.ClockTolerance)
}

// observer takes the news of lower packages to the higher ones that it concerns.
type observer struct{ *state }

func (s observer) Arrived(user *directory.Party, returning bool) {
	s.devconf.Configure(user)
	if returning {
		s.history.Collect(user)
	}
}

func (s observer) Left(user *directory.Party) { s.subscriptions.EndDeserted(user) }

func (s observer) Moved(device fixes.DeviceKey) { s.devconf.AbandonPush(device) }

func (s observer) Restarted(device fixes.DeviceKey, same bool) {
	s.devconf.AbandonPush(device)
	s.history.DeviceRestarted(device, same)
}

func (s observer) Reassociated(user, id sip.Identity) {
	s.subscriptions.Reassociate(user, id)
	s.triggers.Reassociate(user, id)
	s.streams.Reassociate(user, id)
}

func (s observer) SitesChanged(p *directory.Partner) { s.subscriptions.LeaveFailedSites(p) }
