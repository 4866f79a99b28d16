//go:build linux

package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/mcxloc/mcxloc/sip"
)

// population is what was measured of a server with so many users, a tenth of them with a subscription.
type population struct {
	costs    map[sip.Transport][]float64
	memory   int // MiB
	restarts []time.Duration
}

func (b *bench) scale() error {
	small, err := b.populate(usualUsers, false)
	if err != nil {
		return err
	}
	large, err := b.populate(10*usualUsers, b.profiles == "") // a kill would lose the profile
	if err != nil {
		return err
	}
	b.row("300,000 users, 30,000 subscriptions, 2,000 reports a second", fmt.Sprintf("%d MiB resident at most", large.memory),
		"under 1,024 MiB", large.memory < 1024)
	if len(large.restarts) > 0 {
		note(fmt.Sprint("each restart: ", large.restarts))
		b.row("Serving again after `kill -9`", fmt.Sprintf("%.1f s", median(large.restarts).Seconds()), "within 10 s", median(large.restarts) < 10*time.Second)
	}
	for _, transport := range b.transports {
		many, few := median(large.costs[transport]), median(small.costs[transport])
		b.row(fmt.Sprint("CPU per report at 300,000 users against 30,000, ", transport), fmt.Sprintf("%.0f µs against %.0f: %.2f×", many, few, many/few),
			"at most 1.2×", many/few <= 1.2)
	}
	return nil
}

func (b *bench) populate(users int, restart bool) (p population, err error) {
	s, err := b.startLMS(fmt.Sprint("users-", users), "")
	if err != nil {
		return p, err
	}
	defer func() { s.discard() }()
	filled, err := b.offerWhole(s.process, load{transport: sip.TCP, users: users, rate: 8_000, calls: users})
	if err != nil {
		return p, err
	}
	d, err := newDesk(s.address(sip.TCP), false)
	if err != nil {
		return p, err
	}
	defer d.close()
	if err := errors.Join(b.followUsers(d, users/10), b.expect(d, users/10)); err != nil {
		return p, err
	}

	sent := filled.sent
	p.costs = map[sip.Transport][]float64{}
	for range b.runs {
		for _, transport := range b.transports {
			o, err := b.offerWhole(s.process, steady(transport, users, usualRate, b.length(transport)))
			if err != nil {
				return p, err
			}
			if err := b.expect(d, o.byFirstTenth); err != nil {
				return p, err
			}
			p.costs[transport], sent = append(p.costs[transport], o.microsEach()), sent+o.sent
		}
	}
	p.memory = s.peakMemory()
	note(fmt.Sprintf("%d users: %.0f µs a report over udp, %.0f over tcp, %d MiB", users, p.costs[sip.UDP], p.costs[sip.TCP], p.memory))

	for run := 0; restart && run < b.runs; run++ {
		s.kill()
		began := time.Now()
		again, err := b.start(s.port, s.args...)
		if err != nil {
			return p, err
		}
		s.process = again
		if _, err := b.offerWhole(s.process, load{transport: sip.TCP, users: 1, rate: 1000, calls: 1}); err != nil {
			return p, err
		}
		p.restarts, sent = append(p.restarts, time.Since(began)), sent+1
		// Each subscriber is told the state again.
		if err := b.until(time.Minute, func() bool { return d.positions.Load() >= int64(users/10) }); err != nil {
			return p, fmt.Errorf("subscriptions after the restart: %w", err)
		}
		note(fmt.Sprintf("every subscriber was notified again after %.1f s", time.Since(began).Seconds()))
		d.positions.Store(0)
		p.memory = max(p.memory, s.peakMemory())
	}
	return p, s.checkStored(sent)
}
