package exchange

import (
	"context"
	"errors"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/sip"
)

const (
	// briefAttempts is for a MESSAGE that someone waits for, and for a refusal that time may not mend.
	briefAttempts = 5
	// briefWaitLimit is the longest Retry-After that such a MESSAGE waits for.
	briefWaitLimit = 10 * time.Second
	// reportPatience is how long a requester's triggered reports are kept through failures, as a subscriber's are.
	reportPatience = 5 * time.Minute
)

// IsPassing reports whether a MESSAGE that was refused may be taken in a moment. A 403 with no Warning is a proxy's,
// since an MC party gives a cause. After a 408 or a 480 the receiver is away, and will register when it is back.
func IsPassing(err error) bool {
	refusal, answered := errors.AsType[*sip.Refusal](err)
	switch {
	case !answered, refusal.Status == sip.StatusRequestTimeout, refusal.Status == sip.StatusUnavailable:
		return false
	case refusal.Status == sip.StatusForbidden:
		return refusal.Cause == ""
	}
	return sip.Transient(err) || sip.TooLarge(err)
}

// Retries spaces out the attempts at one MESSAGE. The zero value is ready.
type Retries struct {
	backoff  sip.Backoff
	attempts int
}

// Again waits after a passing refusal, and reports whether to make another attempt.
func (r *Retries) Again(ctx context.Context, rt *core.Runtime, err error) bool {
	r.attempts++
	wait := r.backoff.Next(err)
	return IsPassing(err) && r.attempts < briefAttempts && wait <= briefWaitLimit && rt.Sleep(ctx, wait)
}

// ReportRetries is retries for a queue of triggered reports, which also outlasts an outage of the way to the requester.
type ReportRetries struct {
	Retries
	failingSince time.Time
}

// Again waits after a failure, and reports whether to make another attempt.
func (r *ReportRetries) Again(ctx context.Context, rt *core.Runtime, err error) bool {
	if err == nil {
		*r = ReportRetries{}
		return false
	}
	if r.failingSince.IsZero() {
		r.failingSince = rt.Now()
	}
	var again bool
	switch {
	case rt.Since(r.failingSince) > reportPatience:
	case sip.Transient(err):
		again = rt.Sleep(ctx, r.backoff.Next(err))
	default:
		again = r.Retries.Again(ctx, rt, err)
	}
	if !again {
		r.Retries = Retries{}
	}
	return again
}
