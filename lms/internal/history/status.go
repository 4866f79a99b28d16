package history

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/exchange"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/lms/internal/registrar"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// maxSummaryEvents bounds what is kept of a status.
const maxSummaryEvents = 256

// RequestStatus serves a history status request (TS 23.280 10.9.2.11, 10.9.3.9.3).
func (s *Service) RequestStatus(req *inbound.Request, request *xmlschema.HistoryStatusRequest) (err error) {
	if request.Requester, err = req.Requester(request.Requester); err != nil {
		return err
	}

	s.rt.Lock()
	defer s.rt.Unlock()
	return s.exchange.Serve(req, exchange.Procedure{
		Exchange: request.Exchange, Service: req.Service, Action: policy.History, Targets: request.Targets,
		Refusal: mcsip.MayNotRequest, Step: statusStep{s, request.Exchange},
	})
}

// statusStep is an accepted history status request.
type statusStep struct {
	svc   *Service
	asker xmlschema.Exchange
}

// Visit passes on each device's summary. For a device that does not answer, that is the last one that it offered.
func (e statusStep) Visit(set *target.Set, m *target.Member, reply *exchange.Replier) (result xmlschema.Result, reported bool) {
	s := e.svc
	var contacts []registrar.Contact
	s.rt.Locked(func() { contacts = s.registry.ContactsOf(m.Party) })
	passOn := func(summary *journal.Summary) {
		reply.Send(func() xmlschema.Document {
			s.rt.Lock()
			defer s.rt.Unlock()
			if summary == nil || !m.Covers(summary.Label) || !set.Permits(m) {
				return nil
			}
			reported = true
			return statusOf(e.asker, summary, m, set.Requester())
		})
	}
	results := make([]xmlschema.Result, len(contacts))
	var all sync.WaitGroup
	for i, to := range contacts {
		all.Go(func() {
			var covered atomic.Bool
			results[i] = s.survey(reply.Context(), to, func(summary *journal.Summary) {
				covered.CompareAndSwap(false, m.Covers(summary.Label))
				passOn(summary)
			})
			if results[i] != xmlschema.ResultOK {
				var offered *journal.Summary
				s.rt.Locked(func() { offered = s.users.Known(m.ID()).Coverage[to.Device].Offered })
				passOn(offered)
			} else if !covered.Load() {
				results[i] = xmlschema.ResultUnreachable // none speaks for the device that is meant
			}
		})
	}
	all.Wait()
	return exchange.BestOf(results), reported
}

func (e statusStep) ForPartner(id xmlschema.RequestID, targets xmlschema.Targets) []xmlschema.Document {
	return []xmlschema.Document{&xmlschema.HistoryStatusRequest{Exchange: xmlschema.Exchange{ID: id, Requester: e.asker.Requester}, Targets: targets}}
}

func (e statusStep) PassOn(set *target.Set, m *target.Member, answer xmlschema.Document) xmlschema.Document {
	if theirs, ok := answer.(*xmlschema.HistoryStatus); ok {
		return statusOf(e.asker, new(summaryOf(theirs)), m, set.Requester())
	}
	return nil
}

func summaryOf(status *xmlschema.HistoryStatus) journal.Summary {
	return journal.Summary{
		Label: status.Reporter.Label, Count: status.Count, Oldest: status.Oldest, Newest: status.Newest,
		Events: status.Events[:min(len(status.Events), maxSummaryEvents)],
	}
}

func statusOf(asker xmlschema.Exchange, summary *journal.Summary, about *target.Member, to *directory.Party) *xmlschema.HistoryStatus {
	status := &xmlschema.HistoryStatus{
		Exchange: asker, Reporter: xmlschema.Reporter{Users: []xmlschema.User{{ID: about.Name()}}},
		Count: summary.Count, Oldest: summary.Oldest, Newest: summary.Newest, Events: summary.Events,
	}
	if to.Partner != nil { // which has to know that a device it did not name answers for a group or alias
		status.Reporter = about.Reporter(status.Reporter.Users)
	}
	if !to.Server {
		status.Reporter.Label = summary.Label
	}
	return status
}

// survey asks the devices that a contact leads to, and tells each summary.
func (s *Service) survey(ctx context.Context, to registrar.Contact, tell func(*journal.Summary)) xmlschema.Result {
	answers := make(chan journal.Summary, core.MaxDevices)
	var id xmlschema.RequestID
	var devices int
	s.rt.Locked(func() {
		id = s.statuses.Expect(to.Party.ID(), answers)
		devices = s.registry.DevicesBehind(to.Key())
	})
	defer s.rt.Locked(func() { s.statuses.Forget(id) })
	ctx, stop := s.rt.WithTimeout(ctx, s.timeout)
	defer stop()
	err := s.exchange.Send(ctx, to, &xmlschema.HistoryStatusRequest{Exchange: xmlschema.Exchange{ID: id}, Targets: exchange.TargetsFor(to)})
	if err != nil && ctx.Err() == nil {
		return xmlschema.ResultUnreachable
	}
	return exchange.AwaitAnswers(ctx, s.rt, answers, devices, func(summary journal.Summary) { tell(&summary) })
}

// TakeStatus takes a history status report (10.9.2.12): the answer to a request, or a returning client's offer
// (10.9.3.9.2.1 NOTE 1).
func (s *Service) TakeStatus(req *inbound.Request, status *xmlschema.HistoryStatus) error {
	if err := inbound.CheckReporter(req.Party, &xmlschema.Report{Reporter: status.Reporter}); err != nil {
		return err
	}
	summary := summaryOf(status)

	s.rt.Lock()
	defer s.rt.Unlock()
	if answers := s.statuses.For(status.ID, req.Party.ID()); answers != nil {
		req.Accept()
		core.Offer(answers, summary) // there is room for as many answers as there can be devices
		return nil
	}
	if err := s.users.RoomForUser(req.Party.ID()); err != nil {
		return err
	}
	offered := &journal.Offered{User: req.Party.ID(), Device: s.registry.ContactDevice(req, summary.Label), Summary: summary}
	s.overtake(fixes.DeviceKey{User: offered.User, Device: offered.Device}) // now, for a history report that shares this commit
	return req.Commit(func() {
		req.Accept()
		if status.Count > 0 {
			s.Collect(req.Party)
		}
	}, &journal.Record{Offered: offered})
}
