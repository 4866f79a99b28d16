//go:build unix

package e2e

import (
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestEveryFlowThroughKamailio(t *testing.T) {
	overEachTransportAndTLS(t, func(t *testing.T, transport string) {
		s := startProxied(t, transport, "")
		// Each has users of its own, so they share the servers.
		for name, flow := range map[string]func(*testing.T, system){
			"request and subscribe": requestAndSubscribe, "group and alias": groupAndAlias,
			"trigger and override": triggerAndOverride, "history": longHistory,
		} {
			t.Run(name, func(t *testing.T) {
				s := s
				s.t = t
				flow(t, s)
			})
		}
		s.lms.Stop()
		s.msserver.Stop()
	})
}

func requestAndSubscribe(t *testing.T, s system) {
	watcher := s.desk("watch", ana, ben)
	watcher.AwaitStatus(ben, "ok")
	// It reports only once it is configured, which only the third-party REGISTER can bring about.
	radio := s.radio(ana)
	awaitAll(t, watcher, radio.Locations(ana))

	// The desk has two contacts now, so Kamailio forks the answer. One from the store would name its trigger.
	fresh := s.desk("locate", ana, "--refresh").Succeed().Locations(ana)
	if len(fresh) != 1 || !near(fresh[0], 48.8584, 2.2945) || fresh[0].Label != "cab radio" || len(fresh[0].Triggers) > 0 {
		t.Errorf("located %+v", fresh)
	}

	s.client("cancel", ben, "--user", chief, "--owner", desk).Succeed().AwaitStatus(ben, "ok")
	watcher.AwaitStatus(ben, "refused")
	// Ben's report is acknowledged before Ana's is sent, so it would be notified first.
	s.report(ben, 1)
	s.report(ana, 2)
	awaitNumber(watcher, ana, 2)
	checkNumbers(t, watcher, ben)

	// With its last target the subscription ends, and so does the watcher.
	s.desk("cancel", ana).Succeed().AwaitStatus(ana, "ok")
	watcher.Succeed()
	radio.Stop()
}

func groupAndAlias(t *testing.T, s system) {
	member, group, alias := s.id("rosa"), s.id("grp-all"), s.id("fa-driver12")
	watcher := s.desk("watch", "--group", group)
	watcher.AwaitStatus(group, "ok")
	radio := s.client("run", "--user", member, "--at", "48.8584,2.2945", "--affiliate", group, "--activate", alias, "--mc-server", s.address())
	awaitChange(watcher, member, "joined")
	awaitAll(t, watcher, radio.AwaitLocations(member, 1))
	if held := s.desk("locate", "--alias", alias).Succeed().Locations(member); len(held) != 1 {
		t.Errorf("want the alias's holder, got %+v", held)
	}
	server := s.operator("watch", "--group", group)
	server.AwaitLocations(member, 1)
	radio.Stop()
	awaitChange(watcher, member, "left")
	awaitChange(server, member, "left")
	watcher.Stop()
}

func triggerAndOverride(t *testing.T, s system) {
	user, file := s.id("pia"), proctest.Write(t, "aid.yaml", aidTrigger)
	radio := s.radio(user)
	awaitLast := func(text string, held bool) {
		radio.Await("the configuration changes", func() bool {
			logged := configurations(radio)
			return strings.Contains(logged[len(logged)-1], text) == held
		})
	}
	follower := s.desk("trigger", user, "--file", file, "--follow")
	awaitAid(follower, user)
	s.client("trigger", user, "--user", chief, "--override", "--distance", "9").Succeed()
	awaitLast("every 9 m", true)
	s.client("trigger", user, "--user", chief, "--lift").Succeed()
	awaitLast("every 9 m", false)
	s.desk("cancel", user).Succeed().AwaitStatus(user, "ok")
	awaitOriginal(radio)
	follower.Kill()

	answers := s.desk("configure", user, "--distance", "7", "--for", "10m").Succeed().Lines()
	if len(answers) != 1 || answers[0].Parameters["non-emergency-triggers"] != "applied" {
		t.Errorf("want the device's word that the triggers are applied, got %+v", answers)
	}
	awaitLast("every 7 m", true)
	s.desk("configure", user, "--restore").Succeed()
	awaitLast("every 7 m", false)
	radio.Stop()
}

// longHistory has a client over UDP send and take history reports that are too large for one packet.
func longHistory(t *testing.T, s system) {
	const places = 30
	user := s.id("quin")
	var tunnel []int
	for place := 3; place < places; place++ {
		tunnel = append(tunnel, place)
	}
	radio := s.client("run", "--user", user, "--track", route(t, 1, places, tunnel), "--speed", "100000", "--stay")
	awaitPlace(radio, user, places)
	status := s.desk("history", user, "--status").Succeed().Lines()
	fixes := s.desk("history", user).Succeed().Locations(user)
	if len(status) != 1 || status[0].Count < len(tunnel) || len(fixes) < status[0].Count {
		t.Errorf("the device has stored %+v, and the history has %d fixes", status, len(fixes))
	}
	radio.Stop()
}

// The other tests of two systems run through two Kamailios over TCP.
func TestPeeringThroughTwoKamailiosOverTLS(t *testing.T) {
	t.Parallel()
	first, second := startProxiedPartners(t, "tls")
	for home, abroad := range map[system]system{first: second, second: first} {
		foreign := abroad.id("pia")
		watcher := home.desk("watch", foreign)
		awaitAll(t, watcher, abroad.radio(foreign).Locations(foreign))
		if fresh := home.desk("locate", foreign, "--refresh").Succeed().Locations(foreign); len(fresh) != 1 {
			t.Errorf("located %+v", fresh)
		}
		watcher.Stop()
	}
}

func TestGroupOf5000ThroughKamailio(t *testing.T) {
	t.Parallel()
	s := startProxied(t, "tcp", "")
	group := s.id("grp-all")
	members := newFleet(t, group, s.lms.Port, s.msserver.Port)
	members.change(units(0, 5000), nil)
	members.report(units(0, 5000))

	// The LMS subscribes only now, so one NOTIFY lists them all.
	watcher := s.desk("watch", "--group", group)
	watcher.Await("each member is seen", func() bool { return strings.Count(watcher.Stdout(), `"type":"location"`) == 5000 })
}

func TestDialogKeepsItsRouteThroughKamailioAfterKill(t *testing.T) {
	t.Parallel()
	s := startProxied(t, "udp", "")
	subscriber, outer := siptest.New(t, "udp"), s.proxy.Outer("udp")
	subscriber.Ask(outer, 200, proved(subscriber, outer, desk, subscribeHead()), subscriptionTo(ana))
	first := subscriber.Accept("NOTIFY")
	s.lms.Kill()
	s.lms.Restart()

	second := subscriber.Accept("NOTIFY")
	vias := second.Headers("Via")
	if len(vias) != 2 || !strings.Contains(vias[0], "UDP "+outer) || !strings.Contains(vias[1], "TCP "+s.lms.Port.Addr()) {
		t.Errorf("want a NOTIFY that Kamailio bridged from TCP to UDP, got\n%s", second)
	}
	if second.Header("From") != first.Header("From") || second.CSeq() <= first.CSeq() {
		t.Errorf("want a NOTIFY that follows\n%s\ngot\n%s", first, second)
	}
}
