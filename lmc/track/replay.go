package track

import (
	"context"
	"fmt"
	"io"
	"time"
)

// ReplayOptions says how a track is played.
type ReplayOptions struct {
	Speed float64 // 2 plays twice as fast; 0 means 1
	Loop  bool    // start again one second of track time after the last point
}

const (
	untimedGap  = time.Second
	timerSlack  = 5 * time.Millisecond       // lateness that is no stall
	longestWait = 100 * 365 * 24 * time.Hour // keeps a very slow replay within time.Duration
)

// Replay plays the first point at the first call of Next, and the others after their time gaps divided by the speed.
// Points without a time are one second apart. Each point is stamped with the time at which it is played.
// A missing speed or bearing is derived from consecutive timed points, in track time. points is not changed.
func Replay(points []Point, options ReplayOptions) Source {
	if options.Speed == 0 {
		options.Speed = 1
	}
	return &replay{pacer: newPacer(), points: withMotion(points), offsets: offsetsOf(points), options: options}
}

type replay struct {
	*pacer
	points  []Point
	offsets []time.Duration
	options ReplayOptions
	start   time.Time
	played  int
}

func (r *replay) Next(ctx context.Context) (Point, error) {
	if !(r.options.Speed > 0) {
		return Point{}, fmt.Errorf("the replay speed must be above 0, not %v", r.options.Speed)
	}
	if len(r.points) == 0 || r.played == len(r.points) && !r.options.Loop {
		return Point{}, io.EOF
	}
	if r.played == 0 {
		r.start = time.Now()
	}
	if err := r.waitUntil(ctx, r.due()); err != nil {
		return Point{}, err
	}
	point, late := r.points[r.played%len(r.points)], time.Since(r.due())
	point.Time = time.Now()
	r.played++
	// Catching up after a stall would play points at once, and the minimum interval would hide all but the last.
	if time.Since(r.due()) > timerSlack {
		r.start = r.start.Add(late)
	}
	return point, nil
}

// due counts from the start, so that one late point does not delay the rest.
func (r *replay) due() time.Time {
	count := len(r.points)
	lap := r.offsets[count-1] + untimedGap
	offset := float64(r.played/count)*float64(lap) + float64(r.offsets[r.played%count])
	return r.start.Add(time.Duration(min(offset/r.options.Speed, float64(longestWait))))
}

// offsetsOf returns each point's track time since the first.
func offsetsOf(points []Point) []time.Duration {
	offsets := make([]time.Duration, len(points))
	timed := -1
	for i, point := range points {
		switch {
		case i == 0:
		case point.Time.IsZero() || timed < 0:
			offsets[i] = offsets[i-1] + untimedGap
		default:
			offsets[i] = max(offsets[i-1], offsets[timed]+point.Time.Sub(points[timed].Time))
		}
		if !point.Time.IsZero() {
			timed = i
		}
	}
	return offsets
}
