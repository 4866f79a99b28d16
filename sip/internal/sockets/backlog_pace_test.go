package sockets

import (
	"testing"
	"time"
)

// restedShare plays ten seconds of a sender to a reader, and returns the share of that time for which it rested. The
// sender has a message at each gap, unless it has so many unanswered.
func restedShare(gap time.Duration, window int) float64 {
	var p pace
	var rested time.Duration
	began := time.Now()
	for now := began; now.Sub(began) < 10*time.Second; {
		rest := p.rest(now)
		rested, now = rested+rest, now.Add(max(rest, gap))
		p.arrived += min(max(int(rest/gap), 1), window)
	}
	return rested.Seconds() / 10
}

func TestOnlyASteadyStreamIsLetGather(t *testing.T) {
	t.Parallel()
	const open = 1 << 20
	for name, c := range map[string]struct {
		gap         time.Duration
		window      int
		least, most float64
	}{
		"a fleet":                     {500 * time.Microsecond, open, 0.9, 1},
		"a few clients":               {10 * time.Millisecond, open, 0, 0},
		"a flood":                     {50 * time.Microsecond, open, 0, 0},
		"one request after another":   {500 * time.Microsecond, 1, 0, 0.01},
		"a fast sender with a window": {100 * time.Microsecond, 16, 0, 0},
	} {
		if share := restedShare(c.gap, c.window); share < c.least || share > c.most {
			t.Errorf("%s: the reader rests for %.2f of the time", name, share)
		}
	}
}
