package history

import (
	"context"
	"math"

	"github.com/mcxloc/mcxloc/internal/history"
	"github.com/mcxloc/mcxloc/lms/internal/exchange"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// transfer answers one history request. It walks the stored history from the newest fix down, and never passes a time
// at which a device may still hold something. Devices send newest first too, so the two transfers run side by side, and
// neither holds more than one message.
type transfer struct {
	svc     *Service
	request *xmlschema.HistoryRequest
	set     *target.Set
	member  *target.Member
	service xmlschema.Service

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

func (s *Service) newTransfer(request *xmlschema.HistoryRequest, set *target.Set, service xmlschema.Service) *transfer {
	t := &transfer{
		svc: s, request: request, set: set, member: set.Ordered()[0], service: service, ended: make(chan struct{}),
		rest: journal.Span{From: request.Start, To: endOfTime}, remaining: math.MaxInt, pace: history.Pace{Interval: request.Interval},
	}
	if !request.End.IsZero() {
		t.rest.To = request.End
	}
	if request.Count != nil {
		t.remaining = *request.Count
	}
	t.below = journal.PlaceAfter(t.rest.To)
	t.ctx, t.stop = context.WithCancel(s.rt.Context())
	return t
}

func (t *transfer) run(reply *exchange.Replier) {
	s := t.svc
	defer close(t.ended)
	defer t.stop()
	if t.member.Partner != nil {
		t.runAtPartner(reply)
		return
	}
	g := s.newGatherer(t.member.Party, t.member.Via[0].Label, t.request)
	ended, delivered := t.stream(g, reply)
	g.close(!ended)
	if !ended && delivered { // a transfer always ends with "last"
		t.send(reply, nil, true, false)
	}
}

// stream says whether it came to the end, and whether the requester has taken all that it sent.
func (t *transfer) stream(g *gatherer, reply *exchange.Replier) (ended, delivered bool) {
	for t.ctx.Err() == nil {
		gap, doubt := g.newestGaps(t.rest)
		stored, more, err := t.read(gap)
		if err != nil {
			t.svc.rt.Log.Error().Err(err).Msg("the history cannot be read")
			return false, true
		}
		reports, allowed := t.reportsOf(stored)
		if !allowed {
			return false, true
		}
		n := history.Fit(reports)
		last := n == t.remaining || n == len(stored) && !more && gap == nil
		if n == 0 && !last {
			g.fill(t.ctx, t.rest)
			continue
		}
		if !t.pace.Wait(t.ctx) {
			return false, true
		}
		if n > 0 {
			t.below, t.rest.To = journal.PlaceOf(stored[n-1]), stored[n-1].Report.Location.Time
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
	t.svc.rt.Lock()
	defer t.svc.rt.Unlock()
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
func (t *transfer) read(gap *journal.Span) (stored []*journal.Fix, more bool, err error) {
	from, want := t.rest.From, min(t.remaining, history.Batch)
	if gap != nil {
		from = gap.To
	}
	since := t.svc.users.RetainedSince()
	err = t.svc.store.HistoryBelow(t.member.ID(), t.below, from, func(fix *journal.Fix) bool {
		report := &fix.Report
		wanted := history.Matches(t.request, report.Location.Time, target.EventsOf(fix)) && t.member.Covers(report.Reporter.Label) &&
			(!report.Location.Empty() || report.Emergency) && !fix.Received.Before(since)
		more = wanted && len(stored) == want
		if wanted && !more {
			stored = append(stored, fix)
		}
		return !more && t.ctx.Err() == nil
	})
	// Fixes of the gap's last instant may have fellows still to come. That matters unless they fill the count.
	if gap != nil && len(stored) < t.remaining {
		for len(stored) > 0 && !stored[len(stored)-1].Report.Location.Time.After(gap.To) {
			stored = stored[:len(stored)-1]
		}
	}
	return stored, more, err
}

func (t *transfer) reportsOf(stored []*journal.Fix) (reports []*xmlschema.Report, allowed bool) {
	s, set := t.svc, t.set
	s.rt.Lock()
	defer s.rt.Unlock()
	for _, fix := range stored {
		reports = append(reports, set.RelayHistory(fix, t.member, t.service))
	}
	return reports, set.Permits(t.member)
}

// send sends some reports, in halves if a hop finds their message too large.
func (t *transfer) send(reply *exchange.Replier, reports []*xmlschema.Report, last, complete bool) bool {
	if last { // the requester may use the id again as soon as it has this
		t.release()
	}
	divides := func(err error) bool { return sip.TooLarge(err) && len(reports) > 1 }
	err := reply.SendUnless(divides, func() xmlschema.Document {
		return &xmlschema.HistoryReport{
			Exchange: t.request.Exchange, Sequence: t.sent + 1, Last: last, Incomplete: last && !complete,
			Reporter: xmlschema.Reporter{Users: []xmlschema.User{{ID: t.member.Name()}}}, Reports: reports,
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
	s, key := t.svc, transferKey{t.set.Requester().ID(), t.request.ID}
	s.rt.Locked(func() {
		if s.transfers[key] == t {
			delete(s.transfers, key)
		}
	})
}
