package lmc

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const (
	// configurationWait is how long the source is held back, so that its first points meet the triggers.
	configurationWait = 2 * time.Second
	// The time for what is unsent, after the source has ended and after the context has.
	lastDelivery    = 10 * time.Second
	hurriedDelivery = time.Second
	// fetchPatience is the time for the server to start a fetch, after the source has ended.
	fetchPatience = 5 * time.Second
	fetchPoll     = 20 * time.Millisecond
)

// ReportOptions tune [Client.Report].
type ReportOptions struct {
	// Speed is that of a replayed source. The triggers' clock runs as fast, so that a track gives about the same
	// reports at any speed. Default: 1.
	Speed float64
	// Initial applies until the server sends a configuration, which replaces it or, as an Update, merges into it. A
	// stored one comes before it. Default: nothing is reported until then.
	Initial *xmlschema.Configuration
	// OnConfiguration is told the configuration in force after each change; nil means that reporting has stopped.
	OnConfiguration func(*xmlschema.Configuration)
	// OnReport is told each live report that the server has acknowledged. The next is not sent until it returns.
	OnReport func(*xmlschema.Report)
	// Stay goes on after the source has ended, until the context does, so that the server can fetch what is stored.
	Stay bool
}

// Report registers, and reports from the source as the server's configuration and requests say (TS 23.280 10.9.3.1,
// 10.9.3.2). What it cannot report, it stores for the server to fetch (10.9.3.9). With a configuration in Config.Data,
// it does so even if the server is out of reach from the start. Without one, it waits 32 s for the server, or with
// Config.Register until the context ends.
//
// It returns when the source or the context ends. It is an error if the server refuses this user, or if a fix has been
// lost or is left in memory only. It does not close the source.
func (c *Client) Report(ctx context.Context, source track.Source, options ReportOptions) (err error) {
	r := &c.reporter
	if err := r.begin(options, c.store.Totals()); err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, r.end()) }()
	if !r.restored {
		if err := c.logOnToReport(ctx); err != nil {
			if errors.Is(ctx.Err(), context.Canceled) {
				return nil
			}
			return err
		}
	}
	r.signal(xmlschema.TriggerLogOn)

	// Delivery outlives the context by a moment, and a refusal there ends the run.
	delivering, stopDelivering := context.WithCancel(c.ctx)
	running, stopRunning := context.WithCancel(ctx)
	defer stopRunning()
	refusal := make(chan error, 1)
	go func() {
		refusal <- r.deliver(delivering, options.OnReport)
		stopRunning()
	}()

	var beside sync.WaitGroup
	beside.Go(func() { c.followAliases(running) })
	if !c.config.Standard {
		beside.Go(func() { r.offerStatus(running) })
	}

	r.awaitConfiguration(running)
	err = r.follow(running, source, options.OnConfiguration)
	r.endSource()
	if options.Stay && err == nil {
		<-running.Done()
	}
	r.drain(running, lastDelivery)
	if !c.config.Standard {
		r.awaitFetch(running)
	}
	if len(refusal) == 0 {
		r.drain(delivering, hurriedDelivery)
	}
	stopDelivering()
	stopRunning()
	beside.Wait()
	return cmp.Or(<-refusal, err)
}

// awaitFetch gives the server a while to take what is stored, and lets it finish.
func (r *reporter) awaitFetch(ctx context.Context) {
	tick := time.Tick(fetchPoll)
	for idle := time.Now(); time.Since(idle) < fetchPatience && !r.offNetwork(); {
		if r.client.transfers.active() {
			idle = time.Now()
		} else if r.client.Stored().Waiting == 0 {
			return
		}
		select {
		case <-tick:
		case <-ctx.Done():
			return
		}
	}
}
