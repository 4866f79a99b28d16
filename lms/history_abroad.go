package lms

import (
	"context"

	"github.com/mcxloc/mcxloc/internal/history"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// runAbroad answers a history request about a partner's user with that partner's messages, one by one.
func (t *transfer) runAbroad(reply *replier) {
	s, p := t.server, t.member.partner
	request := *t.request
	request.Targets = documentTargets(t.member.targetsAbroad())
	f, err := s.forwardTo(reply.ctx, p, t.service, func(id xmlschema.RequestID) []xmlschema.Document {
		request.ID = id
		return []xmlschema.Document{&request}
	})
	if err != nil {
		t.send(reply, nil, true, false)
		return
	}
	defer f.close()
	received, ended, delivered := 0, false, true
	_ = f.each(t.ctx, t.request.Interval, func(answer xmlschema.Document) (bool, error) { // ended says how it went
		theirs, ok := answer.(*xmlschema.HistoryReport)
		if !ok {
			return false, errUnasked
		}
		reports, err := t.relayedFrom(theirs)
		if err != nil || theirs.Sequence <= received {
			return false, err
		}
		if received++; theirs.Sequence != received { // one is missing
			return true, nil
		}
		for first := true; delivered && (first || len(reports) > 0); first = false {
			n := history.Fit(reports)
			ended = theirs.Last && n == len(reports)
			delivered, reports = t.send(reply, reports[:n], ended, !theirs.Incomplete), reports[n:]
		}
		return ended || !delivered, nil
	})
	if ended {
		return
	}
	if delivered {
		t.send(reply, nil, true, false)
	}
	t.cancelAbroad(f, &xmlschema.HistoryCancel{Exchange: request.Exchange, Targets: request.Targets})
}

// relayedFrom refuses a message that holds anything but what was asked for.
func (t *transfer) relayedFrom(theirs *xmlschema.HistoryReport) (reports []*xmlschema.Report, err error) {
	s, a, p := t.server, t.audience, t.member.partner
	check := func(user sip.Identity, err error) error {
		if err == nil && user != t.member.id() {
			return errUnasked
		}
		return err
	}
	if err := check(p.userIn("", theirs.Reporter)); err != nil {
		return nil, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, report := range theirs.Reports {
		if report.User == "" {
			report.User = xmlschema.URI(t.member.id())
		}
		if err := check(p.userIn(report.User, report.Reporter)); err != nil {
			return nil, err
		}
		if !t.member.covers(report.Reporter.Label) && report.Reporter.Label != "" {
			return nil, errUnasked
		}
		fix := sightingAbroad(t.member.id(), report).fix
		fix.Recovered = true // so that the partner's history indicator stands
		if s.permits(a.requester, a.action, t.member.party) {
			reports = append(reports, a.relayHistory(fix, t.member, t.service))
		}
	}
	return reports, nil
}

// cancelAbroad stops the partner's transfer (10.9.3.9.4), and takes what it still has to say.
func (t *transfer) cancelAbroad(f *forward, cancel *xmlschema.HistoryCancel) {
	s := t.server
	ctx, stop := context.WithTimeout(s.ctx, partnerGrace)
	defer stop()
	sent := make(chan struct{})
	go func() { // the partner may be waiting for the answer to a message of its own
		defer close(sent)
		if _, err := s.sendAbroad(ctx, f.partner, t.service, cancel); err != nil {
			stop()
		}
	}()
	_ = f.each(ctx, 0, func(answer xmlschema.Document) (bool, error) { // it has been told, or cannot be
		_, confirmed := answer.(*xmlschema.HistoryCancelResponse)
		return confirmed, nil
	})
	<-sent
}
