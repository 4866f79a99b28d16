package lmc

import (
	"context"
	"fmt"
	"sync"
	"time"
)

// standing is whether something that a goroutine keeps up holds now: the registration, or the service authorisation.
type standing struct {
	mu      sync.Mutex
	kept    bool          // the goroutine runs
	failure error         // of the last attempt; nil while it holds
	changed chan struct{} // closed and replaced after each attempt
}

// keep starts the goroutine unless it runs. Until its first attempt, the failure is the given one.
func (s *standing) keep(workers *sync.WaitGroup, failure error, work func() error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.kept {
		return
	}
	s.kept, s.failure, s.changed = true, failure, make(chan struct{})
	workers.Go(func() {
		err := work()
		s.mu.Lock()
		defer s.mu.Unlock()
		s.kept, s.failure = false, err
		close(s.changed)
	})
}

// note takes the result of an attempt, and reports whether it held before.
func (s *standing) note(failure error) (held bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	close(s.changed)
	held, s.failure, s.changed = s.failure == nil, failure, make(chan struct{})
	return held
}

// suspend has callers wait for the next attempt, and reports whether it held before.
func (s *standing) suspend(failure error) (held bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	held = s.kept && s.failure == nil
	if s.failure == nil {
		s.failure = failure
	}
	return held
}

// isRetried reports whether it does not hold, and the goroutine goes on trying.
func (s *standing) isRetried() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.kept && s.failure != nil
}

func (s *standing) holds() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.kept && s.failure == nil
}

// await returns nil once it holds, and otherwise the last failure: a final one, or the first after the patience.
func (s *standing) await(ctx context.Context, patience time.Duration) error {
	for began, attempted := time.Now(), false; ; attempted = true {
		s.mu.Lock()
		kept, failure, changed := s.kept, s.failure, s.changed
		s.mu.Unlock()
		if failure == nil || !kept || attempted && time.Since(began) > patience {
			return failure
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return fmt.Errorf("%w (%w)", failure, context.Cause(ctx))
		}
	}
}
