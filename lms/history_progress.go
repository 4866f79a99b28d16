package lms

import (
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// expects reports whether a message is news from the device that this fetch follows.
func (f *fetch) expects(origin string, sequence int) bool {
	if f.origin == "" {
		f.origin = origin
	}
	return (origin == f.origin || f.key.device != allDevices) && sequence > f.messages
}

// advance takes in a message, and returns what the server then knows that it holds of the device's history.
func (f *fetch) advance(history *xmlschema.HistoryReport, tolerance time.Duration) *journal.Fetched {
	f.messages++
	f.reports += len(history.Reports)
	f.broken = f.broken || history.Sequence != f.messages || history.Incomplete
	for _, report := range history.Reports {
		measured := report.Location.Time
		if measured.IsZero() {
			continue
		}
		if f.newest.IsZero() {
			f.oldest, f.newest = measured, measured
		}
		f.disordered = f.disordered || measured.After(f.oldest)
		f.oldest, f.newest = earliest(f.oldest, measured), latest(f.newest, measured)
	}
	fetched := &journal.Fetched{
		User: f.key.user, Device: f.key.device, Pieces: f.held(history.Last, tolerance), Retract: f.credited && f.disordered,
	}
	f.credited = f.credited && !fetched.Retract || len(fetched.Pieces) > 0
	return fetched
}

// held returns the pieces of the gap that the messages so far fill.
func (f *fetch) held(last bool, tolerance time.Duration) []journal.Piece {
	exhausted := last && (f.request.Count == nil || f.reports < *f.request.Count)
	// One time alone does not show that the device sends newest first (10.9.3.9.2.1 NOTE 3).
	ordered := !f.disordered && !f.newest.IsZero() && (last || f.newest.After(f.oldest))
	if f.broken || !exhausted && !ordered {
		return nil
	}
	held := f.gap
	if !exhausted {
		held.From = latest(held.From, f.oldest.Add(time.Nanosecond))
	}
	// The device adds nothing below the newest that it has sent, unless that is dated ahead, nor to a span that ended
	// long ago.
	settled := held.From.Add(-time.Nanosecond)
	if !f.newest.IsZero() {
		settled = earliest(f.newest, f.began)
	}
	if held.To.Before(f.began.Add(-tolerance)) {
		settled = held.To
	}
	pieces := []journal.Piece{{Span: journal.Span{From: held.From, To: earliest(held.To, settled)}, Events: f.request.Events}}
	if !f.overtaken {
		recent := journal.Span{From: latest(held.From, settled.Add(time.Nanosecond)), To: held.To}
		pieces = append(pieces, journal.Piece{Span: recent, Events: f.request.Events, AsOf: f.began})
	}
	return slices.DeleteFunc(pieces, func(p journal.Piece) bool { return p.From.After(p.To) })
}
