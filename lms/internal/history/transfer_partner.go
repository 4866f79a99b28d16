package history

import (
	"github.com/mcxloc/mcxloc/internal/history"
	"github.com/mcxloc/mcxloc/lms/internal/exchange"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// runAtPartner answers a history request about a partner's user with that partner's messages, one by one.
func (t *transfer) runAtPartner(reply *exchange.Replier) {
	s, p := t.svc, t.member.Partner
	request := *t.request
	request.Targets = target.DocumentTargets(t.member.PartnerTargets())
	f, err := s.exchange.ForwardTo(reply.Context(), p, t.service, func(id xmlschema.RequestID) []xmlschema.Document {
		request.ID = id
		return []xmlschema.Document{&request}
	})
	if err != nil {
		t.send(reply, nil, true, false)
		return
	}
	defer f.Close()
	received, ended, delivered := 0, false, true
	_ = f.Each(t.ctx, t.request.Interval, func(answer xmlschema.Document) (bool, error) { // ended says how it went
		theirs, ok := answer.(*xmlschema.HistoryReport)
		if !ok {
			return false, target.ErrUnasked
		}
		reports, err := t.relayedFrom(theirs)
		if err != nil || theirs.Sequence <= received {
			return false, err
		}
		received++
		if theirs.Sequence != received { // one is missing
			return true, nil
		}
		for first := true; delivered && (first || len(reports) > 0); first = false {
			n := history.Fit(reports)
			ended = theirs.Last && n == len(reports)
			delivered = t.send(reply, reports[:n], ended, !theirs.Incomplete)
			reports = reports[n:]
		}
		return ended || !delivered, nil
	})
	if ended {
		return
	}
	if delivered {
		t.send(reply, nil, true, false)
	}
	t.cancelAtPartner(f, &xmlschema.HistoryCancel{Exchange: request.Exchange, Targets: request.Targets})
}

// relayedFrom refuses a message that holds anything but what was asked for.
func (t *transfer) relayedFrom(theirs *xmlschema.HistoryReport) (reports []*xmlschema.Report, err error) {
	s, set, p := t.svc, t.set, t.member.Partner
	check := func(user sip.Identity, err error) error {
		if err == nil && user != t.member.ID() {
			return target.ErrUnasked
		}
		return err
	}
	if err := check(p.UserIn("", theirs.Reporter)); err != nil {
		return nil, err
	}
	s.rt.Lock()
	defer s.rt.Unlock()
	for _, report := range theirs.Reports {
		if report.User == "" {
			report.User = xmlschema.URI(t.member.ID())
		}
		if err := check(p.UserIn(report.User, report.Reporter)); err != nil {
			return nil, err
		}
		if !t.member.Covers(report.Reporter.Label) && report.Reporter.Label != "" {
			return nil, target.ErrUnasked
		}
		fix := fixes.FromPartner(t.member.ID(), report, s.rt.Now()).Fix
		fix.Recovered = true // so that the partner's history indicator stands
		if set.Permits(t.member) {
			reports = append(reports, set.RelayHistory(fix, t.member, t.service))
		}
	}
	return reports, nil
}

// cancelAtPartner stops the partner's transfer (10.9.3.9.4), and takes what it still has to say.
func (t *transfer) cancelAtPartner(f *exchange.Forward, cancel *xmlschema.HistoryCancel) {
	s := t.svc
	ctx, stop := s.rt.WithTimeout(s.rt.Context(), exchange.PartnerGrace)
	defer stop()
	sent := make(chan struct{})
	go func() { // the partner may be waiting for the answer to a message of its own
		defer close(sent)
		if _, err := s.exchange.SendToPartner(ctx, t.member.Partner, t.service, cancel); err != nil {
			stop()
		}
	}()
	_ = f.Each(ctx, 0, func(answer xmlschema.Document) (bool, error) { // it has been told, or cannot be
		_, confirmed := answer.(*xmlschema.HistoryCancelResponse)
		return confirmed, nil
	})
	<-sent
}
