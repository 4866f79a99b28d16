package lms

import (
	"context"
	"crypto/rand"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// fetch is one history request to one device, or to all that a proxy leads to (TS 23.280 10.9.3.9.2.1). A device has
// one at a time.
type fetch struct {
	key     deviceKey
	request xmlschema.HistoryRequest
	gap     journal.Span
	began   time.Time

	waiters set[*gatherer]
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
func (s *Server) startFetch(to contact, gap journal.Span, events []xmlschema.TriggerID, count *int) *fetch {
	f := &fetch{
		key: deviceKey{to.party.id(), to.device}, gap: gap, began: time.Now(),
		waiters: set[*gatherer]{}, heard: make(chan struct{}, 1),
		request: xmlschema.HistoryRequest{
			Exchange: xmlschema.Exchange{ID: newRequestID()}, Targets: targetsFor(to), Start: gap.From, Events: events, Count: count,
		},
	}
	f.forks, f.devices, f.answers = to.mayFork(), s.devicesBehind(f.key), map[answering]*progress{}
	if gap.To.Before(endOfTime) {
		f.request.End = gap.To
	}
	var ctx context.Context
	ctx, f.stop = context.WithCancel(s.ctx)
	s.histories.fetches[f.key], s.histories.fetchByID[f.request.ID] = f, f
	s.spawn(func() { s.runFetch(ctx, f, to) })
	return f
}

func newRequestID() xmlschema.RequestID { return xmlschema.RequestID(rand.Text()[:16]) }

func targetsFor(to contact) xmlschema.Targets {
	return xmlschema.Targets{Users: []xmlschema.TargetUser{{ID: xmlschema.URI(to.party.id())}}}
}

// runFetch cancels at the device (10.9.3.9.4.2) a transfer that has stalled, or that nobody wants any more.
func (s *Server) runFetch(ctx context.Context, f *fetch, to contact) {
	asking, stopAsking := context.WithTimeout(s.ctx, s.config.RequestTimeout)
	err := s.send(asking, to, &f.request)
	stopAsking()
	if err == nil {
		s.followFetch(ctx, f)
	}
	var unfinished bool
	s.locked(func() {
		unfinished = !f.over
		s.endFetch(f, ctx.Err() == nil)
	})
	if unfinished && err == nil {
		cancelling, stop := context.WithTimeout(s.ctx, s.config.RequestTimeout)
		defer stop()
		err = s.send(cancelling, to, &xmlschema.HistoryCancel{Exchange: f.request.Exchange, Targets: f.request.Targets})
	}
	if unfinished && err != nil {
		s.log.Debug().Str("user", string(f.key.user)).Err(err).Msg("a device's history cannot be fetched")
	}
}

// followFetch returns when the fetch has ended, or its devices have fallen silent.
func (s *Server) followFetch(ctx context.Context, f *fetch) {
	late, silence := time.After(s.config.RequestTimeout), time.NewTimer(s.config.RequestTimeout)
	for {
		select {
		case <-f.heard:
			silence.Reset(s.config.RequestTimeout)
		case <-late:
			s.goOnWithoutTheRest(f)
		case <-silence.C:
			s.goOnWithoutTheRest(f)
			return
		case <-ctx.Done():
			return
		}
	}
}

// goOnWithoutTheRest stops waiting for the devices that have not answered, if any has.
func (s *Server) goOnWithoutTheRest(f *fetch) {
	var state *fetchState
	s.locked(func() {
		missing := !f.late && len(f.answers) > 0 && len(f.answers) < f.devices
		f.late = true
		if missing {
			state = new(f.state(s.config.ClockTolerance))
		}
	})
	if state == nil {
		return
	}
	if err := s.await(); err == nil { // the fixes that have come are stored
		s.locked(func() { s.advanceFetch(f, *state) })
	}
}

// advanceFetch is called once the fixes that a state rests on are stored.
func (s *Server) advanceFetch(f *fetch, state fetchState) {
	if state.partial != nil {
		f.partial = state.partial
	}
	f.announce()
	if state.finished {
		s.endFetch(f, state.broken)
	}
}

func (s *Server) endFetch(f *fetch, failed bool) {
	if f.over {
		return
	}
	f.over, f.failed = true, failed
	delete(s.histories.fetches, f.key)
	delete(s.histories.fetchByID, f.request.ID)
	f.stop()
	f.announce()
}

func (f *fetch) announce() {
	signal(f.heard)
	for g := range f.waiters {
		signal(g.wake)
	}
}

func signal(to chan<- struct{}) {
	select {
	case to <- struct{}{}:
	default:
	}
}

// takeHistory takes a location information history report (10.9.2.14), asked for or not. What the server holds already
// is left out, and the rest is never the latest fix and never notified.
func (s *Server) takeHistory(c *call, history *xmlschema.HistoryReport) error {
	records, repeated, err := s.recoveredIn(c, history)
	if err != nil {
		return err
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	s.counters[countRepeated] += uint64(repeated)
	for _, record := range records {
		s.attribute(record.Fix, c)
	}
	var p *progress
	f := s.histories.fetchByID[history.ID]
	if f != nil && f.key.user == c.sender.id() {
		p = f.progressOf(answering{c.Origin(), history.Reporter.Label}, history.Sequence)
	}
	if p == nil {
		return s.commit(c, func() { c.Accept() }, records...)
	}
	p.advance(history)
	state := f.state(s.config.ClockTolerance)
	if len(state.fetched.Pieces) > 0 || state.fetched.Retract {
		records = append(records, &journal.Record{Fetched: state.fetched})
	}
	err = s.commit(c, func() {
		c.Accept()
		s.advanceFetch(f, state)
	}, records...)
	p.broken = p.broken || err != nil // the device may go on without this message
	return err
}

func (s *Server) doubtTransfers(user sip.Identity) {
	for _, t := range s.histories.transfers {
		t.doubtful = t.doubtful || t.member.id() == user
	}
}

// recoveredIn returns a record for each fix that is new. It reads the disk, and so takes no lock.
func (s *Server) recoveredIn(c *call, history *xmlschema.HistoryReport) (records []*journal.Record, repeated int, err error) {
	if err := checkReporter(c.sender, &xmlschema.Report{Reporter: history.Reporter}); err != nil {
		return nil, 0, err
	}
	received, taken := time.Now(), set[journal.Place]{}
	for _, report := range history.Reports {
		if err := checkReporter(c.sender, report); err != nil {
			return nil, 0, err
		}
		stored := journal.Fix{User: c.sender.id(), Received: received, Recovered: true, Report: *report}
		if stored.Report.Reporter.Label == "" {
			stored.Report.Reporter.Label = history.Reporter.Label
		}
		for _, fix := range checkFix(stored, s.config.ClockTolerance) {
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
				records, taken[place] = append(records, &journal.Record{Fix: fix}), true
			}
		}
	}
	return records, repeated, nil
}
