package cache

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestCacheKeepsAnEntryForOneToTwoLifetimes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := New[string, int](time.Minute, 10)
		time.Sleep(59 * time.Second)
		c.Put("late in its generation", 1)
		time.Sleep(time.Minute)
		_, kept := c.Get("late in its generation")
		equal(t, kept, true)
		time.Sleep(time.Second)
		_, kept = c.Get("late in its generation")
		equal(t, kept, false)
	})
}

func TestCacheIsBounded(t *testing.T) {
	c := New[int, int](time.Hour, 10)
	for i := range 100 {
		c.Put(i, i)
	}
	for i := range 100 {
		if _, kept := c.Get(i); kept != (i >= 80) {
			t.Errorf("entry %d: kept is %t", i, kept)
		}
	}
}

func equal[T comparable](t *testing.T, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}
