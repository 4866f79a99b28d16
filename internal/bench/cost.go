//go:build linux

package main

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/mcxloc/mcxloc/sip"
)

const (
	usualUsers = 30_000
	usualRate  = 2_000
)

// compare takes turns between the two servers, so that a change in the machine touches both.
func (b *bench) compare(what string, ours, theirs func(sip.Transport) (float64, error)) error {
	for _, transport := range b.transports {
		var costs [2][]float64
		for range b.runs {
			for i, run := range []func(sip.Transport) (float64, error){ours, theirs} {
				cost, err := run(transport)
				if err != nil {
					return err
				}
				costs[i] = append(costs[i], cost)
			}
		}
		note(fmt.Sprintf("%s, %s: mcxloc %.0f, Kamailio %.0f", what, transport, costs[0], costs[1]))
		ratio := median(costs[0]) / median(costs[1])
		b.row(fmt.Sprint(what, ", ", transport), fmt.Sprintf("%.0f µs against %.0f: %.2f×", median(costs[0]), median(costs[1]), ratio),
			"at most 0.75×", ratio <= 0.75)
	}
	return nil
}

// reportCost begins once every user has reported to both servers, since memory costs more the first time it is touched.
func (b *bench) reportCost() error {
	s, err := b.startLMS("report", "")
	if err != nil {
		return err
	}
	defer s.discard()
	k, err := b.startKamailio("report.cfg")
	if err != nil {
		return err
	}
	defer k.kill()
	sent := map[*process]int{}
	cost := func(p *process) func(sip.Transport) (float64, error) {
		return func(transport sip.Transport) (float64, error) {
			if sent[p] == 0 {
				o, err := b.offerWhole(p, load{transport: transport, users: usualUsers, rate: usualRate, calls: usualUsers})
				if sent[p] = o.sent; err != nil {
					return 0, err
				}
			}
			o, err := b.offerWhole(p, steady(transport, usualUsers, usualRate, b.length(transport)))
			sent[p] += o.sent
			return o.microsEach(), err
		}
	}
	if err := b.compare("CPU per durable report at 2,000 a second", cost(s.process), cost(k)); err != nil {
		return err
	}
	answer, err := b.options(k)
	if err == nil && answer.Header.Get("Stored") != strconv.Itoa(usualUsers) {
		err = fmt.Errorf("the table of Kamailio holds %q users", answer.Header.Get("Stored"))
	}
	return errors.Join(err, s.checkStored(sent[s.process]))
}

// notifyCost has 1,000 users report each second, each to a subscription of their own.
func (b *bench) notifyCost() error {
	const users = 1_000
	run := func(p *process, transport sip.Transport, scenario string) (o outcome, err error) {
		d, err := newDesk(p.address(transport), scenario == "publish-each-second")
		if err != nil {
			return o, err
		}
		defer d.close()
		if err := b.followUsers(d, users); err != nil {
			return o, err
		}
		l := load{scenario: scenario, transport: transport, users: users, rate: users, calls: users, repeats: int(b.length(transport).Seconds()) - 1}
		if o, err = b.offerWhole(p, l); err != nil {
			return o, err
		}
		return o, b.expect(d, o.sent)
	}
	return b.compare("CPU per report and its NOTIFY at 1,000 a second",
		func(transport sip.Transport) (float64, error) {
			s, err := b.startLMS("notify-"+string(transport), "")
			if err != nil {
				return 0, err
			}
			defer s.discard()
			o, err := run(s.process, transport, "report-each-second")
			if err != nil {
				return 0, err
			}
			return o.microsEach(), s.checkStored(o.sent)
		},
		func(transport sip.Transport) (float64, error) {
			k, err := b.startKamailio("presence.cfg")
			if err != nil {
				return 0, err
			}
			defer k.kill()
			o, err := run(k, transport, "publish-each-second")
			return o.microsEach(), err
		})
}
