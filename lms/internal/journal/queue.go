package journal

import (
	"slices"
	"sync"
	"time"
)

const (
	maxWaiting = 1 << 18
	maxGroup   = 1024

	// A sync costs as much as several reports, whatever it holds. So under load, ordinary reports wait for company: until
	// syncPace has passed since the last commit, or there are enoughCompany.
	syncPace      = 7 * time.Millisecond
	enoughCompany = 32
	// afterVainWait is how many commits go unpaced once nobody has come, as with one sender that awaits each answer.
	afterVainWait = 64
)

// queue gathers entries, so that all that arrives during one commit shares the next.
type queue struct {
	commit func([]Entry)
	done   chan struct{}

	mu       sync.Mutex
	arrived  sync.Cond
	waiting  []Entry
	closed   bool
	pressing bool // something waits that is no ordinary report

	hurry chan struct{} // ends a wait for company
	// The rest belongs to run.
	committed time.Time
	unpaced   int
}

// NewQueue starts a journal that hands its entries to commit, one group at a time.
func NewQueue(commit func(group []Entry)) Journal {
	q := &queue{commit: commit, done: make(chan struct{}), hurry: make(chan struct{}, 1)}
	q.arrived.L = &q.mu
	go q.run()
	return q
}

func (q *queue) Append(entry Entry) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	switch {
	case q.closed:
		return ErrClosed
	case len(q.waiting) >= maxWaiting:
		return ErrFull
	}
	q.waiting = append(q.waiting, entry)
	q.arrived.Signal()
	if !q.pressing && (len(q.waiting) >= enoughCompany || !entry.isOrdinaryReport()) {
		q.pressing = true
		select {
		case q.hurry <- struct{}{}:
		default:
		}
	}
	return nil
}

func (e Entry) isOrdinaryReport() bool {
	return len(e.Records) > 0 && !slices.ContainsFunc(e.Records, func(r *Record) bool {
		return r.Fix == nil || r.Fix.Recovered || r.Fix.Report.Emergency || r.Fix.Report.ID != ""
	})
}

func (q *queue) Close() {
	q.mu.Lock()
	q.closed = true
	q.arrived.Signal()
	q.mu.Unlock()
	<-q.done
}

func (q *queue) run() {
	defer close(q.done)
	for group := q.nextGroup(); len(group) > 0; group = q.nextGroup() {
		q.commit(group)
		clear(group)
	}
}

func (q *queue) nextGroup() []Entry {
	q.mu.Lock()
	defer q.mu.Unlock()
	for len(q.waiting) == 0 && !q.closed {
		q.arrived.Wait()
	}
	q.awaitCompany()
	n := min(len(q.waiting), maxGroup)
	q.committed, q.pressing = time.Now(), n < len(q.waiting)
	group := q.waiting[:n:n]
	q.waiting = q.waiting[n:]
	return group
}

// awaitCompany needs the lock, and lets go of it while it waits.
func (q *queue) awaitCompany() {
	select {
	case <-q.hurry:
	default:
	}
	left, before := syncPace-time.Since(q.committed), len(q.waiting)
	q.unpaced = max(q.unpaced-1, 0)
	if q.pressing || q.closed || left <= 0 || q.unpaced > 0 && before == 1 {
		return
	}
	q.mu.Unlock()
	select {
	case <-q.hurry:
	case <-time.After(left):
	}
	q.mu.Lock()
	q.unpaced = 0
	if len(q.waiting) == 1 && left > syncPace/2 {
		q.unpaced = afterVainWait
	}
}
