package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/internal/view"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/xmlschema"
)

type historyFlags struct {
	Count    *int                  `placeholder:"N" help:"Only the newest so many matches."`
	Start    moment                `placeholder:"TIME" help:"Measured then or later: 2026-03-14T08:30:00Z, or 10m for that long ago. Without a zone it is UTC."`
	End      moment                `placeholder:"TIME" help:"Measured then or earlier."`
	Event    []xmlschema.TriggerID `placeholder:"ID" sep:"none" help:"Only the fixes of the trigger with this ID. It can be repeated."`
	Interval time.Duration         `placeholder:"DURATION" help:"The minimum time between the messages of the transfer."`
	Status   bool                  `help:"Print what the targets' devices have stored, instead of the fixes."`
	Format   view.Format           `enum:"table,json,csv,gpx,geojson" default:"table" placeholder:"FORMAT" help:"table, json or csv, newest first; gpx or geojson, oldest first (default ${default})."`
	Timeout  time.Duration         `default:"1m" placeholder:"DURATION" help:"How long the server may be silent (default ${default})."`
}

func (f *historyFlags) Validate() error {
	filtered := f.Count != nil || !f.Start.IsZero() || !f.End.IsZero() || len(f.Event) > 0 || f.Interval != 0
	switch {
	case f.Count != nil && (*f.Count < 1 || *f.Count > math.MaxInt32):
		return fmt.Errorf("--count must be from 1 to %d", math.MaxInt32)
	case !f.End.IsZero() && f.Start.After(f.End.Time):
		return errors.New("--start is after --end")
	case slices.Contains(f.Event, ""):
		return errors.New("--event is empty")
	case f.Interval < 0 || f.Interval%time.Second != 0:
		return errors.New("--interval must be whole seconds, such as 10s")
	case f.Status && filtered:
		return errors.New("--status cannot go with --count, --start, --end, --event or --interval")
	case f.Status && f.Format != view.Table && f.Format != view.JSON:
		return errors.New("--status prints a table or JSON")
	}
	return timeoutFlag{f.Timeout}.Validate()
}

func (f *historyFlags) history(in *invocation, from asker, r request) error {
	format := f.Format
	if r.printer.JSON {
		if format != view.Table && format != view.JSON {
			return usageError{fmt.Errorf("--json cannot go with --format %s", format)}
		}
		format = view.JSON
	}
	if f.Status {
		r.printer.JSON = format == view.JSON
		return f.status(in.ctx, from, r)
	}
	query, err := f.query(r.targets)
	if err != nil {
		return err
	}
	return printHistory(in, from, query, view.NewHistory(in.stdout, format, query.User.ID))
}

func (f *historyFlags) status(ctx context.Context, from asker, r request) error {
	ctx, cancel := stoppingAfter(ctx, f.Timeout)
	defer cancel()
	silent, err := from.HistoryStatus(ctx, r.targets, r.printer.HistoryStatus)
	if err != nil {
		return err
	}
	return r.printStatuses(silent, r.printer.Silent, "no status")
}

func (f *historyFlags) query(targets xmlschema.Targets) (q lmc.HistoryQuery, err error) {
	if len(targets.Users) != 1 || targets.Len() != 1 {
		return q, usageError{errors.New("a history is of one user; only --status takes more, or a group or alias")}
	}
	q = lmc.HistoryQuery{User: targets.Users[0], Start: f.Start.Time, End: f.End.Time, Events: f.Event, Interval: f.Interval, Timeout: f.Timeout}
	if f.Count != nil {
		q.Count = *f.Count
	}
	if _, err := xmlschema.Marshal(&xmlschema.HistoryRequest{
		Exchange: xmlschema.Exchange{ID: "check"}, Targets: targets, Start: q.Start, End: q.End, Events: q.Events, Interval: q.Interval,
	}); err != nil {
		return q, usageError{fmt.Errorf("--event, --start, --end or --interval: %w", err)}
	}
	return q, nil
}

func printHistory(in *invocation, from asker, query lmc.HistoryQuery, out *view.History) error {
	ctx, stop := context.WithCancelCause(in.ctx)
	defer stop(nil)
	progress := progress{to: in.terminal}
	query.OnReports = func(reports []*xmlschema.Report) {
		progress.clear()
		if err := out.Add(reports); err != nil {
			stop(err)
		}
		progress.add(reports)
	}
	progress.show()
	complete, err := from.History(ctx, query)
	progress.clear()
	if err != nil && progress.fixes == 0 && in.ctx.Err() == nil {
		return err // an empty document would say that there is no history
	}
	if err := out.Close(); err != nil {
		return err
	}
	switch {
	case err != nil && in.ctx.Err() != nil:
		err = errors.New("it was cancelled")
	case err == nil && complete && progress.fixes == 0:
		in.log.Info().Msg("no fix matches; check the user, --device and the filters")
		return nil
	case err == nil && complete:
		in.log.Debug().Int("fixes", progress.fixes).Msg("the history is complete")
		return nil
	}
	return fmt.Errorf("the history is incomplete, with %d fixes: %w", progress.fixes, cmp.Or(err, errNotAsked))
}

var errNotAsked = errors.New("a device or its partner system could not be asked, or refused; --status says which")
