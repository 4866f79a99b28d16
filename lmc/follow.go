package lmc

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// follow feeds the triggers until the source has ended and no report waits for the minimum interval.
func (r *reporter) follow(ctx context.Context, source track.Source, onConfiguration func(*xmlschema.Configuration)) error {
	ctx, stop := context.WithCancel(ctx)
	points, ended := make(chan track.Point), make(chan error, 1)
	var feeding sync.WaitGroup
	feeding.Go(func() { ended <- feed(ctx, source, points) })
	defer feeding.Wait()
	defer stop()

	for over := false; ; {
		due, pending := r.fire()
		r.client.store.Throttle()
		if configuration, changed := r.takeNews(); changed && onConfiguration != nil {
			onConfiguration(configuration)
		}
		if over && !pending {
			return nil
		}
		select {
		case point := <-points:
			r.observe(point)
		case err := <-ended:
			if !errors.Is(err, io.EOF) && ctx.Err() == nil {
				return fmt.Errorf("position source: %w", err)
			}
			over = true
		case <-due:
		case <-r.wake:
		case <-ctx.Done():
			return nil
		}
	}
}

func feed(ctx context.Context, source track.Source, points chan<- track.Point) error {
	for {
		point, err := source.Next(ctx)
		if err != nil {
			return err
		}
		select {
		case points <- point:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (r *reporter) signal(event xmlschema.TriggerKind) {
	r.mu.Lock()
	defer r.mu.Unlock()
	now := r.clock.now()
	r.live.Signal(now, event)
	r.standby.Signal(now, event)
	nudge(r.wake)
}

func (r *reporter) observe(point track.Point) {
	if point.Time.IsZero() { // a report must be dated, and a source yields its points as they happen
		point.Time = time.Now()
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	now := r.clock.now()
	r.live.Observe(now, point)
	r.standby.Observe(now, point)
	r.placed = true
	r.setLinks(point.Link, r.toldLink)
}

// fire sends or stores what is due. It says when the next may be, and whether one waits for the minimum interval.
func (r *reporter) fire() (due <-chan time.Time, pending bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	now := r.clock.now()
	for firing, ok := r.live.Poll(now); ok; firing, ok = r.live.Poll(now) {
		r.firedLive(r.client.reportOf(firing))
	}
	for firing, ok := r.standby.Poll(now); ok; firing, ok = r.standby.Poll(now) {
		r.firedStandby(firing)
	}
	r.resume()
	next, ok := r.live.Next()
	if other, too := r.standby.Next(); too && (!ok || other.Before(next)) {
		next, ok = other, true
	}
	if ok {
		due = time.After(r.clock.until(next))
	}
	return due, r.live.Pending()
}

func (r *reporter) endSource() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.over = true
	r.resume()
}
