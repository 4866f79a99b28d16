package lms

import (
	"context"
	"math"

	"github.com/mcxloc/mcxloc/internal/history"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// transfer answers one history request. It walks the stored history from the newest fix down, and never passes a time
// at which a device may still hold something. Devices send newest first too, so the two legs run side by side, and
// neither holds more than one message.
type transfer struct {
	server   *Server
	request  *xmlschema.HistoryRequest
	audience *audience
	member   *member
	service  xmlschema.Service

	ctx   context.Context // ends with a cancel
	stop  context.CancelFunc
	ended chan struct{}

	below     journal.Place // of the last fix sent
	rest      journal.Span  // what is still to be sent
	remaining int
	sent      int // messages
	pace      history.Pace

	doubtful bool // it has passed a time of which a device may hold more; under the server's lock
}

func (s *Server) newTransfer(request *xmlschema.HistoryRequest, a *audience, service xmlschema.Service) *transfer {
	t := &transfer{
		server: s, request: request, audience: a, member: a.ordered()[0], service: service, ended: make(chan struct{}),
		rest: journal.Span{From: request.Start, To: endOfTime}, remaining: math.MaxInt, pace: history.Pace{Interval: request.Interval},
	}
	if !request.End.IsZero() {
		t.rest.To = request.End
	}
	if request.Count != nil {
		t.remaining = *request.Count
	}
	t.below = journal.PlaceAfter(t.rest.To)
	t.ctx, t.stop = context.WithCancel(s.ctx)
	return t
}

func (t *transfer) run(reply *replier) {
	s := t.server
	defer close(t.ended)
	defer t.stop()
	if t.member.partner != nil {
		t.runAbroad(reply)
		return
	}
	g := s.newGatherer(t.member.party, t.member.as[0].Label, t.request)
	ended, delivered := t.stream(g, reply)
	g.close(!ended)
	if !ended && delivered { // a transfer always ends with "last"
		t.send(reply, nil, true, false)
	}
}

// stream says whether it came to the end, and whether the requester has taken all that it sent.
func (t *transfer) stream(g *gatherer, reply *replier) (ended, delivered bool) {
	for t.ctx.Err() == nil {
		gap, doubt := g.newestGaps(t.rest)
		fixes, more, err := t.read(gap)
		if err != nil {
			t.server.log.Error().Err(err).Msg("the history cannot be read")
			return false, true
		}
		reports, allowed := t.reportsOf(fixes)
		if !allowed {
			return false, true
		}
		n := history.Fit(reports)
		last := n == t.remaining || n == len(fixes) && !more && gap == nil
		if n == 0 && !last {
			g.fill(t.ctx, t.rest)
			continue
		}
		if !t.pace.Wait(t.ctx) {
			return false, true
		}
		if n > 0 {
			t.below, t.rest.To = journal.PlaceOf(fixes[n-1]), fixes[n-1].Report.Location.Time
			t.remaining -= n
		}
		if delivered := t.send(reply, reports[:n], last, t.pass(doubt, last)); last || !delivered {
			return last, delivered
		}
	}
	return false, true
}

// pass reports whether nothing has been left out so far. It goes by the doubt that stood when the fixes were read,
// since what a device sends later about that time comes too late for this transfer.
func (t *transfer) pass(doubt *journal.Span, last bool) (complete bool) {
	t.server.mu.Lock()
	defer t.server.mu.Unlock()
	switch {
	case doubt == nil:
	case t.remaining == 0: // with enough fixes, nothing older matters
		t.doubtful = t.doubtful || doubt.To.After(t.rest.To)
	case last || !doubt.To.Before(t.rest.To):
		t.doubtful = true
	}
	return !t.doubtful
}

// read returns the next fixes that are newer than the gap, if there is one, and whether more such follow.
func (t *transfer) read(gap *journal.Span) (fixes []*journal.Fix, more bool, err error) {
	from, want := t.rest.From, min(t.remaining, history.Batch)
	if gap != nil {
		from = gap.To
	}
	since := t.server.retainedSince()
	err = t.server.store.HistoryBelow(t.member.id(), t.below, from, func(fix *journal.Fix) bool {
		report := &fix.Report
		wanted := history.Matches(t.request, report.Location.Time, eventsOf(fix)) && t.member.covers(report.Reporter.Label) &&
			(!report.Location.Empty() || report.Emergency) && !fix.Received.Before(since)
		if more = wanted && len(fixes) == want; wanted && !more {
			fixes = append(fixes, fix)
		}
		return !more && t.ctx.Err() == nil
	})
	// Fixes of the gap's last instant may have fellows still to come. That matters unless they fill the count.
	if gap != nil && len(fixes) < t.remaining {
		for len(fixes) > 0 && !fixes[len(fixes)-1].Report.Location.Time.After(gap.To) {
			fixes = fixes[:len(fixes)-1]
		}
	}
	return fixes, more, err
}

func (t *transfer) reportsOf(fixes []*journal.Fix) (reports []*xmlschema.Report, allowed bool) {
	s, a := t.server, t.audience
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, fix := range fixes {
		reports = append(reports, a.relayHistory(fix, t.member, t.service))
	}
	return reports, s.permits(a.requester, a.action, t.member.party)
}

// send sends some reports, in halves if a hop finds their message too large.
func (t *transfer) send(reply *replier, reports []*xmlschema.Report, last, complete bool) bool {
	if last { // the requester may use the id again as soon as it has this
		t.release()
	}
	divides := func(err error) bool { return sip.TooLarge(err) && len(reports) > 1 }
	err := reply.sendUnless(divides, func() xmlschema.Document {
		return &xmlschema.HistoryReport{
			Exchange: t.request.Exchange, Sequence: t.sent + 1, Last: last, Incomplete: last && !complete,
			Reporter: xmlschema.Reporter{Users: []xmlschema.User{{ID: t.member.name()}}}, Reports: reports,
		}
	})
	if divides(err) {
		half := len(reports) / 2
		return t.send(reply, reports[:half], false, complete) && t.send(reply, reports[half:], last, complete)
	}
	t.sent++
	if err != nil {
		t.release()
	}
	return err == nil
}

func (t *transfer) release() {
	s, key := t.server, transferKey{t.audience.requester.id(), t.request.ID}
	s.locked(func() {
		if s.histories.transfers[key] == t {
			delete(s.histories.transfers, key)
		}
	})
}
