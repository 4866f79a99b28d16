package trigger

import (
	"context"
	"errors"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/exchange"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/lms/internal/registrar"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Sender sends a flow, and waits for its answer.
type Sender interface {
	Send(ctx context.Context, to registrar.Contact, docs ...xmlschema.Document) error
}

// reportQueue takes a requester the reports that its triggers cause, in order (table 10.9.2.2-2, 10.9.3.8.2). Unlike a
// subscription it does not outlive the process.
type reportQueue struct {
	reports []queuedReport // the first stays until it has been taken or given up
}

type queuedReport struct {
	fixes.Outgoing
	trigger  *standing
	triggers []xmlschema.TriggerID // as the requester named them
	at       journal.Seq           // the last record applied when it came
}

// SendTriggered passes a fix to each requester whose trigger caused it, unless a subscription does so.
func (s *Table) SendTriggered(out fixes.Outgoing) {
	report, d := &out.Fix.Report, s.devconf.DesiredFor(out.Fix.User)
	reports := map[sip.Identity]*queuedReport{}
	reportFor := func(st *standing) *queuedReport {
		if reports[st.Owner] == nil {
			reports[st.Owner] = &queuedReport{Outgoing: out, trigger: st}
		}
		return reports[st.Owner]
	}
	for _, id := range report.Triggers {
		for _, origin := range d.Origins[id] {
			if origin.Layer == 0 || !s.byKey[d.Layers[origin.Layer-1].Key].mayDeliver(out) {
				continue
			}
			if q := reportFor(s.byKey[d.Layers[origin.Layer-1].Key]); !slices.Contains(q.triggers, origin.ID) {
				q.triggers = append(q.triggers, origin.ID)
			}
		}
	}
	if report.Emergency {
		for _, layer := range d.Layers {
			if st := s.byKey[layer.Key]; st.mayDeliver(out) {
				reportFor(st)
			}
		}
	}
	for owner, q := range reports {
		// Only a partner can tell which of its servers has subscribed, and what its own policy lets a subscription deliver.
		if (q.trigger.Requester.Partner != nil || !s.subscriptions.Delivers(owner, out)) && len(s.pathsFor(q.trigger)) > 0 {
			s.enqueueOrKeep(*q)
			if latest, owed := s.users.SequelOf(out); owed {
				s.enqueueOrKeep(queuedReport{Outgoing: latest, trigger: q.trigger})
			}
		}
	}
}

func (s *Table) pathsFor(st *standing) []registrar.Contact {
	paths := s.registry.ContactsOf(st.Requester)
	if st.replyTo != (sip.Destination{}) && s.registry.IsAt(st.Requester, st.Requester.Identity) {
		paths = append(paths, registrar.At(st.Requester, fixes.AllDevices, st.replyTo, st.Service))
	}
	for i := range paths {
		paths[i].Service = st.Service
	}
	if st.Requester.Partner == nil {
		slices.Reverse(paths) // the most recent first
	}
	return paths
}

func (s *Table) enqueue(q queuedReport) {
	owner := q.trigger.Owner
	queue := s.queues[owner]
	if queue == nil {
		queue = &reportQueue{}
		s.queues[owner] = queue
		s.rt.Spawn(func() { s.runQueue(owner, queue) })
	}
	if len(queue.reports) > core.MaxQueuedReports { // the first is on its way
		s.rt.Count(core.CountDroppedReports)
		oldest := 1 + max(slices.IndexFunc(queue.reports[1:], func(q queuedReport) bool { return !q.Fix.Report.Emergency }), 0)
		queue.reports = slices.Delete(queue.reports, oldest, oldest+1)
	}
	queue.reports = append(queue.reports, q)
}

// handOverReports keeps the reports that wait under the standing trigger that this one replaces.
func (s *Table) handOverReports(st *standing) {
	if queue, old := s.queues[st.Owner], s.byKey[st.Key]; queue != nil {
		for i := range queue.reports {
			if queue.reports[i].trigger == old {
				queue.reports[i].trigger = st
			}
		}
	}
}

// purgeReports drops the waiting reports of those who have left, so that they do not go out should that user return.
func (s *Table) purgeReports(st *standing) {
	if queue := s.queues[st.Owner]; queue != nil {
		queue.reports = slices.DeleteFunc(queue.reports, func(q queuedReport) bool { return q.trigger == st && st.set.MemberFor(q.Outgoing) == nil })
	}
}

func (s *Table) runQueue(owner sip.Identity, queue *reportQueue) {
	s.rt.Lock()
	defer s.rt.Unlock()
	defer delete(s.queues, owner)
	var retry exchange.ReportRetries
	for len(queue.reports) > 0 && s.rt.Context().Err() == nil {
		q := queue.reports[0]
		if s.attempt(q, &retry) {
			continue
		}
		if len(queue.reports) > 0 && queue.reports[0].Fix == q.Fix { // unless it has been purged meanwhile
			queue.reports = queue.reports[1:]
		}
	}
}

// attempt makes one attempt at a queued report, and reports whether to make another. It lets go of the lock meanwhile.
func (s *Table) attempt(q queuedReport, retry *exchange.ReportRetries) (again bool) {
	report, paths := s.reportOf(q), s.pathsFor(q.trigger)
	if report == nil {
		return false
	}
	s.rt.Unlock()
	err := s.sendByAny(paths, report)
	again = retry.Again(s.rt.Context(), s.rt, err)
	s.rt.Lock()
	if _, answered := errors.AsType[*sip.Refusal](err); err != nil && !answered { // the address may be another's by now
		q.trigger.replyTo = sip.Destination{}
	}
	if err != nil && (!again || len(s.pathsFor(q.trigger)) == 0) {
		s.rt.Count(core.CountDroppedReports)
		s.rt.NoisyLog.Warn().Str("requester", string(q.trigger.Owner)).Err(err).Msg("a triggered report was not delivered")
		return false
	}
	return again
}

// mayDeliver reports whether the standing trigger takes in the device, and its owner may request both its target and
// the member.
func (st *standing) mayDeliver(out fixes.Outgoing) bool {
	s, m := st.table, st.set.MemberFor(out)
	return m != nil && s.targets.Allows(st.Requester, policy.Request, st.Target) && s.targets.Permits(st.Requester, policy.Request, m.Party)
}

// reportOf returns nil unless the standing trigger still stands, and may deliver the queued report.
func (s *Table) reportOf(q queuedReport) *xmlschema.Report {
	st := q.trigger
	if s.byKey[st.Key] != st || !st.mayDeliver(q.Outgoing) {
		return nil
	}
	report := st.set.Relay(q.Outgoing, st.set.MemberFor(q.Outgoing), st.Service)
	if len(q.triggers) > 0 {
		report.Triggers = q.triggers
	} else if len(report.Triggers) == 0 {
		report.Triggers = []xmlschema.TriggerID{target.EventUnspecified}
	}
	report.Requester, _ = directory.RequesterOf(st.Requester, xmlschema.User{Alias: st.Alias})
	return report
}

func (s *Table) sendByAny(paths []registrar.Contact, doc xmlschema.Document) (err error) {
	for _, path := range paths {
		if err = s.exchange.Send(s.rt.Context(), path, doc); err == nil {
			break
		}
	}
	return err
}

// Busy reports whether a triggered report waits for its requester.
func (s *Table) Busy() bool { return len(s.queues) > 0 }

// TakeTriggered takes a report that a requester's triggers have caused in a partner system (table 10.9.2.2-4). One that
// names no requester is for the MC service servers.
func (s *Table) TakeTriggered(req *inbound.Request, report *xmlschema.Report) error {
	s.rt.Lock()
	defer s.rt.Unlock()
	if err := s.passOn(req.Party.Partner, report); err != nil {
		s.rt.Count(core.CountUnasked)
		return err
	}
	req.Accept()
	return nil
}

func (s *Table) passOn(from *directory.Partner, report *xmlschema.Report) error {
	user, err := from.UserIn(target.ReporterIn(report))
	if err != nil {
		return err
	}
	out, asked, served := fixes.FromPartner(user, report, s.rt.Now()), false, core.Set[sip.Identity]{}
	for _, target := range target.Answered(user, report.Reporter) {
		for _, st := range inOrder(s.on[target.ID]) {
			theirs := st.Requester.Owns(report.Requester.ID) || report.Requester.ID == "" && !st.Requester.IsUser()
			if !theirs || served[st.Owner] || st.set.MemberFor(out) == nil {
				continue
			}
			asked = true
			if !st.mayDeliver(out) { // another standing trigger of that owner may
				continue
			}
			served[st.Owner] = true
			if len(s.pathsFor(st)) > 0 && !s.subscriptions.Delivers(st.Owner, out) {
				s.enqueue(queuedReport{Outgoing: out, trigger: st, at: s.rt.Applied()})
			}
		}
	}
	if !asked {
		return target.ErrUnasked
	}
	return nil
}

// Subscriptions says which reports a requester gets anyway.
type Subscriptions interface {
	Delivers(owner sip.Identity, out fixes.Outgoing) bool
}
