package main

import (
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/cmd/mcxloc/internal/capture"
	"github.com/mcxloc/mcxloc/sip"
)

const (
	maxQueued      = 16_384
	maxQueuedBytes = 64 << 20
	drainLimit     = 5 * time.Second // for a writer that is stuck, at the end
)

// traceQueue stands between the SIP path, which must never wait, and a terminal or a disk. When it is full it drops.
type traceQueue struct {
	log     zerolog.Logger
	waiting chan tapped
	done    chan struct{}

	mu      sync.Mutex
	bytes   int
	dropped int
	closed  bool
}

type tapped struct {
	packet sip.Packet
	at     time.Time
}

func newTraceQueue(flag string, log zerolog.Logger, write func(capture.Message)) *traceQueue {
	q := &traceQueue{log: log.With().Str("output", flag).Logger(), waiting: make(chan tapped, maxQueued), done: make(chan struct{})}
	go func() {
		defer close(q.done)
		var told time.Time
		for next := range q.waiting {
			write(messageOf(next.packet, next.at))
			q.mu.Lock()
			q.bytes -= len(next.packet.Data)
			q.mu.Unlock()
			if time.Since(told) > time.Second && q.tellDrops() {
				told = time.Now()
			}
		}
		q.tellDrops()
	}()
	return q
}

// add takes the time under the lock, so that times never go backwards in the output.
func (q *traceQueue) add(packet sip.Packet) {
	q.mu.Lock()
	defer q.mu.Unlock()
	switch {
	case q.closed:
	case len(q.waiting) == maxQueued, q.bytes+len(packet.Data) > maxQueuedBytes:
		q.dropped++
	default:
		q.bytes += len(packet.Data)
		q.waiting <- tapped{packet, time.Now()}
	}
}

func (q *traceQueue) tellDrops() bool {
	q.mu.Lock()
	dropped := q.dropped
	q.dropped = 0
	q.mu.Unlock()
	if dropped > 0 {
		q.log.Warn().Int("dropped", dropped).Msg("the trace cannot keep up, and lacks messages; SIP is not affected")
	}
	return dropped > 0
}

// close waits for as long as the writer makes headway.
func (q *traceQueue) close() {
	q.mu.Lock()
	q.closed = true
	close(q.waiting)
	q.mu.Unlock()
	for left := -1; left != len(q.waiting); {
		left = len(q.waiting)
		select {
		case <-q.done:
			return
		case <-time.After(drainLimit):
		}
	}
}
