package lmc

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const maxOutbox = 10_000

// outbox holds reports until the server has acknowledged them. One is in flight at a time, which keeps their order.
type outbox struct {
	mu         sync.Mutex
	reports    []*xmlschema.Report
	held       bool // the link is down
	lost       int
	overflowed bool
	changed    chan struct{} // closed and replaced on each change
}

func (o *outbox) update(change func()) {
	o.mu.Lock()
	defer o.mu.Unlock()
	change()
	close(o.changed)
	o.changed = make(chan struct{})
}

// await waits until a condition holds or the context ends.
func (o *outbox) await(ctx context.Context, holds func() bool) {
	for {
		o.mu.Lock()
		done, changed := holds(), o.changed
		o.mu.Unlock()
		if done {
			return
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return
		}
	}
}

// add makes room by dropping the oldest report, and an emergency report only when there is no other. It returns true
// for the first drop since the outbox was last empty.
func (o *outbox) add(report *xmlschema.Report) (overflowed bool) {
	o.update(func() {
		switch len(o.reports) {
		case 0:
			o.overflowed = false
		case maxOutbox:
			overflowed, o.overflowed = !o.overflowed, true
			i := max(slices.IndexFunc(o.reports, func(r *xmlschema.Report) bool { return !r.Emergency }), 0)
			o.reports, o.lost = slices.Delete(o.reports, i, i+1), o.lost+1
		}
		o.reports = append(o.reports, report)
	})
	return overflowed
}

func (o *outbox) hold(held bool) { o.update(func() { o.held = held }) }

// next lets emergencies and answers to requests pass a backlog. It returns nil when the context ends.
func (o *outbox) next(ctx context.Context) (report *xmlschema.Report) {
	o.await(ctx, func() bool {
		if len(o.reports) > 0 && !o.held && ctx.Err() == nil {
			urgent := slices.IndexFunc(o.reports, func(r *xmlschema.Report) bool { return r.Emergency || r.ID != "" })
			report = o.reports[max(urgent, 0)]
		}
		return report != nil
	})
	return report
}

func (o *outbox) remove(report *xmlschema.Report, delivered bool) {
	o.update(func() {
		if i := slices.Index(o.reports, report); i >= 0 {
			o.reports = slices.Delete(o.reports, i, i+1)
			if !delivered {
				o.lost++
			}
		}
	})
}

// drain waits, for no longer than the limit, until nothing more can be sent.
func (o *outbox) drain(ctx context.Context, limit time.Duration) {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	o.await(ctx, func() bool { return len(o.reports) == 0 || o.held })
}

// loss empties the outbox, and says how many reports never reached the server.
func (o *outbox) loss() (err error) {
	o.update(func() {
		if lost := o.lost + len(o.reports); lost > 0 {
			err = fmt.Errorf("reports that were not delivered: %d", lost)
		}
		o.reports, o.lost, o.held = nil, 0, false
	})
	return err
}

// deliver sends the outbox until the context ends, or until the server says that it will take nothing from this user.
func (r *reporter) deliver(ctx context.Context, onReport func(*xmlschema.Report)) error {
	log := r.client.config.Log
	var backoff sip.Backoff
	failing := false
	for report := r.outbox.next(ctx); report != nil; report = r.outbox.next(ctx) {
		r.mu.Lock()
		to := r.reportTo
		r.mu.Unlock()
		err := r.client.send(ctx, to, report)
		switch {
		case err == nil:
			if failing {
				log.Info().Msg("reports are getting through again")
			}
			backoff, failing = sip.Backoff{}, false
			if onReport != nil {
				onReport(report)
			}
			r.outbox.remove(report, true)
		case ctx.Err() != nil:
		case faultOfReport(err):
			log.Error().Err(err).Msg("a report is dropped")
			r.outbox.remove(report, false)
		case sip.Transient(err):
			if !failing {
				log.Warn().Err(err).Msg("reports are not getting through, and are kept until they do")
			}
			failing = true
			backoff.Wait(ctx, err)
		default:
			return fmt.Errorf("report: %w", err)
		}
	}
	return nil
}

// errUnwritable is a fault of the report itself, which no retry mends.
var errUnwritable = errors.New("the message cannot be written")

func (c *Client) send(ctx context.Context, to sip.Identity, report *xmlschema.Report) error {
	request, err := mcsip.Message(string(to), c.config.Service, xmlschema.LMCToLMS, report)
	if err != nil {
		return fmt.Errorf("%w: %w", errUnwritable, err)
	}
	_, err = c.endpoint.Send(ctx, c.server, request)
	return err
}

// faultOfReport reports whether the failure says nothing of the next report. A 481 is for an answer that came too late.
func faultOfReport(err error) bool {
	const messageTooLarge sip.Status = 513
	if refusal, ok := errors.AsType[*sip.Refusal](err); ok {
		return slices.Contains([]sip.Status{sip.StatusBadRequest, sip.StatusTooLarge, sip.StatusNoSuchDialog, messageTooLarge}, refusal.Status)
	}
	return errors.Is(err, errUnwritable) || errors.Is(err, sip.ErrTooLarge)
}
