package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/mcxloc/mcxloc/internal/view"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// asker is a client or an MC service server, as a user of the LMS.
type asker interface {
	Locate(context.Context, lmc.Query) ([]xmlschema.Status, error)
	Watch(context.Context, lmc.Watch) error
	History(context.Context, lmc.HistoryQuery) (complete bool, err error)
	HistoryStatus(context.Context, xmlschema.Targets, func(*xmlschema.HistoryStatus)) ([]xmlschema.Status, error)
}

// request is the targets that a command line names, and where the answers go.
type request struct {
	domain  string
	targets xmlschema.Targets
	printer *view.Printer
}

func (r request) printReport(report *xmlschema.Report) {
	r.printer.Location(view.LocationOf(report, ""))
}

// printStatuses returns an error unless all are "ok".
func (r request) printStatuses(statuses []xmlschema.Status, show func(xmlschema.Status), failure string) error {
	failed := 0
	for _, status := range statuses {
		show(status)
		if status.Result != xmlschema.ResultOK {
			failed++
		}
	}
	switch {
	case failed == 0:
		return r.printer.Err()
	case r.targets.Len() > len(r.targets.Users):
		return fmt.Errorf("%s for %d of the targets and their members", failure, failed)
	}
	return fmt.Errorf("%s for %d of %d targets", failure, failed, r.targets.Len())
}

func (r request) printCancelled(statuses []xmlschema.Status, err error) error {
	if err != nil {
		return err
	}
	return r.printStatuses(statuses, r.printer.Status, "nothing was cancelled")
}

type timeoutFlag struct {
	Timeout time.Duration `default:"15s" placeholder:"DURATION" help:"How long to wait for the answers (default ${default})."`
}

func (f timeoutFlag) Validate() error {
	if f.Timeout <= 0 {
		return errors.New("--timeout must be above 0, such as 15s")
	}
	return nil
}

func (f timeoutFlag) limit(ctx context.Context) (context.Context, context.CancelFunc) {
	return stoppingAfter(ctx, f.Timeout)
}

// stoppingAfter takes 0 as no limit.
func stoppingAfter(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	if limit == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeoutCause(ctx, limit, fmt.Errorf("gave up after %s", limit))
}

type locateFlags struct {
	timeoutFlag
	Refresh bool                `help:"Have the devices asked, instead of taking what the server holds."`
	Inside  xmlschema.TriggerID `xor:"area" placeholder:"ID" help:"Only those inside the area of their trigger with this ID."`
	Outside xmlschema.TriggerID `xor:"area" placeholder:"ID" help:"Only those outside it."`
}

func (f *locateFlags) locate(ctx context.Context, from asker, r request) error {
	query := lmc.Query{Targets: r.targets, Refresh: f.Refresh, OnReport: r.printReport}
	if area := cmp.Or(f.Inside, f.Outside); area != "" {
		query.Filter = &xmlschema.AreaFilter{Area: area, Inside: f.Inside != ""}
		if _, err := xmlschema.Marshal(&xmlschema.Request{ID: "check", Filter: query.Filter}); err != nil {
			return usageError{fmt.Errorf("--inside or --outside: %w", err)}
		}
	}
	ctx, cancel := f.limit(ctx)
	defer cancel()
	silent, err := from.Locate(ctx, query)
	if err != nil {
		return err
	}
	return r.printStatuses(silent, r.printer.Silent, "no location")
}

type watchFlags struct {
	Interval time.Duration `placeholder:"DURATION" help:"Get the latest locations this often (default each report at once)."`
	Count    int           `placeholder:"N" help:"Stop after this many locations."`
	For      time.Duration `placeholder:"DURATION" help:"Stop after this long."`
}

func (f *watchFlags) Validate() error {
	if f.Interval < 0 || f.Interval%time.Second != 0 {
		return errors.New("--interval must be whole seconds, such as 10s")
	}
	if f.Count < 0 || f.For < 0 {
		return errors.New("--count and --for cannot be negative")
	}
	return nil
}

func (f *watchFlags) watch(ctx context.Context, from asker, r request) error {
	ctx, stop := stoppingAfter(ctx, f.For)
	defer stop()
	printed := 0
	err := from.Watch(ctx, lmc.Watch{
		Targets: r.targets, Interval: f.Interval, OnFailure: r.printer.Interrupted,
		OnNotification: func(n *xmlschema.Notification) {
			if f.Count > 0 {
				n.Reports = n.Reports[:min(len(n.Reports), f.Count-printed)]
			}
			r.printer.Notification(n)
			printed += len(n.Reports)
			if f.Count > 0 && printed == f.Count || r.printer.Err() != nil {
				stop()
			}
		},
	})
	return cmp.Or(err, r.printer.Err())
}
