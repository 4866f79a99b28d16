package store

import (
	"cmp"
	"sync"
)

// maxQueued is where Throttle starts to wait.
const maxQueued = 1024

// Change is applied in the order of its fields.
type Change struct {
	Hold          []*Fix // kept aside while their live reports are under way, in case the process dies
	Add           []*Fix
	Release       []*Fix // no longer held
	Acknowledge   []*Fix // a server has them, so they are the first to give way
	Configuration *Configuration
}

func (c *Change) size() int { return len(c.Hold) + len(c.Add) + len(c.Release) + len(c.Acknowledge) }

// batch is the changes that share one sync.
type batch struct {
	Change
	done chan struct{}
}

type queue struct {
	mu            sync.Mutex
	writing, next *batch
}

var nothingToDo = func() chan struct{} {
	done := make(chan struct{})
	close(done)
	return done
}()

// Write queues a change, and never waits. The channel is closed when the change is synced, or has failed: the fixes
// that it adds then count as lost.
func (s *Store) Write(c Change) <-chan struct{} {
	if !s.Durable() {
		c.Hold, c.Release, c.Configuration = nil, nil, nil
	}
	if c.size() == 0 && c.Configuration == nil {
		return nothingToDo
	}
	q := &s.queue
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.next == nil {
		q.next = &batch{done: make(chan struct{})}
	}
	b := q.next
	b.Hold, b.Add, b.Release = append(b.Hold, c.Hold...), append(b.Add, c.Add...), append(b.Release, c.Release...)
	b.Acknowledge, b.Configuration = append(b.Acknowledge, c.Acknowledge...), cmp.Or(c.Configuration, b.Configuration)
	if q.writing == nil {
		q.writing, q.next = b, nil
		go s.writeFrom(b)
	}
	return b.done
}

func (s *Store) writeFrom(b *batch) {
	q := &s.queue
	for b != nil {
		s.commit(b.Change)
		q.mu.Lock()
		close(b.done)
		q.writing, q.next = q.next, nil
		b = q.writing
		q.mu.Unlock()
	}
}

// flush waits for all that has been queued so far.
func (s *Store) flush() {
	s.queue.mu.Lock()
	last := cmp.Or(s.queue.next, s.queue.writing)
	s.queue.mu.Unlock()
	if last != nil {
		<-last.done
	}
}

// Throttle waits while much is queued. A writer that may outrun the disk calls it.
func (s *Store) Throttle() {
	s.queue.mu.Lock()
	next, writing := s.queue.next, s.queue.writing
	full := next != nil && next.size() >= maxQueued
	s.queue.mu.Unlock()
	if full {
		<-writing.done
	}
}
