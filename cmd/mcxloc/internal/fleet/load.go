package fleet

import (
	"context"
	"math"
	"sync"
	"time"
)

// lateAfter is how long the fleet may take to start a report that is due and has a place, before it blames itself.
const lateAfter = 20 * time.Millisecond

// turn is one report of the schedule.
type turn struct {
	client int
	due    time.Time
	ready  time.Time // when it was due and had a place in flight; zero if it had to wait for its own
}

// load is an open loop: the schedule alone says when a report is due, whatever has become of the earlier ones.
type load struct {
	Config
	send  func(client int) error
	tally *tally

	turns   chan turn
	senders int
	sending sync.WaitGroup
	freed   time.Time // when the last wait for a place ended
}

// Load sends reports until the duration or the context ends, and waits for their answers. Call it once, after Join.
func (f *Fleet) Load(ctx context.Context) Summary {
	began := time.Now()
	stop := f.showing(func() string { return f.tally.progress(time.Since(began), f.config.Duration) })
	defer stop()
	// A report in flight outlasts an interruption, or it would count as lost.
	send := func(client int) error { return f.report(context.Background(), &f.clients[client], nil) }
	elapsed := (&load{Config: f.config, send: send, tally: &f.tally}).run(ctx)
	f.stopAnswering()
	return f.tally.summarise(f.config, elapsed)
}

// run returns the time from the first report being due to the end of the schedule, or to the last outcome if later.
func (l *load) run(ctx context.Context) time.Duration {
	if ctx.Err() != nil {
		return 0
	}
	l.turns = make(chan turn)
	began := time.Now()
	end := began.Add(l.Duration)
	for n := 0; ; n++ {
		offset := math.Round(float64(n) * float64(time.Second) / l.Rate)
		due := began.Add(time.Duration(min(offset, float64(l.Duration))))
		// What was due before an interruption still counts.
		if sleepUntil(ctx, due); ctx.Err() != nil && time.Now().Before(end) {
			end = time.Now()
		}
		if !due.Before(end) {
			break
		}
		l.offer(ctx, turn{client: n % l.Clients, due: due})
	}
	close(l.turns)
	l.sending.Wait()
	return time.Since(began)
}

// offer hands a report to a sender. If all are busy it waits for one, until the report is a timeout overdue.
func (l *load) offer(ctx context.Context, t turn) {
	if t.ready = t.due; l.freed.After(t.due) {
		t.ready = l.freed
	}
	if time.Since(t.due) >= l.Timeout {
		l.tally.skip(t)
		return
	}
	select {
	case l.turns <- t:
		return
	default:
	}
	if l.senders < l.InFlight { // senders are kept, because growing a new stack would cost as much as the report
		l.senders++
		l.sending.Go(func() {
			for next, more := t, true; more; next, more = <-l.turns {
				l.take(next)
			}
		})
		return
	}
	t.ready = time.Time{} // it has no place yet, so the wait is not the fleet's fault
	select {
	case l.turns <- t:
	case <-time.After(time.Until(t.due.Add(l.Timeout))):
		l.tally.skip(t)
	case <-ctx.Done():
		l.tally.skip(t)
	}
	l.freed = time.Now()
}

func (l *load) take(t turn) {
	l.tally.start(t)
	l.tally.finish(t, l.send(t.client))
}
