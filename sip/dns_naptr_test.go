package sip

import (
	"fmt"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testdns"
)

func TestNAPTRChoosesTheTransport(t *testing.T) {
	dns := testdns.New(t)
	dns.SetHost("host.mc.test", "127.0.0.1")
	for i, name := range []string{"stream.mc.test", "safe.mc.test", "_sip._udp.mc.test", "_sip._tcp.plain.test"} {
		dns.SetSRV(name, testdns.SRV{Port: uint16(i + 1), Target: "host.mc.test"})
	}
	dns.SetNAPTR("mc.test",
		testdns.NAPTR{Order: 30, Service: "SIP+D2U", Replacement: "_sip._udp.mc.test"},
		testdns.NAPTR{Order: 20, Service: "SIPS+D2T", Replacement: "safe.mc.test"},
		testdns.NAPTR{Order: 5, Service: "SIP+D2S", Replacement: "sctp.mc.test"},
		testdns.NAPTR{Order: 10, Service: "sip+d2t", Replacement: "stream.mc.test"})
	r := start(t, Config{Resolver: dns.Addr()}, nil)
	for uri, want := range map[string]string{
		"<sip:mc.test>":               "tcp [127.0.0.1:1]",
		"<sips:mc.test>":              "tls [127.0.0.1:2]",
		"<sip:mc.test;transport=udp>": "udp [127.0.0.1:3]",
		"<sip:mc.test;transport=tcp>": "tcp [127.0.0.1:1]",
		"<sip:plain.test>":            "tcp [127.0.0.1:4]",
		"<sip:host.mc.test>":          "udp [127.0.0.1:5060]",
		"<sip:host.mc.test:5>":        "udp [127.0.0.1:5]",
	} {
		hop, err := parseNameAddr(uri)
		must(t, err)
		to, err := hop.destination(UDP)
		must(t, err)
		address, service := r.chooseTransport(t.Context(), to)
		targets, err := r.resolveService(t.Context(), address, service)
		must(t, err)
		equal(t, fmt.Sprint(uri, " ", address.Transport, " ", targets), uri+" "+want)
	}
}

func TestNotifyFollowsARouteByNAPTR(t *testing.T) {
	dns, proxy := testdns.New(t), siptest.New(t, "tcp")
	dns.SetNAPTR("proxy.test", testdns.NAPTR{Service: "SIP+D2T", Replacement: "stream.proxy.test"})
	dns.SetSRV("stream.proxy.test", testdns.SRV{Port: at(t, proxy).Address.Port, Target: "host.proxy.test"})
	dns.SetHost("host.proxy.test", "127.0.0.1")
	newNotifying(t, Config{Resolver: dns.Addr()}, "position").subscribe(siptest.New(t, "udp"), "Record-Route: <sip:proxy.test;lr>")
	wantNotify(t, proxy, "active", "position").Reply(200)
}
