package journal

import (
	"errors"
	"slices"
	"sync"
	"time"
)

// Journal puts records in one order, and makes them last before they are applied.
type Journal interface {
	// Append never waits. If it returns nil, the entry comes back through [Apply], in order. The records of one call
	// are committed together or not at all.
	Append(entry Entry) error
	// Close commits and applies what was appended, and refuses more.
	Close()
}

// Entry is some records, and what to do once they have been applied or have failed.
type Entry struct {
	Records []*Record
	Done    func(error) // may be nil
}

// Apply gets each group of entries after its commit, or with the reason why that failed.
type Apply func(entries []Entry, failure error)

// The reasons why Append refuses an entry, besides a failed store.
var (
	ErrClosed = errors.New("the server is shutting down")
	ErrFull   = errors.New("too many changes wait for the disk")
)

const (
	maxWaiting = 1 << 18
	maxGroup   = 1024

	// A sync costs as much as several reports, whatever it holds. So under load, ordinary reports wait for company: until
	// syncPace has passed since the last commit, or there are enoughCompany.
	syncPace      = 7 * time.Millisecond
	enoughCompany = 64
	// afterVainWait is how many commits go unpaced once nobody has come, as with one sender that awaits each answer.
	afterVainWait = 64
)

// local is the journal of one machine. All that arrives during one sync shares the next.
type local struct {
	store *Store
	apply Apply
	done  chan struct{}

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

// NewLocal starts a journal whose log is the store.
func NewLocal(store *Store, apply Apply) Journal {
	l := &local{store: store, apply: apply, done: make(chan struct{}), hurry: make(chan struct{}, 1)}
	l.arrived.L = &l.mu
	go l.run()
	return l
}

func (l *local) Append(entry Entry) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	switch {
	case l.closed:
		return ErrClosed
	case len(l.waiting) >= maxWaiting:
		return ErrFull
	}
	l.waiting = append(l.waiting, entry)
	l.arrived.Signal()
	if !l.pressing && (len(l.waiting) >= enoughCompany || !entry.isOrdinaryReport()) {
		l.pressing = true
		select {
		case l.hurry <- struct{}{}:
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

func (l *local) Close() {
	l.mu.Lock()
	l.closed = true
	l.arrived.Signal()
	l.mu.Unlock()
	<-l.done
}

func (l *local) run() {
	defer close(l.done)
	for group := l.nextGroup(); len(group) > 0; group = l.nextGroup() {
		l.apply(group, l.store.commit(group))
		clear(group)
	}
}

func (l *local) nextGroup() []Entry {
	l.mu.Lock()
	defer l.mu.Unlock()
	for len(l.waiting) == 0 && !l.closed {
		l.arrived.Wait()
	}
	l.awaitCompany()
	n := min(len(l.waiting), maxGroup)
	l.committed, l.pressing = time.Now(), n < len(l.waiting)
	group := l.waiting[:n:n]
	l.waiting = l.waiting[n:]
	return group
}

// awaitCompany needs the lock, and lets go of it while it waits.
func (l *local) awaitCompany() {
	select {
	case <-l.hurry:
	default:
	}
	left, before := syncPace-time.Since(l.committed), len(l.waiting)
	if l.unpaced = max(l.unpaced-1, 0); l.pressing || l.closed || left <= 0 || l.unpaced > 0 && before == 1 {
		return
	}
	l.mu.Unlock()
	select {
	case <-l.hurry:
	case <-time.After(left):
	}
	l.mu.Lock()
	if l.unpaced = 0; len(l.waiting) == 1 && left > syncPace/2 {
		l.unpaced = afterVainWait
	}
}
