package lmc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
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
)

// ReportOptions tune [Client.Report].
type ReportOptions struct {
	// Speed is that of a replayed source. The triggers' clock runs as fast, so that a track gives about the same
	// reports at any speed. Default: 1.
	Speed float64
	// Initial applies until the server sends a configuration, which replaces it or, as an Update, merges into it.
	// Default: nothing is reported until then.
	Initial *xmlschema.Configuration
	// OnConfiguration is told the configuration in force after each change; nil means that reporting has stopped.
	OnConfiguration func(*xmlschema.Configuration)
	// OnReport is told each report that the server has acknowledged. The next is not sent until it returns.
	OnReport func(*xmlschema.Report)
}

// Report registers, and reports from the source as the server's configuration and requests say (TS 23.280 10.9.3.1,
// 10.9.3.2). Reports that cannot be sent wait in memory, and are retried. It returns when the source or the context
// ends, with an error if a report was left undelivered or the server refuses this user. It does not close the source.
func (c *Client) Report(ctx context.Context, source track.Source, options ReportOptions) (err error) {
	r := &c.reporter
	if err := r.begin(options); err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, r.end()) }()
	if err := c.register(ctx); err != nil {
		if errors.Is(ctx.Err(), context.Canceled) {
			return nil
		}
		return err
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

	var following sync.WaitGroup
	following.Go(func() { c.followAliases(running) })

	r.awaitConfiguration(running)
	err = r.follow(running, source, options.OnConfiguration)
	r.outbox.drain(running, lastDelivery)
	if len(refusal) == 0 {
		r.outbox.drain(delivering, hurriedDelivery)
	}
	stopDelivering()
	stopRunning()
	following.Wait()
	return cmp.Or(<-refusal, err)
}

// follow feeds the triggers until the source has ended and no report waits for the minimum interval.
func (r *reporter) follow(ctx context.Context, source track.Source, onConfiguration func(*xmlschema.Configuration)) error {
	ctx, stop := context.WithCancel(ctx)
	points, ended := make(chan track.Point), make(chan error, 1)
	var feeding sync.WaitGroup
	feeding.Go(func() { ended <- feed(ctx, source, points) })
	defer feeding.Wait()
	defer stop()

	for over := false; ; {
		due, pending := r.fire()
		if configuration, changed := r.takeNews(); changed && onConfiguration != nil {
			onConfiguration(configuration)
		}
		if over && !pending {
			return nil
		}
		select {
		case point := <-points:
			r.observe(point)
		case err := <-ended:
			if !errors.Is(err, io.EOF) && ctx.Err() == nil {
				return fmt.Errorf("position source: %w", err)
			}
			over = true
		case <-due:
		case <-r.wake:
		case <-ctx.Done():
			return nil
		}
	}
}

func feed(ctx context.Context, source track.Source, points chan<- track.Point) error {
	for {
		point, err := source.Next(ctx)
		if err != nil {
			return err
		}
		select {
		case points <- point:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}
