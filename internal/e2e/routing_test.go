//go:build unix

package e2e

import (
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testdns"
)

func TestClientIsReachedByItsPathAlsoAfterKill(t *testing.T) {
	t.Parallel()
	lms, proxy := startExample(t), newProxy(t)
	proxy.StartWith(t, "kamailio/path.cfg", proctest.Hop("LMS", "tcp", lms.Port.Addr()))
	radio, outer := siptest.New(t, "udp"), proxy.Outer("udp")
	radio.Ask(outer, 200, proved(radio, outer, erin, registerHead(erin, "Supported: path\nContact: "+deadContact)), "")
	await := func(element string) {
		for !strings.Contains(radio.Accept("MESSAGE").Body, element) {
			t.Log("the configuration is repeated")
		}
	}
	await("<Configuration")

	lms.Kill()
	lms.Restart()
	client(t, lms.Port.Over("tcp"), "locate", erin, "--user", desk, "--refresh")
	await("<Request")
}

func TestAdvertisedAddressStandsForTheListeningOne(t *testing.T) {
	t.Parallel()
	forwarded := proctest.FreePort(t)
	s := startProxied(t, "tcp", "advertise: ["+forwarded.Over("tcp")+"]")
	subscriber, outer := siptest.New(t, "tcp"), s.proxy.Outer("tcp")
	accepted := subscriber.Ask(outer, 200, proved(subscriber, outer, desk, subscribeHead()), subscriptionTo(ana))
	notify := subscriber.Accept("NOTIFY")
	for _, m := range []*siptest.Message{accepted, notify} {
		if !strings.Contains(m.Header("Contact"), forwarded.Addr()) || strings.Contains(m.String(), s.lms.Port.Addr()) {
			t.Errorf("want %s in place of %s in\n%s", forwarded.Addr(), s.lms.Port.Addr(), m)
		}
	}

	// The second NOTIFY shows that the answer to the first has found its way.
	s.report(ana, 1)
	for len(numbersIn(subscriber.Accept("NOTIFY"))) == 0 {
		t.Log("a NOTIFY without reports")
	}
}

func TestSecondProxyTakesOverBySRV(t *testing.T) {
	t.Parallel()
	dns, first, second := testdns.New(t), newProxy(t), newProxy(t)
	for name, host := range map[string]string{"inner.mc.test": "127.0.0.1", "outer.mc.test": proctest.OuterHost} {
		dns.SetHost("host."+name, host)
		dns.SetSRV("_sip._tcp."+name,
			testdns.SRV{Priority: 2, Port: uint16(second.Port), Target: "host." + name},
			testdns.SRV{Priority: 1, Port: uint16(first.Port), Target: "host." + name})
	}
	s := system{t: t, domain: homeDomain, proxy: first, transport: "tcp"}
	s.lms = proctest.StartLMS(t, extended(t, proctest.Testdata(t, exampleConfig), "proxy: tcp://inner.mc.test\nresolver: "+dns.Addr().String()))
	preferred := s.startKamailio(first)
	s.startKamailio(second)

	// Each proxy knows only its own registrations, so a configuration that arrives has come through the radio's.
	s.radio(ana)
	roaming := client(t, "tcp://outer.mc.test", "run", "--resolver", dns.Addr().String(), "--user", cleo, "--at", "48.8584,2.2945")
	roaming.AwaitLocations(cleo, 1)

	preferred.Kill()
	s.proxy = second
	s.radio(ben)
	siptest.Eventually(t, "the radio that knows both proxies can be asked again", func() bool {
		return s.client("locate", cleo, "--user", chief, "--refresh").Wait() == 0
	})
}
