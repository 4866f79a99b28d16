// Package core holds what every procedure of the server stands on: the lock, the clock, the way into the journal, the
// workers, the bounds and their counters.
package core

import (
	"context"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
)

// Runtime is the lock, the clock, the journal and the workers, which all procedures share. The lock guards the state of
// every package, and an exported method needs it unless it serves a request or says otherwise.
type Runtime struct {
	sync.Mutex
	Clock
	Shards

	Journal  journal.Journal
	Log      zerolog.Logger
	NoisyLog zerolog.Logger // sampled, for what peers can cause at will

	ctx     context.Context
	stop    context.CancelFunc
	workers sync.WaitGroup

	serving  bool
	applied  journal.Seq
	counters map[Counter]uint64
}

// New returns a runtime that has no journal or shards yet.
func New(clock Clock, log zerolog.Logger) *Runtime {
	s := &Runtime{
		Clock: clock, Log: log, NoisyLog: log.Sample(&zerolog.BurstSampler{Burst: 20, Period: time.Second}),
		counters: map[Counter]uint64{},
	}
	s.ctx, s.stop = context.WithCancel(context.Background())
	return s
}

// Context ends when the server stops.
func (s *Runtime) Context() context.Context { return s.ctx }

// Stop ends the context, after which no worker starts.
func (s *Runtime) Stop() { s.stop() }

// Wait returns when the workers have ended. The caller does not hold the lock.
func (s *Runtime) Wait() { s.workers.Wait() }

// Serving is false during a replay, which must send nothing.
func (s *Runtime) Serving() bool { return s.serving }

// SetServing marks the end of a replay, or with false the start of another.
func (s *Runtime) SetServing(serving bool) { s.serving = serving }

// Spawn runs work in a goroutine that the server awaits as it closes, unless the server is closing. The caller holds the lock.
func (s *Runtime) Spawn(work func()) {
	if s.ctx.Err() == nil {
		s.workers.Go(work)
	}
}

// Locked runs f under the lock.
func (s *Runtime) Locked(f func()) {
	s.Lock()
	defer s.Unlock()
	f()
}
