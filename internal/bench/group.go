//go:build linux

package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/msserver"
	"github.com/mcxloc/mcxloc/sip"
)

const groupSize = 5_000

// group has each member report once, to more and more subscribers.
func (b *bench) group() error {
	members := make([]sip.Identity, groupSize)
	for number := range members {
		members[number] = sip.Identity("sip:" + user(number) + "@" + domain)
	}
	owner, err := msserver.Start(msserver.Config{
		Identity: "sip:mcs@" + domain, Domain: domain, Lab: true, Data: filepath.Join(b.folder, "msserver"),
		Listen: []sip.Address{{Transport: sip.TCP, Host: "127.0.0.1"}}, Groups: []msserver.Group{{ID: "sip:grp-all@" + domain, Implicit: members}},
	}, zerolog.Nop())
	if err != nil {
		return err
	}
	defer func() { _ = owner.Close() }()
	for _, transport := range b.transports {
		cost := map[int]float64{} // of a report
		for _, subscribers := range []int{25, 50, 100} {
			if cost[subscribers], err = b.fanOut(owner.Addresses()[0], transport, subscribers); err != nil {
				return err
			}
		}
		b.row(fmt.Sprint("A group of 5,000 with 25, 50 and 100 subscribers, ", transport),
			fmt.Sprintf("%.1f, %.1f and %.1f µs a delivery", cost[25]/25, cost[50]/50, cost[100]/100),
			"not rising by a fifth", cost[100]/100 <= 1.2*cost[25]/25)
	}
	return nil
}

func (b *bench) fanOut(owner sip.Address, transport sip.Transport, subscribers int) (float64, error) {
	s, err := b.startLMS(fmt.Sprint("group-", transport), fmt.Sprintf(
		`servers: [{identity: "sip:mcs@%[1]s", address: "%[2]s", groups: ["sip:grp-*@%[1]s"]}]`, domain, owner))
	if err != nil {
		return 0, err
	}
	defer s.discard()
	d, err := newDesk(s.address(transport), false)
	if err != nil {
		return 0, err
	}
	defer d.close()
	for number := range int64(subscribers) {
		d.follow(b.ctx, "group", "grp-all")
		if err := b.until(time.Minute, func() bool {
			queued, _ := s.metric("mcxloc_queued_notifications")
			return d.standing.Load() > number && queued == 0
		}); err != nil {
			return 0, fmt.Errorf("subscribe to the group: %w", err)
		}
	}
	var costs []float64
	for range b.runs {
		before := s.cpu()
		o, err := b.offerWhole(s.process, load{transport: transport, users: groupSize, rate: 1_000, calls: groupSize})
		if err = errors.Join(err, b.expect(d, o.sent*subscribers)); err != nil {
			return 0, err
		}
		o.cpu = s.cpu() - before
		costs = append(costs, o.microsEach())
	}
	return median(costs), s.checkStored(b.runs * groupSize)
}
