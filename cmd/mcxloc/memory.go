package main

import (
	"context"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// By default Go lets as much garbage gather as there is live data. A busy server with few users would then collect many
// times a second, with reports waiting each time. So the garbage of some seconds may gather, within bounds.
const (
	collectEvery = 3 * time.Second
	leastGarbage = 24 << 20
	mostGarbage  = 160 << 20
	leastPercent = 150
	leastLive    = 4 << 20 // as Go's collector takes it to be
	adjustEvery  = time.Second
)

// spaceOutCollections lasts until stop is called. It leaves an operator's own setting alone.
func spaceOutCollections() (stop func()) {
	if os.Getenv("GOGC")+os.Getenv("GOMEMLIMIT") != "" {
		return func() {}
	}
	ctx, stop := context.WithCancel(context.Background())
	go func() {
		defer debug.SetGCPercent(100)
		heap := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/heap/allocs:bytes"}}
		var allocated, garbage uint64
		percent := 0
		for tick := time.Tick(adjustEvery); ; {
			metrics.Read(heap)
			lately := (heap[1].Value.Uint64() - allocated) * uint64(collectEvery/adjustEvery)
			// It falls slowly, since memory that was given back is dear to get again.
			allocated, garbage = heap[1].Value.Uint64(), min(max(lately, garbage-garbage/64, leastGarbage), mostGarbage)
			// To set it stops the world, so a small change waits.
			if next := max(int(100*garbage/max(heap[0].Value.Uint64(), leastLive)), leastPercent); next > percent+percent/16 || next < percent-percent/16 {
				percent = next
				debug.SetGCPercent(percent)
			}
			select {
			case <-tick:
			case <-ctx.Done():
				return
			}
		}
	}()
	return stop
}
