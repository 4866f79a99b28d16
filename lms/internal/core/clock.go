package core

import (
	"context"
	"time"
)

// Clock is the server's one source of time, so that tests can move it.
type Clock interface {
	Now() time.Time
	After(d time.Duration) <-chan time.Time
	AfterFunc(d time.Duration, f func()) Timer
	WithTimeout(ctx context.Context, d time.Duration) (context.Context, context.CancelFunc)
}

// Timer is a call that a Clock will make. Its methods are those of [time.Timer].
type Timer interface {
	Stop() bool
	Reset(d time.Duration) bool
}

// SystemClock is the Clock of package time.
type SystemClock struct{}

// Now is [time.Now].
func (SystemClock) Now() time.Time { return time.Now() }

// After is [time.After].
func (SystemClock) After(d time.Duration) <-chan time.Time { return time.After(d) }

// AfterFunc is [time.AfterFunc].
func (SystemClock) AfterFunc(d time.Duration, f func()) Timer { return time.AfterFunc(d, f) }

// WithTimeout is [context.WithTimeout].
func (SystemClock) WithTimeout(ctx context.Context, d time.Duration) (context.Context, context.CancelFunc) {
	return context.WithTimeout(ctx, d)
}

// Since is [time.Since] by the server's clock.
func (s *Runtime) Since(t time.Time) time.Duration { return s.Now().Sub(t) }

// Until is [time.Until] by the server's clock.
func (s *Runtime) Until(t time.Time) time.Duration { return t.Sub(s.Now()) }

// Sleep waits, without the lock, and reports false if the context has ended first.
func (s *Runtime) Sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-s.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}
