package lmc_test

import (
	"net/netip"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testcert"
	"github.com/mcxloc/mcxloc/internal/testkit/testdns"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func portOf(peer *siptest.Peer) uint16 { return netip.MustParseAddrPort(peer.Addr()).Port() }

var atLogOn = lmc.ReportOptions{Initial: &xmlschema.Configuration{Triggers: []xmlschema.Trigger{{ID: "on", Kind: xmlschema.TriggerLogOn}}}}

func TestServiceRouteIsOnAllButRegister(t *testing.T) {
	t.Parallel()
	const route = "<sip:orig@scscf.ims.example.org;lr>"
	r := startRadio(newVendor(t, lmc.Config{Token: numberedTokens()}), atLogOn)
	r.Request("REGISTER").Reply(200, "Service-Route: "+route)
	equal(t, r.authorise(1).Header("Route"), route)
	r.play(place(0))
	equal(t, r.expect(0).Header("Route"), route)
	r.Disconnect()
	equal(t, r.register().Header("Route"), "")
	equal(t, r.authorise(2).Header("Route"), "")
}

func TestFailsOverAndObeysOnlyTheHostsOfTheName(t *testing.T) {
	t.Parallel()
	dns, first, second := testdns.New(t), siptest.NewAt(t, "tcp", "127.0.0.2:0"), siptest.NewAt(t, "tcp", "127.0.0.3:0")
	dns.SetHost("a.mc.test", "127.0.0.2")
	dns.SetHost("b.mc.test", "127.0.0.3")
	dns.SetSRV("_sip._tcp.mc.test",
		testdns.SRV{Priority: 1, Port: portOf(first), Target: "a.mc.test"}, testdns.SRV{Priority: 2, Port: portOf(second), Target: "b.mc.test"})
	r := startRadio(serverOn(t, first, lmc.Config{Server: sip.Address{Transport: sip.TCP, Host: "mc.test"}, Resolver: dns.Addr()}), lmc.ReportOptions{})
	r.register()
	r.configure("Full", everyKilometre)
	r.play(place(0))

	first.Close()
	r.Peer = second
	r.register()
	siptest.NewAt(t, "tcp", "127.0.0.4:0").Ask(r.contact, 403, head("MESSAGE", locationType), locationInfo(`<Request RequestId="q1"/>`))
	r.tell(200, locationType, locationInfo(`<Request RequestId="q2"/>`))
	r.expect(0, `ReportID="q2"`)
	r.finish()
}

func TestOverTLSOnlyTheServersCertificateCounts(t *testing.T) {
	t.Parallel()
	ca := testcert.New(t)
	own := ca.Issue("127.0.0.1")
	config := lmc.Config{
		TLS:    sip.TLSConfig{Certificate: own.Certificate, Key: own.Key, CA: ca.File},
		Listen: []sip.Address{{Transport: sip.TLS, Host: "127.0.0.1"}},
	}
	r := startRadio(serverOn(t, siptest.NewTLS(t, "tls", ca.Config("127.0.0.1")), config), lmc.ReportOptions{})
	r.register()
	for _, stranger := range [][]string{nil, {"ben.example.org"}} {
		siptest.NewTLS(t, "tls", ca.Config(stranger...)).Ask(r.contact, 403, head("MESSAGE", locationType), locationInfo(`<Configuration/>`))
	}
	r.configure("Full", everyKilometre)
	r.play(place(0), place(1))
	r.expect(1)
	r.finish()
}

func TestKeepAlives(t *testing.T) {
	t.Parallel()
	for _, transport := range []string{"udp", "tcp"} {
		r := startRadio(newServer(t, transport, lmc.Config{KeepAlive: 20 * time.Millisecond}), lmc.ReportOptions{})
		r.register()
		siptest.Eventually(t, "a ping comes over "+transport, func() bool { return r.Pings() > 0 })
	}
}

func TestNotifyFromAnotherHostIsNotBelieved(t *testing.T) {
	t.Parallel()
	s := newServer(t, "udp", lmc.Config{})
	ended := s.call(func() error { return s.client.Watch(t.Context(), lmc.Watch{Targets: users(ben)}) })
	m := s.Request("SUBSCRIBE")
	s.learnContact(m)
	m.Reply(200, "Expires: 120", "Contact: [contact]")
	notify := "NOTIFY sip:ana@mc.example.org SIP/2.0\nVia: [via]\nFrom: " + m.Header("To") + ";tag=peer\nTo: " + m.Header("From") +
		"\nCall-ID: " + m.Header("Call-ID") + "\nCSeq: 1 NOTIFY\nEvent: mcx-location\nSubscription-State: terminated;reason="
	siptest.NewAt(t, "udp", "127.0.0.2:0").Ask(s.contact, 403, notify+"rejected", "")
	s.Ask(s.contact, 200, notify+"noresource", "")
	equal(t, next(t, ended), nil)
}
