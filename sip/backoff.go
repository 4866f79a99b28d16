package sip

import (
	"context"
	"errors"
	"math/rand/v2"
	"strings"
	"time"
)

const (
	firstBackoff   = 250 * time.Millisecond
	longestBackoff = 8 * time.Second
	// longestRetryAfter keeps a peer's wrong value from silencing a client for hours.
	longestRetryAfter = 5 * time.Minute
)

// Backoff spaces out retries. The zero value is ready, and assigning it starts over.
type Backoff struct {
	step time.Duration
}

// Next returns how long to wait after a failure: the peer's Retry-After, or a doubling time of at most 8 s. It adds
// jitter, so that the clients of a restarted server do not all come back at once.
func (b *Backoff) Next(failure error) time.Duration {
	b.step = min(max(2*b.step, firstBackoff), longestBackoff)
	wait := b.step/2 + rand.N(b.step/2)
	if refusal, ok := errors.AsType[*Refusal](failure); ok {
		seconds, _, _ := strings.Cut(token(refusal.Header.Get("Retry-After")), " ")
		if asked, ok := parseSeconds(seconds); ok {
			wait += min(asked, longestRetryAfter)
		}
	}
	return wait
}

// Wait sleeps for Next, and returns false if the context ends first.
func (b *Backoff) Wait(ctx context.Context, failure error) bool { return sleep(ctx, b.Next(failure)) }

// afterLoss returns how long to wait before connecting again, when a connection that was answered on at the given time
// has closed. It grows while the peer closes each one at once.
func (b *Backoff) afterLoss(answered time.Time) time.Duration {
	if time.Since(answered) > time.Second {
		*b = Backoff{}
	}
	return b.Next(nil)
}

func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}
