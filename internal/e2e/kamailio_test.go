//go:build unix

package e2e

import (
	"slices"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/proctest"
	"github.com/mcxloc/mcxloc/internal/siptest"
)

// startProxied starts a server behind Kamailio, and returns Kamailio's port.
func startProxied(t *testing.T) (*proctest.LMS, proctest.Port) {
	t.Helper()
	proxy := proctest.FreePort(t)
	server := proctest.StartLMS(t, proctest.Edited(t, exampleConfig, "\ntrusted:", "\nproxy: "+proxy.Over("tcp")+"\ntrusted:"))
	proctest.StartKamailio(t, proxy, server.Port)
	return server, proxy
}

func TestCommandsThroughKamailio(t *testing.T) {
	overEachTransport(t, func(t *testing.T, transport string) {
		server, proxy := startProxied(t)
		address := proxy.Over(transport)
		watcher := watch(t, address, ana, ben)
		radio := client(t, address, "run", "--user", ana, "--label", "cab radio", "--at", "48.8584,2.2945", "--every", "1s")
		awaitAll(t, watcher, radio.AwaitLocations(ana, 1))

		// The desk has two contacts now, so Kamailio forks the answer. One from the store would name its trigger.
		fresh := client(t, address, "locate", ana, "--user", desk, "--refresh").Succeed().Locations(ana)
		if len(fresh) != 1 || !near(fresh[0], 48.8584, 2.2945) || fresh[0].Label != "cab radio" || len(fresh[0].Triggers) > 0 {
			t.Errorf("located %+v", fresh)
		}

		client(t, address, "cancel", ben, "--user", "chief", "--owner", desk).Succeed().AwaitStatus(ben, "ok")
		watcher.AwaitStatus(ben, "refused")

		// Ben's report is acknowledged before Ana's is sent, so it would be notified first.
		other := siptest.New(t, transport)
		sendReport(other, proxy.Addr(), ben, 1)
		other.Response(200)
		sendReport(other, proxy.Addr(), ana, 1)
		other.Response(200)
		watcher.Await("Ana's second device is seen", func() bool {
			return slices.ContainsFunc(watcher.Locations(ana), func(l proctest.Line) bool { return near(l, 48.8584, 0) })
		})
		if leaked := watcher.Locations(ben); len(leaked) > 0 {
			t.Errorf("after the cancel the watcher saw %+v", leaked)
		}

		// With its last target the subscription ends, and so does the watcher.
		client(t, address, "cancel", ana, "--user", desk).Succeed().AwaitStatus(ana, "ok")
		watcher.Succeed()
		radio.Stop()
		server.Stop()
	})
}

func TestDialogKeepsItsRouteThroughKamailioAfterKill(t *testing.T) {
	t.Parallel()
	server, proxy := startProxied(t)
	subscriber := siptest.New(t, "udp")
	subscriber.Ask(proxy.Addr(), 200, subscribeHead(), subscriptionToAna)
	first := subscriber.Accept("NOTIFY")
	server.Kill()
	server.Restart()

	second := subscriber.Accept("NOTIFY")
	vias := second.Headers("Via")
	if len(vias) != 2 || !strings.Contains(vias[0], "UDP "+proxy.Addr()) || !strings.Contains(vias[1], "TCP "+server.Port.Addr()) {
		t.Errorf("want a NOTIFY that Kamailio bridged from TCP to UDP, got\n%s", second)
	}
	if second.Header("From") != first.Header("From") || second.CSeq() <= first.CSeq() {
		t.Errorf("want a NOTIFY that follows\n%s\ngot\n%s", first, second)
	}
}

func TestKamailioAssertsFrom(t *testing.T) {
	t.Parallel()
	_, proxy := startProxied(t)
	claim := strings.Replace(subscribeHead(), "From: <"+desk, "From: <"+ben, 1)
	refusal := siptest.New(t, "udp").Ask(proxy.Addr(), 403, claim, subscriptionToAna)
	if !strings.Contains(refusal.Header("Warning"), `"193 `) {
		t.Errorf("want the server to refuse Ben, who claims the desk's identity; got\n%s", refusal)
	}
}
