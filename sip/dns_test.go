package sip

import (
	"fmt"
	"hash/maphash"
	"net"
	"net/netip"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testdns"
)

func resolved(t *testing.T, r *rig, text string) string {
	address, err := ParseAddress(text)
	must(t, err)
	targets, err := r.resolve(t.Context(), address)
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(targets)
}

func TestResolving(t *testing.T) {
	dns := testdns.New(t)
	dns.SetHost("mc.test", "127.0.0.9")
	dns.SetHost("a.mc.test", "::1", "127.0.0.1")
	dns.SetHost("b.mc.test", "127.0.0.2")
	dns.SetHost("far.test", "192.0.2.1", "0.0.0.0")
	dns.SetHost("none.test", "127.0.0.9")
	dns.SetSRV("_sip._udp.mc.test", testdns.SRV{Priority: 2, Weight: 99, Port: 1, Target: "a.mc.test"},
		testdns.SRV{Priority: 1, Port: 2, Target: "b.mc.test"}, testdns.SRV{Port: 3, Target: "gone.mc.test"})
	dns.SetSRV("_sips._tcp.mc.test", testdns.SRV{Port: 4, Target: "b.mc.test"})
	dns.SetSRV("_sip._udp.none.test", testdns.SRV{Target: "."})
	r := start(t, Config{Resolver: dns.Addr()}, nil)
	for address, want := range map[string]string{
		"udp://MC.test":      "[127.0.0.2:2 127.0.0.1:1 [::1]:1]",
		"tls://mc.test":      "[127.0.0.2:4]",
		"tcp://mc.test":      "[127.0.0.9:5060]",
		"tls://b.mc.test":    "[127.0.0.2:5061]",
		"wss://mc.test":      "[127.0.0.9:443]",
		"udp://mc.test:5060": "[127.0.0.9:5060]",
		"udp://none.test":    "the DNS has no address for none.test",
		"udp://absent.test":  "the DNS has no address for absent.test",
		"udp://far.test":     errNotLoopback.Error(),
	} {
		equal(t, address+" "+resolved(t, r, address), address+" "+want)
	}
	asked := dns.Queries()
	resolved(t, r, "udp://mc.test")
	contains(t, resolved(t, r, "ws://x.invalid"), "only over its own connection")
	equal(t, dns.Queries(), asked)
}

func TestWeightsSpreadEndpoints(t *testing.T) {
	hosts, first := []*net.SRV{{Target: "light", Weight: 1}, {Target: "heavy", Weight: 3}, {Target: "spare"}}, map[string]int{}
	for range 4000 {
		e := &Endpoint{lots: maphash.MakeSeed()}
		order := e.ranked(hosts)
		equal(t, e.ranked(hosts), order)
		first[order[0].Target]++
	}
	if first["heavy"] < 2700 || first["light"] < 700 || first["spare"] > 100 {
		t.Error(first)
	}
}

func TestLastAnswerOutlivesTheResolver(t *testing.T) {
	t.Parallel()
	dns := testdns.New(t)
	dns.SetHost("a.mc.test", "127.0.0.1")
	dns.SetSRV("_sip._udp.mc.test", testdns.SRV{Port: 1, Target: "a.mc.test"})
	r := start(t, Config{Resolver: dns.Addr(), t1: shortT1}, nil)
	siptest.Eventually(t, "the name is known", func() bool { return resolved(t, r, "udp://mc.test") == "[127.0.0.1:1]" })
	dns.SetSilent(true)
	siptest.Eventually(t, "both look-ups have failed", func() bool {
		equal(t, resolved(t, r, "udp://mc.test"), "[127.0.0.1:1]")
		return r.Counters().FailedLookups >= 2
	})
	contains(t, resolved(t, r, "udp://new.test"), "look up _sip._udp.new.test: ")
	dns.SetHost("a.mc.test", "127.0.0.2")
	dns.SetSilent(false)
	siptest.Eventually(t, "the change is seen", func() bool { return resolved(t, r, "udp://mc.test") == "[127.0.0.2:1]" })
}

func TestLoopbackEndpointAsksNoResolverElsewhere(t *testing.T) {
	// It has no means of asking, so nothing would leave even if the guard failed.
	e := &Endpoint{loopbackOnly: true, config: Config{Resolver: netip.MustParseAddrPort("192.0.2.1:53")}}
	_, err := e.resolve(t.Context(), Address{UDP, "mc.test", 0})
	wantError(t, err, errNotLoopback)
}
