package main

import (
	"context"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// By default Go lets as much garbage gather as there is live data. A small server would then collect many times a second, with
// reports waiting each time.
const (
	leastGarbage = 160 << 20
	leastPercent = 150
	leastLive    = 4 << 20 // as Go's collector takes it to be
)

// spaceOutCollections lasts until stop is called. It leaves an operator's own setting alone.
func spaceOutCollections() (stop func()) {
	if os.Getenv("GOGC")+os.Getenv("GOMEMLIMIT") != "" {
		return func() {}
	}
	ctx, stop := context.WithCancel(context.Background())
	go func() {
		live, percent := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}, 100
		defer debug.SetGCPercent(percent)
		for tick := time.Tick(250 * time.Millisecond); ; {
			metrics.Read(live)
			if next := max(int(100*leastGarbage/max(live[0].Value.Uint64(), leastLive)), leastPercent); next != percent {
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
