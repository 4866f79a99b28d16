package sip

import (
	"testing"
	"testing/synctest"
	"time"
)

func within(t *testing.T, got, least, most time.Duration) {
	t.Helper()
	if got < least || got > most {
		t.Errorf("got %s, want from %s to %s", got, least, most)
	}
}

func TestBackoffDoublesToItsLimit(t *testing.T) {
	var b Backoff
	for _, step := range []time.Duration{250, 500, 1000, 2000, 4000, 8000, 8000} {
		within(t, b.Next(nil), step*time.Millisecond/2, step*time.Millisecond)
	}
}

func TestBackoffHeedsRetryAfter(t *testing.T) {
	for value, want := range map[string]time.Duration{
		"30": 30 * time.Second, "7 (busy);duration=60": 7 * time.Second, "86400": 5 * time.Minute, "soon": 0,
	} {
		got := new(Backoff).Next(Refuse(StatusServiceUnavailable, "", Field{"Retry-After", value}))
		within(t, got, want, want+firstBackoff)
	}
}

func TestBackoffGrowsWhileConnectionsCloseAtOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var b Backoff
		for range 5 {
			b.afterLoss(time.Now())
		}
		within(t, b.afterLoss(time.Now()), longestBackoff/2, longestBackoff)
		within(t, b.afterLoss(time.Now().Add(-time.Minute)), firstBackoff/2, firstBackoff)
	})
}
