package track

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"sync"
	"time"
)

const (
	// silenceLimit is how long a receiver's last fix stands without another.
	silenceLimit = 5 * time.Second
	// weekCycle is the period after which the week number of GPS starts again.
	weekCycle = 1024 * 7 * day
)

// live is a source fed by a receiver. It says so when the receiver falls silent.
type live struct {
	points chan Point
	err    error // why points was closed
	closed <-chan struct{}
	close  func() error
}

// startLive runs receive until it fails or the source is closed, which also calls release.
func startLive(receive func(ctx context.Context, emit func(Point)) error, release func() error) Source {
	ctx, cancel := context.WithCancel(context.Background())
	l := &live{points: make(chan Point), closed: ctx.Done()}
	l.close = sync.OnceValue(func() error {
		cancel()
		return release()
	})
	received := make(chan Point)
	go func() {
		defer close(received)
		l.err = receive(ctx, func(point Point) { l.send(received, point) })
	}()
	go l.watch(received)
	return l
}

func (l *live) watch(received <-chan Point) {
	defer close(l.points)
	silence := time.NewTimer(silenceLimit)
	defer silence.Stop()
	for {
		var point Point
		select {
		case next, ok := <-received:
			if !ok {
				return
			}
			point = next
		case <-silence.C:
		}
		point.Time = measuredAt(point, time.Now())
		l.send(l.points, point)
		if point.Position == nil {
			silence.Stop()
		} else {
			silence.Reset(silenceLimit)
		}
	}
}

func (l *live) send(to chan<- Point, point Point) {
	select {
	case to <- point:
	case <-l.closed:
	}
}

func (l *live) Next(ctx context.Context) (Point, error) {
	if err := ended(ctx, l.closed); err != nil {
		return Point{}, err
	}
	select {
	case point, ok := <-l.points:
		if ok {
			return point, nil
		}
		if err := ended(ctx, l.closed); err != nil {
			return Point{}, err
		}
		return Point{}, l.err
	case <-l.closed:
		return Point{}, io.EOF
	case <-ctx.Done():
		return Point{}, ctx.Err()
	}
}

func (l *live) Close() error { return l.close() }

// measuredAt believes a receiver's clock only while it has a fix, and corrects a week rollover.
func measuredAt(point Point, now time.Time) time.Time {
	if point.Position == nil || point.Time.IsZero() {
		return now
	}
	behind := now.Sub(point.Time)
	if cycles := behind.Round(weekCycle); cycles > 0 && (behind-cycles).Abs() < 7*day {
		return point.Time.Add(cycles)
	}
	return point.Time
}

// scanLines splits at either line end. A run too long for a line comes in pieces, so noise cannot end the stream.
func scanLines(r io.Reader) *bufio.Scanner {
	scanner := bufio.NewScanner(r)
	scanner.Buffer(nil, maxLineBytes)
	scanner.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		if i := bytes.IndexAny(data, "\r\n"); i >= 0 {
			return i + 1, data[:i], nil
		}
		if len(data) == maxLineBytes || atEOF && len(data) > 0 {
			return len(data), data, nil
		}
		return 0, nil, nil
	})
	return scanner
}
