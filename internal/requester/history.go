package requester

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/mcxloc/mcxloc/xmlschema"
)

const (
	// defaultSilence outlasts the server's wait for a device that does not answer.
	defaultSilence = time.Minute
	cancelPatience = 2 * time.Second
)

// HistoryQuery asks where a user has been. With no filter it asks for all.
type HistoryQuery struct {
	// User is narrowed to one device by a label.
	User xmlschema.TargetUser
	// Count asks for the newest so many matches.
	Count int
	// Start and End bound the time of measurement. Both are inclusive.
	Start, End time.Time
	// Events asks for the fixes that one of these criteria made.
	Events []xmlschema.TriggerID
	// Interval is the minimum time between messages.
	Interval time.Duration
	// Timeout is the longest silence, on top of Interval. Default: 1 minute.
	Timeout time.Duration
	// OnReports is told each message's reports, newest first. The server sends no more until it returns.
	OnReports func([]*xmlschema.Report)
}

// History sends a location information history request (TS 23.280 10.9.2.13). The result is not complete if the server
// could not ask a device. A transfer that is given up, as when the context ends, is cancelled.
func (r *Requester) History(ctx context.Context, query HistoryQuery) (complete bool, err error) {
	e := r.exchanges.begin()
	defer r.exchanges.end(e)
	request := &xmlschema.HistoryRequest{
		Exchange: xmlschema.Exchange{ID: e.id, Requester: r.self()}, Targets: xmlschema.Targets{Users: []xmlschema.TargetUser{query.User}},
		Start: query.Start, End: query.End, Events: query.Events, Interval: query.Interval,
	}
	if query.Count != 0 {
		request.Count = &query.Count
	}
	timeout := cmp.Or(query.Timeout, defaultSilence)
	asking, stop := silentFor(ctx, timeout)
	defer stop()
	if _, err = r.send(asking, request); err == nil {
		complete, err = e.receiveHistory(ctx, timeout+query.Interval, query.OnReports)
	} else if asking.Err() == nil {
		return false, fmt.Errorf("history: %w", err)
	}
	if err != nil {
		r.cancelHistory(ctx, e, request)
		return false, fmt.Errorf("history: %w", err)
	}
	return complete, nil
}

func silentFor(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	return context.WithTimeoutCause(ctx, limit, fmt.Errorf("the server has been silent for %s", limit))
}

func (e *exchange) receiveHistory(ctx context.Context, silence time.Duration, onReports func([]*xmlschema.Report)) (bool, error) {
	for due := 1; ; due++ {
		var message *xmlschema.HistoryReport
		waiting, stop := silentFor(ctx, silence)
		came := ctx.Err() == nil && e.until(waiting, func(flow xmlschema.Document) bool {
			m, ok := flow.(*xmlschema.HistoryReport)
			if !ok || m.Sequence < due { // a repeat, whose answer was lost
				return false
			}
			if message = m; m.Sequence == due && len(m.Reports) > 0 && onReports != nil {
				onReports(named(m))
			}
			return true
		})
		cause := context.Cause(waiting)
		stop()
		switch {
		case !came:
			return false, cause
		case message.Sequence != due:
			return false, fmt.Errorf("message %d came where %d was due", message.Sequence, due)
		case message.Last:
			return !message.Incomplete, nil
		}
	}
}

// named returns the reports, each with the message's user and label where it has none of its own.
func named(m *xmlschema.HistoryReport) []*xmlschema.Report {
	for _, report := range m.Reports {
		report.User = cmp.Or(report.User, m.Reporter.Users[0].ID)
		report.Reporter.Label = cmp.Or(report.Reporter.Label, m.Reporter.Label)
	}
	return m.Reports
}

// cancelHistory takes what is still on its way, until the response (10.9.3.9.4.3).
func (r *Requester) cancelHistory(ctx context.Context, e *exchange, request *xmlschema.HistoryRequest) {
	ctx, stop := silentFor(context.WithoutCancel(ctx), cancelPatience)
	defer stop()
	_, err := r.send(ctx, &xmlschema.HistoryCancel{Exchange: request.Exchange, Targets: request.Targets})
	if err != nil || !e.until(ctx, func(flow xmlschema.Document) bool {
		_, ok := flow.(*xmlschema.HistoryCancelResponse)
		return ok
	}) {
		r.Log.Warn().Err(cmp.Or(err, errNoResponse)).Msg("the cancel of a history transfer is not confirmed")
	}
}

var errNoResponse = errors.New("no response came")
