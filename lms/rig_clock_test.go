package lms

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/core"
)

// skippingClock runs with the system's, as the SIP timers do, and can be put forward.
type skippingClock struct {
	mu     sync.Mutex
	ahead  time.Duration
	timers map[*skippingTimer]time.Time // with the time at which each is due
}

type skippingTimer struct {
	clock  *skippingClock
	call   func()
	system *time.Timer // nil for one that only a skip fires
}

// clock returns the clock of the rig's servers, which a restart keeps.
func (r *rig) clock() *skippingClock {
	if r.skips == nil {
		r.skips = &skippingClock{timers: map[*skippingTimer]time.Time{}}
	}
	return r.skips
}

// skip puts the clock forward, and returns when the timers that were due meanwhile have fired.
func (r *rig) skip(d time.Duration) {
	c := r.clock()
	var due []*skippingTimer
	c.mu.Lock()
	c.ahead += d
	now := time.Now().Add(c.ahead)
	for t, at := range c.timers {
		if !at.After(now) {
			due = append(due, t)
		} else if t.system != nil {
			t.system.Reset(at.Sub(now))
		}
	}
	slices.SortFunc(due, func(a, b *skippingTimer) int { return c.timers[a].Compare(c.timers[b]) })
	c.mu.Unlock()
	for _, t := range due {
		t.fire()
	}
}

func (c *skippingClock) Now() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	return time.Now().Add(c.ahead)
}

func (c *skippingClock) After(d time.Duration) <-chan time.Time {
	fired := make(chan time.Time, 1)
	c.AfterFunc(d, func() { fired <- c.Now() })
	return fired
}

func (c *skippingClock) AfterFunc(d time.Duration, call func()) core.Timer {
	t := &skippingTimer{clock: c, call: call}
	t.system = time.AfterFunc(time.Hour, t.fire)
	t.Reset(d)
	return t
}

func (c *skippingClock) WithTimeout(ctx context.Context, d time.Duration) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithTimeout(ctx, d)
	t := &skippingTimer{clock: c, call: cancel}
	t.Reset(d)
	return ctx, func() {
		t.Stop()
		cancel()
	}
}

func (t *skippingTimer) fire() {
	if t.Stop() {
		t.call()
	}
}

func (t *skippingTimer) Stop() bool {
	t.clock.mu.Lock()
	defer t.clock.mu.Unlock()
	_, pending := t.clock.timers[t]
	delete(t.clock.timers, t)
	if t.system != nil {
		t.system.Stop()
	}
	return pending
}

func (t *skippingTimer) Reset(d time.Duration) bool {
	t.clock.mu.Lock()
	defer t.clock.mu.Unlock()
	_, pending := t.clock.timers[t]
	t.clock.timers[t] = time.Now().Add(t.clock.ahead + d)
	if t.system != nil {
		t.system.Reset(d)
	}
	return pending
}
