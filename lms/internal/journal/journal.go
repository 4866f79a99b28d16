package journal

import (
	"errors"
	"sync"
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
)

// local is the journal of one machine. All that arrives during one sync shares the next.
type local struct {
	store *Store
	apply Apply
	done  chan struct{}

	mu      sync.Mutex
	arrived sync.Cond
	waiting []Entry
	closed  bool
}

// NewLocal starts a journal whose log is the store.
func NewLocal(store *Store, apply Apply) Journal {
	l := &local{store: store, apply: apply, done: make(chan struct{})}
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
	return nil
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
	n := min(len(l.waiting), maxGroup)
	group := l.waiting[:n:n]
	l.waiting = l.waiting[n:]
	return group
}
