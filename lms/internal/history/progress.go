package history

import (
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// progress is how far one device has got with a fetch.
type progress struct {
	messages       int
	reports        int
	oldest, newest time.Time
	last           bool
	broken         bool // a message is missing, or the device says that it could not send all
	disordered     bool // what has come says nothing of what has not
}

// answering tells the devices behind a proxy apart.
type answering struct {
	origin string
	label  xmlschema.Label
}

// progressOf returns nil unless a message is news from a device that the fetch follows.
func (f *fetch) progressOf(from answering, sequence int) *progress {
	if !f.forks {
		from = answering{}
	}
	p := f.answers[from]
	if p == nil && !f.late && len(f.answers) < core.MaxDevices {
		p = &progress{}
		f.answers[from] = p
	}
	if p == nil || sequence <= p.messages {
		return nil
	}
	return p
}

func (p *progress) advance(history *xmlschema.HistoryReport) {
	p.messages++
	p.reports += len(history.Reports)
	p.last = history.Last
	p.broken = p.broken || history.Sequence != p.messages || history.Incomplete
	for _, report := range history.Reports {
		measured := report.Location.Time
		if measured.IsZero() {
			continue
		}
		if p.newest.IsZero() {
			p.oldest, p.newest = measured, measured
		}
		p.disordered = p.disordered || measured.After(p.oldest)
		p.oldest, p.newest = earliest(p.oldest, measured), latest(p.newest, measured)
	}
}

// fetchState is what a fetch has brought in up to some message.
type fetchState struct {
	fetched  *journal.Fetched // what every device has sent
	partial  []journal.Piece  // what those have sent that answered in time, if not all did
	finished bool
	broken   bool
}

// state must be recorded, since it counts the pieces as credited.
func (f *fetch) state(tolerance time.Duration) fetchState {
	everyone := len(f.answers) >= f.devices
	state := fetchState{fetched: &journal.Fetched{User: f.key.User, Device: f.key.Device}, finished: everyone || f.late}
	for _, p := range f.answers {
		state.finished, state.broken = state.finished && p.last, state.broken || p.broken
		state.fetched.Retract = state.fetched.Retract || f.credited && p.disordered
	}
	if everyone {
		state.fetched.Pieces = f.held(tolerance)
	} else if f.late {
		state.partial = f.held(tolerance)
	}
	f.credited = f.credited && !state.fetched.Retract || len(state.fetched.Pieces) > 0
	return state
}

// held returns the pieces of the gap that each answering device has filled.
func (f *fetch) held(tolerance time.Duration) []journal.Piece {
	held, settled := f.gap, f.gap.To
	for _, p := range f.answers {
		from, filled := f.filledFrom(p)
		if !filled {
			return nil
		}
		// A device adds nothing below the newest that it has sent, unless that is dated ahead.
		own := from.Add(-time.Nanosecond)
		if !p.newest.IsZero() {
			own = earliest(p.newest, f.began)
		}
		held.From = latest(held.From, from)
		settled = earliest(settled, own)
	}
	if held.To.Before(f.began.Add(-tolerance)) { // nor does it add to a span that ended long ago
		settled = held.To
	}
	piece := journal.Piece{Span: journal.Span{From: held.From, To: settled}, Events: f.request.Events}
	if f.devices > 1 {
		piece.Devices = f.devices
	}
	pieces := []journal.Piece{piece}
	if !f.overtaken {
		piece.Span, piece.AsOf = journal.Span{From: latest(held.From, settled.Add(time.Nanosecond)), To: held.To}, f.began
		pieces = append(pieces, piece)
	}
	return slices.DeleteFunc(pieces, func(p journal.Piece) bool { return p.From.After(p.To) })
}

// filledFrom returns from when on a device has sent all that it has of the gap, or false if that cannot be told.
func (f *fetch) filledFrom(p *progress) (from time.Time, filled bool) {
	if p.last && (f.request.Count == nil || p.reports < *f.request.Count) {
		return f.gap.From, !p.broken
	}
	// One time alone does not show that the device sends newest first (10.9.3.9.2.1 NOTE 3).
	ordered := !p.disordered && !p.newest.IsZero() && (p.last || p.newest.After(p.oldest))
	return latest(f.gap.From, p.oldest.Add(time.Nanosecond)), ordered && !p.broken
}
