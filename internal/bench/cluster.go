//go:build linux

package main

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/localnats"
	"github.com/mcxloc/mcxloc/sip"
)

// cluster sends all reports to one node of three, so that the other two only apply them. The nodes share the server's
// core, and NATS shares SIPp's.
func (b *bench) cluster() error {
	var urls []string
	servers := localnats.Trio("testdata/cluster/nats.conf", b.folder, freePort(), nil)
	for _, server := range servers {
		defer server.Kill()
		if err := server.Start(); err != nil {
			return err
		}
		urls = append(urls, strconv.Quote(server.URL()))
	}
	var nodes []*server
	for _, name := range localnats.Names {
		node, err := b.startLMS("cluster-"+name, fmt.Sprintf("cluster: {node: %s, nats: [%s]}", name, strings.Join(urls, ", ")))
		if err != nil {
			return err
		}
		defer node.discard()
		nodes = append(nodes, node)
	}
	others := func() (applying, storing time.Duration) {
		for _, server := range servers {
			storing += cpuOf(server.Pid()) / time.Duration(len(servers))
		}
		return (nodes[1].cpu() + nodes[2].cpu()) / 2, storing
	}

	var serving, applying, storing []float64
	sent := 0
	for range b.runs {
		appliedBefore, storedBefore := others()
		o, err := b.offerWhole(nodes[0].process, steady(sip.TCP, usualUsers, usualRate, b.length(sip.TCP)))
		if err != nil {
			return err
		}
		applied, stored := others()
		each := func(cpu time.Duration) float64 { return float64(cpu.Microseconds()) / float64(o.sent) }
		serving, applying, storing = append(serving, o.microsEach()), append(applying, each(applied-appliedBefore)), append(storing, each(stored-storedBefore))
		sent += o.sent
	}
	fmt.Printf("| CPU per report in a cluster, at 2,000 a second | %.0f µs to serve it, %.0f on each other node, %.0f on each NATS server | none | |\n",
		median(serving), median(applying), median(storing))
	for _, node := range nodes {
		if err := node.checkStored(sent); err != nil {
			return err
		}
	}
	return nil
}
