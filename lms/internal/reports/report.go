// Package reports takes location information reports, and passes each fix on to whoever waits for it.
package reports

import (
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/registrar"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Service takes reports.
type Service struct {
	rt            *core.Runtime
	rules         *directory.InForce
	users         *fixes.Table
	registry      *registrar.Registry
	devconf       Configurations
	ondemand      Requests
	triggers      Triggers
	streams       Streams
	subscriptions Subscriptions
	tolerance     time.Duration

	counts Counts
}

// New returns a Service with nothing under way.
func New(
	rt *core.Runtime, rules *directory.InForce, users *fixes.Table, registry *registrar.Registry,
	devconf Configurations, ondemand Requests, triggers Triggers, streams Streams,
	subscriptions Subscriptions, tolerance time.Duration,
) *Service {
	return &Service{
		rt: rt, rules: rules, users: users, registry: registry, devconf: devconf,
		ondemand: ondemand, triggers: triggers, streams: streams, subscriptions: subscriptions, tolerance: tolerance,
	}
}

// Take takes the location information reports of one document (TS 23.280 10.9.2.2, 10.9.3.1 step 4), and answers once
// they are on disk.
func (s *Service) Take(req *inbound.Request, reports ...*xmlschema.Report) error {
	if err := s.registry.SpeakIn(req, reports[0].Service); err != nil {
		return err
	}
	for _, report := range reports {
		if err := inbound.CheckReporter(req.Party, report); err != nil {
			return err
		}
		report.Emergency = report.Emergency || req.Info.Emergency || req.Info.Alert || req.Info.ImminentPeril
	}
	var request uint64
	if s.rt.Replicated() {
		request = req.Fingerprint()
	}

	s.rt.Lock()
	defer s.rt.Unlock()
	if err := s.users.RoomForUser(req.Party.ID()); err != nil {
		return err
	}
	received := s.rt.Now()
	var records []*journal.Record
	for _, report := range reports {
		fix := journal.Fix{User: req.Party.ID(), Received: received, Report: *report}
		s.registry.Attribute(&fix, req)
		for _, part := range fixes.Check(fix, s.tolerance) {
			if request != 0 {
				part.Request = request + uint64(len(records))
			}
			records = append(records, &journal.Record{Fix: part})
		}
	}
	return req.Commit(func() { req.Accept() }, records...)
}

// Apply passes a fix on to whoever waits for it. A fix that is not the device's latest goes out marked as late, so that
// it does not move the user back to where they no longer are.
func (s *Service) Apply(fix *journal.Fix) {
	s.countFix(fix)
	if fix.Recovered {
		return
	}
	triggered := s.triggers.AppliesTo(fix.User)
	if !fix.Report.History && (triggered || s.devconf.MayHaveSurplus()) {
		fix = s.devconf.WithSurplusEvents(fix)
	}
	device := s.users.Hear(fix)
	if fix.Report.History {
		return
	}
	kept := s.users.KeepIfLatest(device, fix)
	empty := fix.Report.Location.Empty() && !fix.Report.Emergency
	out := fixes.Outgoing{Fix: fix, Late: !kept && !empty}
	s.ondemand.Answer(out)
	if empty {
		return
	}
	if triggered && s.rt.Serving() {
		s.devconf.Configure(s.rules.Load().Find(fix.User)) // it may not have been within reach before
		s.triggers.SendTriggered(out)
	}
	s.streams.Notify(out, device)
	s.subscriptions.Notify(out)
}

func (s *Service) countFix(fix *journal.Fix) {
	switch {
	case !s.rt.Serving():
	case fix.Recovered:
		s.counts.Recovered++
	case fix.Report.Emergency:
		s.counts.Emergencies++
		s.counts.Reports++
	default:
		s.counts.Reports++
	}
}

// Counts is how many fixes have come since the start.
type Counts struct{ Reports, Emergencies, Recovered uint64 }

// Counts returns them for the metrics.
func (s *Service) Counts() Counts { return s.counts }
