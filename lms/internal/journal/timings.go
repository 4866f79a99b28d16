package journal

import (
	"slices"
	"sync"
	"time"
)

// TimingBounds are the upper ends of the buckets of Timings. One more bucket has none.
var TimingBounds = [...]time.Duration{
	500 * time.Microsecond, time.Millisecond, 2 * time.Millisecond, 5 * time.Millisecond, 10 * time.Millisecond,
	20 * time.Millisecond, 50 * time.Millisecond, 100 * time.Millisecond, 500 * time.Millisecond, 2 * time.Second,
}

// Timings is a histogram of how long commits have taken.
type Timings struct {
	Counts [len(TimingBounds) + 1]uint64
	Sum    time.Duration
}

type timer struct {
	mu sync.Mutex
	Timings
}

// TimeCommit counts a commit that has just ended.
func (s *Store) TimeCommit(began time.Time) {
	t := &s.commits
	took := time.Since(began)
	bucket, _ := slices.BinarySearch(TimingBounds[:], took)
	t.mu.Lock()
	defer t.mu.Unlock()
	t.Counts[bucket]++
	t.Sum += took
}

// Commits returns the timings since Open.
func (s *Store) Commits() Timings {
	s.commits.mu.Lock()
	defer s.commits.mu.Unlock()
	return s.commits.Timings
}
