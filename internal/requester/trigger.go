package requester

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"sync"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Trigger has some targets report now, on events, or both.
type Trigger struct {
	Targets   xmlschema.Targets
	Immediate bool
	// Configuration holds the events. It stays in force until the requester cancels the targets.
	Configuration *xmlschema.Configuration
	// OnReport is told each report that answers the trigger itself.
	OnReport func(*xmlschema.Report)
}

// Trigger sends a location reporting trigger (TS 23.280 10.9.2.4), and returns the status of each target.
func (r *Requester) Trigger(ctx context.Context, t Trigger) ([]xmlschema.Status, error) {
	if r.Standard {
		return r.standardTrigger(ctx, t)
	}
	e := r.exchanges.begin()
	defer r.exchanges.end(e)
	if _, err := r.send(ctx, &xmlschema.ReportingTrigger{
		Exchange:  xmlschema.Exchange{ID: e.id, Requester: r.self()},
		Immediate: t.Immediate, Targets: t.Targets, Configuration: r.inService(t.Configuration),
	}); err != nil {
		return nil, fmt.Errorf("trigger: %w", err)
	}
	return e.outcome(ctx, t.Targets, t.OnReport)
}

// Override replaces the targets' triggers (10.9.3.12), or with nil lifts that, and returns the status of each target.
func (r *Requester) Override(ctx context.Context, targets xmlschema.Targets, c *xmlschema.Configuration) ([]xmlschema.Status, error) {
	e := r.exchanges.begin()
	defer r.exchanges.end(e)
	if _, err := r.send(ctx, &xmlschema.TriggerOverride{
		Exchange: xmlschema.Exchange{ID: e.id, Requester: r.self()}, Targets: targets, Configuration: r.inService(c),
	}); err != nil {
		return nil, fmt.Errorf("override: %w", err)
	}
	return e.outcome(ctx, targets, nil)
}

func (r *Requester) inService(c *xmlschema.Configuration) *xmlschema.Configuration {
	if c == nil {
		return nil
	}
	own := *c
	own.Service = r.Service
	return &own
}

// outcome counts every target as timed out if none comes, since a report does not show that a trigger is set.
func (e *exchange) outcome(ctx context.Context, targets xmlschema.Targets, onReport func(*xmlschema.Report)) ([]xmlschema.Status, error) {
	var outcome *xmlschema.Outcome
	if !e.until(ctx, func(flow xmlschema.Document) (last bool) {
		if report, ok := flow.(*xmlschema.Report); ok && onReport != nil {
			onReport(report)
		}
		outcome, last = flow.(*xmlschema.Outcome)
		return last
	}) {
		return timedOut(ctx, mcsip.NamesIn(targets))
	}
	return outcome.Statuses, nil
}

// Triggered keeps the reports that answer no request, from now until the context or the loop ends or stop is called.
func (r *Requester) Triggered(ctx context.Context) (reports iter.Seq[*xmlschema.Report], stop func(), err error) {
	e := r.exchanges.beginAs("")
	if e == nil {
		return nil, nil, errors.New("the triggered reports already have a receiver")
	}
	end := sync.OnceFunc(func() { r.exchanges.end(e) })
	unhook := context.AfterFunc(ctx, end)
	stop = func() {
		unhook()
		end()
	}
	return func(yield func(*xmlschema.Report) bool) {
		defer stop()
		e.until(ctx, func(flow xmlschema.Document) bool {
			report, ok := flow.(*xmlschema.Report)
			return ok && !yield(report)
		})
	}, stop, nil
}
