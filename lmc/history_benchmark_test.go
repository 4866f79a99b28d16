package lmc_test

import (
	"context"
	"runtime"
	"runtime/metrics"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/lms"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const livePeriod = 50 * time.Millisecond

// BenchmarkHistory times a backlog's way from a client's disk through an LMS to a requester, while the client reports
// live. All three are in this process, so the heap is theirs together; with cgo, Pebble's memory is outside it.
func BenchmarkHistory(b *testing.B) {
	for _, fixes := range []int{10_000, 100_000} {
		b.Run(strconv.Itoa(fixes), func(b *testing.B) {
			b.StopTimer()
			for range b.N {
				benchmarkHistory(b, fixes)
			}
		})
	}
}

func must(b *testing.B, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

// zigzag goes to and fro, far enough to be reported each time.
func zigzag(n int, at time.Time) track.Point {
	point := place(n % 2)
	point.Time, point.Altitude, point.Accuracy, point.Speed, point.Bearing = at, new(35.0), new(5.0), new(30.0), new(90.0)
	return point
}

func benchmarkHistory(b *testing.B, fixes int) {
	b.Helper()
	config := lms.LabConfig()
	config.Listen, config.Data = []sip.Address{{Transport: sip.TCP, Host: "127.0.0.1"}}, b.TempDir()
	config.Reporting = &xmlschema.Configuration{Triggers: []xmlschema.Trigger{{ID: "far", Kind: xmlschema.TriggerDistance, Distance: 1000}}}
	server, err := lms.Start(config, zerolog.Nop())
	must(b, err)
	defer func() { must(b, server.Close()) }()
	radio, err := lmc.New(b.Context(), lmc.Config{User: ana, Server: server.Addresses()[0], Data: b.TempDir()})
	must(b, err)
	defer radio.Close()
	requester, err := lmc.New(b.Context(), lmc.Config{User: desk, Server: server.Addresses()[0]})
	must(b, err)
	defer requester.Close()

	ctx, stop := context.WithCancel(b.Context())
	var running sync.WaitGroup
	defer running.Wait()
	defer stop()
	points, back := make(source), make(chan struct{})
	var last time.Time
	var worstGap time.Duration
	running.Go(func() {
		if err := radio.Report(ctx, points, lmc.ReportOptions{OnReport: func(*xmlschema.Report) {
			if last.IsZero() {
				close(back)
			} else {
				worstGap = max(worstGap, time.Since(last))
			}
			last = time.Now()
		}}); err != nil {
			b.Error(err)
		}
	})

	began := time.Now()
	for n := range fixes + 1 {
		points <- on(track.LinkDown, zigzag(n, began.Add(time.Duration(n-fixes-1)*time.Second)))
	}
	radio.Stored()
	b.ReportMetric(time.Since(began).Seconds(), "fill-s")

	runtime.GC()
	heap := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	var peak uint64
	b.StartTimer()
	running.Go(func() {
		for n, tick := fixes+1, time.Tick(livePeriod); ctx.Err() == nil; n++ {
			select {
			case points <- zigzag(n, time.Now()):
			case <-ctx.Done():
			}
			metrics.Read(heap)
			peak = max(peak, heap[0].Value.Uint64())
			<-tick
		}
	})
	select {
	case <-back:
	case <-time.After(time.Minute):
		b.Fatal("the client does not resume")
	}
	got := 0
	complete, err := requester.History(ctx, lmc.HistoryQuery{
		User: xmlschema.TargetUser{ID: ana}, End: began, Timeout: 10 * time.Minute,
		OnReports: func(reports []*xmlschema.Report) { got += len(reports) },
	})
	b.StopTimer()
	stop()
	running.Wait()
	if must(b, err); !complete || got != fixes {
		b.Fatalf("%d of %d fixes came; complete: %t", got, fixes, complete)
	}
	b.ReportMetric(float64(peak)/(1<<20), "peak-heap-MiB")
	b.ReportMetric(float64(worstGap.Milliseconds()), "worst-gap-ms")
}
