package lms

import (
	"context"
	"errors"
	"time"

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

// isPassing reports whether a MESSAGE that was refused may be taken in a moment. A 403 with no Warning is a proxy's,
// since an MC party gives a cause. After a 408 or a 480 the receiver is away, and will register when it is back.
func isPassing(err error) bool {
	refusal, answered := errors.AsType[*sip.Refusal](err)
	switch {
	case !answered, refusal.Status == sip.StatusRequestTimeout, refusal.Status == sip.StatusUnavailable:
		return false
	case refusal.Status == sip.StatusForbidden:
		return refusal.Cause == ""
	}
	return sip.Transient(err) || sip.TooLarge(err)
}

// retries spaces out the attempts at one MESSAGE. The zero value is ready.
type retries struct {
	backoff  sip.Backoff
	attempts int
}

// again waits after a passing refusal, and reports whether to make another attempt.
func (r *retries) again(ctx context.Context, err error) bool {
	r.attempts++
	wait := r.backoff.Next(err)
	if !isPassing(err) || r.attempts >= briefAttempts || wait > briefWaitLimit {
		return false
	}
	select {
	case <-time.After(wait):
		return true
	case <-ctx.Done():
		return false
	}
}

// reportRetries is retries for a queue of triggered reports, which also outlasts an outage of the way to the requester.
type reportRetries struct {
	retries
	failingSince time.Time
}

func (r *reportRetries) again(ctx context.Context, err error) bool {
	if err == nil {
		*r = reportRetries{}
		return false
	}
	if r.failingSince.IsZero() {
		r.failingSince = time.Now()
	}
	var again bool
	switch {
	case time.Since(r.failingSince) > reportPatience:
	case sip.Transient(err):
		again = r.backoff.Wait(ctx, err)
	default:
		again = r.retries.again(ctx, err)
	}
	if !again {
		r.retries = retries{}
	}
	return again
}
