package fleet

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/sip"
)

// tally counts what becomes of each report.
type tally struct {
	mu      sync.Mutex
	summary Summary
	latency histogram
}

func (t *tally) count(counter *int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	*counter++
}

// blame notes why a report is behind its time, if it is: for want of a place, or of the fleet's own speed.
func (t *tally) blame(report turn) {
	if !report.ready.Equal(report.due) {
		t.summary.Held++
	}
	if !report.ready.IsZero() && time.Since(report.ready) > lateAfter {
		t.summary.Late++
	}
}

func (t *tally) start(report turn) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.summary.Sent++
	t.blame(report)
}

// skip counts the wait as latency, since leaving out the worst reports would flatter the server.
func (t *tally) skip(report turn) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.summary.NotSent++
	t.blame(report)
	t.latency.add(time.Since(report.due))
}

// finish gives a refusal or a failure no latency, since a quick one would flatter the server too.
func (t *tally) finish(report turn, err error) {
	latency := time.Since(report.due)
	t.mu.Lock()
	defer t.mu.Unlock()
	s := &t.summary
	switch refusal, refused := errors.AsType[*sip.Refusal](err); {
	case err == nil:
		s.Acknowledged++
		t.latency.add(latency)
	case refused:
		s.Refused++
		i, known := slices.BinarySearchFunc(s.Refusals, refusal.Status, func(r Refusal, status sip.Status) int { return cmp.Compare(r.Status, status) })
		if !known {
			s.Refusals = slices.Insert(s.Refusals, i, Refusal{Status: refusal.Status, Cause: refusal.Cause})
		}
		s.Refusals[i].Count++
	case errors.Is(err, sip.ErrTimeout):
		s.TimedOut++
		t.latency.add(latency)
	default:
		if s.Failed++; s.Failure == "" {
			s.Failure = err.Error()
		}
	}
}

func (t *tally) progress(elapsed, duration time.Duration) string {
	t.mu.Lock()
	defer t.mu.Unlock()
	s := t.summary
	return fmt.Sprintf("%s of %s: %d sent, %d acknowledged, %d lost, p99 %.1f ms",
		elapsed.Truncate(time.Second), duration, s.Sent, s.Acknowledged, s.lost(), milliseconds(t.latency.percentile(990)))
}

func (t *tally) summarise(config Config, elapsed time.Duration) Summary {
	t.mu.Lock()
	defer t.mu.Unlock()
	s, h := t.summary, &t.latency
	s.Type, s.Clients, s.OfferedRate = "fleet", config.Clients, config.Rate
	s.Seconds = elapsed.Round(time.Millisecond).Seconds()
	if elapsed > 0 {
		s.Rate = math.Round(10*float64(s.Acknowledged)/elapsed.Seconds()) / 10
	}
	if h.total > 0 {
		at := func(perMille int) float64 { return milliseconds(h.percentile(perMille)) }
		s.Latency = &Latency{P50: at(500), P90: at(900), P99: at(990), P999: at(999), Max: at(1000)}
	}
	return s
}

func milliseconds(d time.Duration) float64 { return float64(d.Microseconds()) / 1000 }
