package history

import (
	"context"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/exchange"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/registrar"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// fetch is one history request to one device, or to all that a proxy leads to (TS 23.280 10.9.3.9.2.1). A device has
// one at a time.
type fetch struct {
	key     fixes.DeviceKey
	request xmlschema.HistoryRequest
	gap     journal.Span
	began   time.Time

	waiters core.Set[*gatherer]
	stop    context.CancelFunc
	heard   chan struct{}
	over    bool
	failed  bool

	forks     bool // a proxy may pass the request to several devices
	devices   int  // how many answers are due
	answers   map[answering]*progress
	late      bool            // the time for a first answer has passed
	partial   []journal.Piece // see [fetchState]
	credited  bool            // pieces have been recorded
	overtaken bool            // the device may have stored more since it was asked
}

// startFetch needs the lock.
func (s *Service) startFetch(to registrar.Contact, gap journal.Span, events []xmlschema.TriggerID, count *int) *fetch {
	f := &fetch{
		key: to.Key(), gap: gap, began: s.rt.Now(),
		waiters: core.Set[*gatherer]{}, heard: make(chan struct{}, 1),
		request: xmlschema.HistoryRequest{
			Targets: exchange.TargetsFor(to), Start: gap.From, Events: events, Count: count,
		},
	}
	f.forks = to.MayFork()
	f.devices = s.registry.DevicesBehind(f.key)
	f.answers = map[answering]*progress{}
	if gap.To.Before(endOfTime) {
		f.request.End = gap.To
	}
	var ctx context.Context
	ctx, f.stop = context.WithCancel(s.rt.Context())
	s.fetches[f.key] = f
	f.request.ID = s.reports.Expect(f.key.User, f)
	s.rt.Spawn(func() { s.runFetch(ctx, f, to) })
	return f
}

// runFetch cancels at the device (10.9.3.9.4.2) a transfer that has stalled, or that nobody wants any more.
func (s *Service) runFetch(ctx context.Context, f *fetch, to registrar.Contact) {
	asking, stopAsking := s.rt.WithTimeout(s.rt.Context(), s.timeout)
	err := s.exchange.Send(asking, to, &f.request)
	stopAsking()
	if err == nil {
		s.followFetch(ctx, f)
	}
	var unfinished bool
	s.rt.Locked(func() {
		unfinished = !f.over
		s.endFetch(f, ctx.Err() == nil)
	})
	if unfinished && err == nil {
		cancelling, stop := s.rt.WithTimeout(s.rt.Context(), s.timeout)
		defer stop()
		err = s.exchange.Send(cancelling, to, &xmlschema.HistoryCancel{Exchange: f.request.Exchange, Targets: f.request.Targets})
	}
	if unfinished && err != nil {
		s.rt.Log.Debug().Str("user", string(f.key.User)).Err(err).Msg("a device's history cannot be fetched")
	}
}

// followFetch returns when the fetch has ended, or its devices have fallen silent.
func (s *Service) followFetch(ctx context.Context, f *fetch) {
	late, silence := s.rt.After(s.timeout), s.rt.After(s.timeout)
	for {
		select {
		case <-f.heard:
			silence = s.rt.After(s.timeout)
		case <-late:
			s.goOnWithoutTheRest(f)
		case <-silence:
			s.goOnWithoutTheRest(f)
			return
		case <-ctx.Done():
			return
		}
	}
}

// goOnWithoutTheRest stops waiting for the devices that have not answered, if any has.
func (s *Service) goOnWithoutTheRest(f *fetch) {
	var state *fetchState
	s.rt.Locked(func() {
		missing := !f.late && len(f.answers) > 0 && len(f.answers) < f.devices
		f.late = true
		if missing {
			state = new(f.state(s.tolerance))
		}
	})
	if state == nil {
		return
	}
	if err := s.rt.Await(); err == nil { // the fixes that have come are stored
		s.rt.Locked(func() { s.advanceFetch(f, *state) })
	}
}

// advanceFetch is called once the fixes that a state rests on are stored.
func (s *Service) advanceFetch(f *fetch, state fetchState) {
	if state.partial != nil {
		f.partial = state.partial
	}
	f.announce()
	if state.finished {
		s.endFetch(f, state.broken)
	}
}

func (s *Service) endFetch(f *fetch, failed bool) {
	if f.over {
		return
	}
	f.over, f.failed = true, failed
	delete(s.fetches, f.key)
	s.reports.Forget(f.request.ID)
	f.stop()
	f.announce()
}

func (f *fetch) announce() {
	core.Signal(f.heard)
	for g := range f.waiters {
		core.Signal(g.wake)
	}
}

// TakeReport takes a location information history report (10.9.2.14), asked for or not. What the server holds already
// is left out, and the rest is never the latest fix and never notified.
func (s *Service) TakeReport(req *inbound.Request, history *xmlschema.HistoryReport) error {
	records, repeated, err := s.recoveredIn(req, history)
	if err != nil {
		return err
	}

	s.rt.Lock()
	defer s.rt.Unlock()
	s.rt.Add(core.CountRepeated, repeated)
	for _, record := range records {
		s.registry.Attribute(record.Fix, req)
	}
	var p *progress
	f := s.reports.For(history.ID, req.Party.ID())
	if f != nil {
		p = f.progressOf(answering{req.Origin(), history.Reporter.Label}, history.Sequence)
	}
	if p == nil {
		return req.Commit(func() { req.Accept() }, records...)
	}
	p.advance(history)
	state := f.state(s.tolerance)
	if len(state.fetched.Pieces) > 0 || state.fetched.Retract {
		records = append(records, &journal.Record{Fetched: state.fetched})
	}
	err = req.Commit(func() {
		req.Accept()
		s.advanceFetch(f, state)
	}, records...)
	p.broken = p.broken || err != nil // the device may go on without this message
	return err
}

func (s *Service) doubtTransfers(user sip.Identity) {
	for _, t := range s.transfers {
		t.doubtful = t.doubtful || t.member.ID() == user
	}
}

// recoveredIn returns a record for each fix that is new. It reads the disk, and so takes no lock.
func (s *Service) recoveredIn(req *inbound.Request, history *xmlschema.HistoryReport) (records []*journal.Record, repeated int, err error) {
	if err := inbound.CheckReporter(req.Party, &xmlschema.Report{Reporter: history.Reporter}); err != nil {
		return nil, 0, err
	}
	received, taken := s.rt.Now(), core.Set[journal.Place]{}
	for _, report := range history.Reports {
		if err := inbound.CheckReporter(req.Party, report); err != nil {
			return nil, 0, err
		}
		stored := journal.Fix{User: req.Party.ID(), Received: received, Recovered: true, Report: *report}
		if stored.Report.Reporter.Label == "" {
			stored.Report.Reporter.Label = history.Reporter.Label
		}
		for _, fix := range fixes.Check(stored, s.tolerance) {
			if fix.Misdated() { // the time of receipt says nothing of a stored fix, and would differ each time it came
				fix.Report.Location.Time, fix.Report.Location.TimeOfReceipt, fix.Claimed = fix.Claimed, false, time.Time{}
			}
			held, err := s.store.Holds(fix)
			if err != nil {
				return nil, 0, sip.Overloaded("the store cannot be read")
			}
			if place := journal.PlaceOf(fix); held || taken[place] {
				repeated++
			} else {
				records = append(records, &journal.Record{Fix: fix})
				taken[place] = true
			}
		}
	}
	return records, repeated, nil
}
