//go:build linux

package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/sip"
)

const (
	churnEvery = 20 * time.Millisecond
	churnStay  = 20 * time.Second
)

// soak keeps up 2,000 reports a second, by turns over each transport, while subscriptions come and go and the
// retention deletes. It compares the last third of the time with the one before.
func (b *bench) soak() error {
	rounds, round, retention := 15, time.Minute, "2m"
	if b.brief {
		rounds, round, retention = 3, 5*time.Second, "3s"
	}
	s, err := b.startLMS("soak", "retention: "+retention)
	if err != nil {
		return err
	}
	defer s.discard()
	d, err := newDesk(s.address(sip.TCP), false)
	if err != nil {
		return err
	}
	defer d.close()

	ctx, stop := context.WithCancel(b.ctx)
	var memory, goroutines, disk []float64
	var watching sync.WaitGroup
	watching.Go(func() {
		for churn, sample := time.Tick(churnEvery), time.Tick(round/12); ctx.Err() == nil; {
			select {
			case <-churn:
				stay, leave := context.WithCancel(b.ctx)
				time.AfterFunc(churnStay, leave)
				d.follow(stay, "user", user(rand.N(usualUsers)))
			case <-sample:
				resident, _ := s.metric("process_resident_memory_bytes")
				running, _ := s.metric("go_goroutines")
				memory, goroutines, disk = append(memory, resident/(1<<20)), append(goroutines, running), append(disk, float64(s.diskUse()>>20))
			}
		}
	})
	sent := 0
	var costs []float64
	for i := 0; i < rounds && err == nil; i++ {
		var o outcome
		o, err = b.offerWhole(s.process, steady(b.transports[i%len(b.transports)], usualUsers, usualRate, round))
		sent, costs = sent+o.sent, append(costs, o.microsEach())
	}
	stop()
	watching.Wait()
	if stored, failure := s.metric("mcxloc_reports_total"); err != nil || failure != nil || int(stored) != sent {
		return errors.Join(fmt.Errorf("%.0f reports were stored, of %d", stored, sent), err, failure)
	}
	note(fmt.Sprintf("%d reports, %d subscriptions, %d positions notified", sent, d.standing.Load(), d.positions.Load()))
	fmt.Printf("| CPU per report with churn and retention | %.0f µs | none | |\n", median(costs[rounds/3:]))
	for _, series := range []struct {
		what    string
		samples []float64
	}{{"MiB resident", memory}, {"goroutines", goroutines}, {"MiB on disk", disk}} {
		third := len(series.samples) / 3
		first, middle, last := median(series.samples[:third]), median(series.samples[third:2*third]), median(series.samples[2*third:])
		b.row("15 minutes with churn and retention, by thirds", fmt.Sprintf("%.0f, %.0f and %.0f %s", first, middle, last, series.what),
			"the last at most 1.1× the second", last <= 1.1*middle)
	}
	return nil
}
