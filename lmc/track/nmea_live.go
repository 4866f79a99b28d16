package track

import (
	"context"
	"fmt"
	"io"
	"time"
)

const (
	// epochPause ends an epoch. It is longer than a sentence takes at 4800 baud.
	epochPause = 300 * time.Millisecond
	// longestEpoch ends an epoch when the receiver never pauses.
	longestEpoch = time.Second
)

// NMEA reads a live NMEA 0183 receiver, such as a serial device, a FIFO or standard input. It skips sentences
// without a right checksum. Five seconds without a new fix yield one point with no position.
// Closing the source closes the stream.
func NMEA(stream io.ReadCloser) Source {
	return startLive(func(ctx context.Context, emit func(Point)) error {
		lines := make(chan string)
		scanner := scanLines(stream)
		go func() {
			defer close(lines)
			for ctx.Err() == nil && scanner.Scan() {
				select {
				case lines <- scanner.Text():
				case <-ctx.Done():
				}
			}
		}()
		receiver := nmeaReceiver{emit: emit}
		if !receiver.run(ctx, lines) || scanner.Err() == nil {
			return io.EOF
		}
		return fmt.Errorf("read the NMEA receiver: %w", scanner.Err())
	}, stream.Close)
}

// nmeaReceiver emits each epoch once, as soon as it is whole.
type nmeaReceiver struct {
	emit    func(Point)
	current epoch
	began   time.Time
	emitted bool // so a receiver that is stuck on one time counts as silent
}

// run reports whether it read to the end of the lines.
func (r *nmeaReceiver) run(ctx context.Context, lines <-chan string) bool {
	pause := time.NewTimer(epochPause)
	defer pause.Stop()
	for {
		select {
		case line, ok := <-lines:
			if !ok {
				r.flush(r.current)
				return true
			}
			r.read(line)
			pause.Reset(epochPause)
		case <-pause.C:
			r.flush(r.current)
		case <-ctx.Done():
			return false
		}
	}
}

func (r *nmeaReceiver) read(line string) {
	for _, s := range sentencesIn(line) {
		next, err := s.decode()
		if err != nil || s.verify() != nil {
			continue
		}
		if finished := r.current.add(next); finished.kinds != "" || r.began.IsZero() {
			r.flush(finished)
			r.began, r.emitted = time.Now(), false
		}
	}
	if time.Since(r.began) > longestEpoch {
		r.flush(r.current)
	}
}

func (r *nmeaReceiver) flush(e epoch) {
	if e.reports() && !r.emitted {
		r.emitted = true
		r.emit(e.pointNear(time.Now()))
	}
}
