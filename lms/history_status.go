package lms

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// maxSummaryEvents bounds what is kept of a status.
const maxSummaryEvents = 256

// survey is a history status request to one contact that awaits its devices' answers.
type survey struct {
	user    sip.Identity
	answers chan journal.Summary
}

// requestHistoryStatus serves a history status request (TS 23.280 10.9.2.11, 10.9.3.9.3).
func (s *Server) requestHistoryStatus(c *call, request *xmlschema.HistoryStatusRequest) (err error) {
	if request.Requester, err = c.requester(request.Requester); err != nil {
		return err
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	decided := s.authoriseNamed(c.sender, policy.History, request.Targets)
	return s.onceKnown(c, decided, briefWait, func() error {
		if len(decided.allowed) == 0 {
			return s.refuseAudited(c, decided.audit(), mcsip.MayNotRequest.In(c.service))
		}
		return s.commit(c, func() {
			s.answerLater(c, c.service, decided.allowed, func(reply *replier) {
				silent := s.canvass(decided, reply, statusErrand{request.Exchange})
				reply.send(func() xmlschema.Document { return &xmlschema.Outcome{Exchange: request.Exchange, Statuses: silent} })
			})
		}, &journal.Record{Audit: decided.audit()})
	})
}

// statusErrand is an accepted history status request.
type statusErrand struct{ asker xmlschema.Exchange }

// visit passes on each device's summary. For a device that does not answer, that is the last one that it offered.
func (e statusErrand) visit(a *audience, m *member, reply *replier) (result xmlschema.Result, reported bool) {
	s := a.server
	var contacts []contact
	s.locked(func() { contacts = s.contactsOf(m.party) })
	passOn := func(summary *journal.Summary) {
		reply.send(func() xmlschema.Document {
			s.mu.Lock()
			defer s.mu.Unlock()
			if summary == nil || !m.covers(summary.Label) || !s.permits(a.requester, a.action, m.party) {
				return nil
			}
			reported = true
			return statusOf(e.asker, summary, m, a.requester)
		})
	}
	results := make([]xmlschema.Result, len(contacts))
	var all sync.WaitGroup
	for i, to := range contacts {
		all.Go(func() {
			var covered atomic.Bool
			results[i] = s.survey(reply.ctx, to, func(summary *journal.Summary) {
				covered.CompareAndSwap(false, m.covers(summary.Label))
				passOn(summary)
			})
			if results[i] != xmlschema.ResultOK {
				var offered *journal.Summary
				s.locked(func() { offered = s.known(m.id()).Coverage[to.device].Offered })
				passOn(offered)
			} else if !covered.Load() {
				results[i] = xmlschema.ResultUnreachable // none speaks for the device that is meant
			}
		})
	}
	all.Wait()
	return bestOf(results), reported
}

func (e statusErrand) abroad(id xmlschema.RequestID, targets xmlschema.Targets) []xmlschema.Document {
	return []xmlschema.Document{&xmlschema.HistoryStatusRequest{Exchange: xmlschema.Exchange{ID: id, Requester: e.asker.Requester}, Targets: targets}}
}

func (e statusErrand) passOn(a *audience, m *member, answer xmlschema.Document) xmlschema.Document {
	if theirs, ok := answer.(*xmlschema.HistoryStatus); ok {
		return statusOf(e.asker, new(summaryOf(theirs)), m, a.requester)
	}
	return nil
}

func summaryOf(status *xmlschema.HistoryStatus) journal.Summary {
	return journal.Summary{
		Label: status.Reporter.Label, Count: status.Count, Oldest: status.Oldest, Newest: status.Newest,
		Events: status.Events[:min(len(status.Events), maxSummaryEvents)],
	}
}

func statusOf(asker xmlschema.Exchange, summary *journal.Summary, about *member, to *party) *xmlschema.HistoryStatus {
	status := &xmlschema.HistoryStatus{
		Exchange: asker, Reporter: xmlschema.Reporter{Users: []xmlschema.User{{ID: about.name()}}},
		Count: summary.Count, Oldest: summary.Oldest, Newest: summary.Newest, Events: summary.Events,
	}
	if to.partner != nil { // which has to know that a device it did not name answers for a group or alias
		status.Reporter = about.reporter(status.Reporter.Users)
	}
	if !to.Server {
		status.Reporter.Label = summary.Label
	}
	return status
}

// survey asks the devices that a contact leads to, and tells each summary.
func (s *Server) survey(ctx context.Context, to contact, tell func(*journal.Summary)) xmlschema.Result {
	id, asking := newRequestID(), &survey{to.party.id(), make(chan journal.Summary, maxDevices)}
	var devices int
	s.locked(func() {
		s.histories.surveys[id], devices = asking, s.devicesBehind(deviceKey{to.party.id(), to.device})
	})
	defer s.locked(func() { delete(s.histories.surveys, id) })
	ctx, stop := context.WithTimeout(ctx, s.config.RequestTimeout)
	defer stop()
	err := s.send(ctx, to, &xmlschema.HistoryStatusRequest{Exchange: xmlschema.Exchange{ID: id}, Targets: targetsFor(to)})
	if err != nil && ctx.Err() == nil {
		return xmlschema.ResultUnreachable
	}
	return awaitAnswers(ctx, asking.answers, devices, func(summary journal.Summary) { tell(&summary) })
}

// takeHistoryStatus takes a history status report (10.9.2.12): the answer to a request, or a returning client's offer
// (10.9.3.9.2.1 NOTE 1).
func (s *Server) takeHistoryStatus(c *call, status *xmlschema.HistoryStatus) error {
	if err := checkReporter(c.sender, &xmlschema.Report{Reporter: status.Reporter}); err != nil {
		return err
	}
	summary := summaryOf(status)

	s.mu.Lock()
	defer s.mu.Unlock()
	if asking := s.histories.surveys[status.ID]; asking != nil && asking.user == c.sender.id() {
		c.Accept()
		select {
		case asking.answers <- summary:
		default: // more answers than there can be devices
		}
		return nil
	}
	if err := s.roomForUser(c.sender.id()); err != nil {
		return err
	}
	offered := &journal.Offered{User: c.sender.id(), Device: s.contactDevice(c, summary.Label), Summary: summary}
	s.overtake(deviceKey{offered.User, offered.Device}) // now, for a history report that shares this commit
	return s.commit(c, func() {
		if c.Accept(); status.Count > 0 {
			s.collect(c.sender)
		}
	}, &journal.Record{Offered: offered})
}

// contactDevice is the name under which contactsOf lists the device that sent a request.
func (s *Server) contactDevice(c *call, label xmlschema.Label) journal.DeviceID {
	fix := journal.Fix{User: c.sender.id(), Report: xmlschema.Report{Reporter: xmlschema.Reporter{Label: label}}}
	s.attribute(&fix, c)
	switch contacts := s.contactsOf(c.sender); {
	case len(contacts) == 1:
		return contacts[0].device
	case fix.Binding != "":
		return fix.Binding
	}
	return fix.Device
}
