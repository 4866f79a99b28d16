// Package history holds what the client and the server do alike in a location history transfer (TS 23.280 10.9.3.9).
package history

import (
	"context"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// Batch is the most reports that are worth reading for one message.
const Batch = 128

// maxReportBytes leaves room for the envelope within 48 KiB, which fits a datagram.
const maxReportBytes = 44 << 10

// Matches applies a request's times, both inclusive, and its events. The count is for the caller.
func Matches(request *xmlschema.HistoryRequest, measured time.Time, events []xmlschema.TriggerID) bool {
	asked := func(event xmlschema.TriggerID) bool { return slices.Contains(request.Events, event) }
	return !measured.Before(request.Start) && (request.End.IsZero() || !measured.After(request.End)) &&
		(len(request.Events) == 0 || slices.ContainsFunc(events, asked))
}

// Fit returns how many of the first reports go in one message: at least one, if there is one.
func Fit(reports []*xmlschema.Report) int {
	size := 0
	for i, report := range reports {
		text, _ := xmlschema.Marshal(report) // one that cannot be written fails with its message
		if size += len(text); size > maxReportBytes && i > 0 {
			return i
		}
	}
	return len(reports)
}

// Pace keeps the minimum time between the messages of a transfer.
type Pace struct {
	Interval time.Duration
	last     time.Time
}

// Wait returns when the next message may go, or false if the context ends first.
func (p *Pace) Wait(ctx context.Context) bool {
	if wait := time.Until(p.last.Add(p.Interval)); wait > 0 {
		select {
		case <-time.After(wait):
		case <-ctx.Done():
		}
	}
	p.last = time.Now()
	return ctx.Err() == nil
}
