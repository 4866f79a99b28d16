package sip

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestCacheKeepsAnEntryForOneToTwoLifetimes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newCache[string, int](time.Minute, 10)
		time.Sleep(59 * time.Second)
		c.put("late in its generation", 1)
		time.Sleep(time.Minute)
		_, kept := c.get("late in its generation")
		equal(t, kept, true)
		time.Sleep(time.Second)
		_, kept = c.get("late in its generation")
		equal(t, kept, false)
	})
}

func TestCacheIsBounded(t *testing.T) {
	c := newCache[int, int](time.Hour, 10)
	for i := range 100 {
		c.put(i, i)
	}
	for i := range 100 {
		if _, kept := c.get(i); kept != (i >= 80) {
			t.Errorf("entry %d: kept is %t", i, kept)
		}
	}
}
