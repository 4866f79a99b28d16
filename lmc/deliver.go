package lmc

import (
	"context"
	"fmt"

	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// deliver sends the outbox until the context ends, or until the server says that it will take nothing from this user.
func (r *reporter) deliver(ctx context.Context, onReport func(*xmlschema.Report)) error {
	if err := r.awaitRegistration(ctx); err != nil {
		return err
	}
	var backoff sip.Backoff
	var answers reportAnswers
	for {
		e, probing := r.next(ctx, &backoff)
		if e == nil {
			r.mu.Lock()
			defer r.mu.Unlock()
			return r.refusal
		}
		if e.written != nil {
			<-e.written
		}
		err := r.client.send(ctx, e.report)
		if err == nil && onReport != nil {
			onReport(e.report)
		}
		result := answers.judge(e, err)
		r.settle(e, probing, result, err, ctx.Err() != nil)
		switch {
		case result == delivered:
			backoff = sip.Backoff{}
		case ctx.Err() != nil:
		case result == reportRefused:
			r.client.config.Log.Error().Err(err).Msg("a report is dropped")
		case result == userRefused:
			return fmt.Errorf("report: %w", err)
		}
	}
}

// awaitRegistration counts the client as not reporting while it cannot register. A core refuses reports until it has.
func (r *reporter) awaitRegistration(ctx context.Context) error {
	for registered := false; !registered && ctx.Err() == nil; {
		attempt, cancel := context.WithTimeout(ctx, requester.StartPatience)
		err := r.client.tryLogOn(attempt)
		cancel()
		if registered = err == nil; !registered && !sip.Transient(err) && ctx.Err() == nil {
			return err
		}
		r.mu.Lock()
		if r.registered = registered; !registered && ctx.Err() == nil {
			r.notice(err)
		}
		r.notify()
		r.mu.Unlock()
	}
	return nil
}

// next returns the entry to send, which after a failure is a probe. It returns nil when the run is to end.
func (r *reporter) next(ctx context.Context, backoff *sip.Backoff) (e *entry, probing bool) {
	for {
		var failure error
		var refused bool
		if !r.await(ctx, func() bool {
			if refused = r.refusal != nil; refused || r.link() != track.LinkUp {
				return refused
			}
			if failure = r.failure; failure == nil && len(r.outbox) > 0 {
				e = r.take()
			}
			return e != nil || failure != nil
		}) || refused || e != nil {
			return e, false
		}
		if e = r.probe(ctx, backoff.Next(failure)); e != nil {
			return e, true
		}
	}
}

// settle takes the outcome of a send.
func (r *reporter) settle(e *entry, probing bool, result sendResult, err error, stopped bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	e.inFlight = false
	switch {
	case result == delivered, result == reportRefused:
		r.remove(e, result == delivered)
		if probing {
			r.probed(!r.missed)
		}
	case result == outage && !stopped:
		r.notice(err)
	}
}

// refuse ends the run, since the server will take nothing more from this user.
func (r *reporter) refuse(refusal error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.refusal = refusal
	r.notify()
	r.prompt()
}

func (r *reporter) notice(failure error) {
	if r.failure == nil {
		r.client.config.Log.Warn().Err(failure).Msg("reports are not getting through")
		forget(r.retry) // from before the failure
	}
	r.failure = failure
	r.cutOff()
}
