// Package cache is a bounded table whose entries expire.
package cache

import (
	"sync"
	"time"
)

// Cache keeps an entry for between one and two lifetimes, or less when it is full. It needs no timer and no time for
// each entry: it fills one generation while the one before is still read.
type Cache[K comparable, V any] struct {
	lifetime time.Duration
	capacity int // of one generation

	mu       sync.Mutex
	since    time.Time
	current  map[K]V
	previous map[K]V
}

// New makes a cache. The capacity is that of one generation, so it holds up to twice as many.
func New[K comparable, V any](lifetime time.Duration, capacity int) *Cache[K, V] {
	return &Cache[K, V]{lifetime: lifetime, capacity: capacity, since: time.Now(), current: map[K]V{}}
}

// Get returns false for an entry that is absent or has expired.
func (c *Cache[K, V]) Get(key K) (V, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.age()
	value, ok := c.current[key]
	if !ok {
		value, ok = c.previous[key]
	}
	return value, ok
}

// Put adds or renews an entry.
func (c *Cache[K, V]) Put(key K, value V) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.age()
	if len(c.current) >= c.capacity {
		c.turn(time.Now())
	}
	c.current[key] = value
}

func (c *Cache[K, V]) age() {
	switch age := time.Since(c.since); {
	case age >= 2*c.lifetime:
		c.previous, c.current, c.since = nil, map[K]V{}, time.Now()
	case age >= c.lifetime:
		c.turn(c.since.Add(c.lifetime))
	}
}

// turn begins a generation. While the load lasts it fills the oldest table again, since growing one costs more than all
// its use.
func (c *Cache[K, V]) turn(since time.Time) {
	next := c.previous
	if next == nil || len(next) > 2*len(c.current) {
		next = map[K]V{}
	}
	clear(next)
	c.previous, c.current, c.since = c.current, next, since
}
