//go:build unix

package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testtoken"
)

func TestIMSClientIsConfiguredAndSeenByWatch(t *testing.T) {
	overEachTransport(t, func(t *testing.T, transport string) {
		const places = 5
		s := startIMS(t, transport, "")
		watcher := s.watch(ana)
		radio := s.client(ana, "run", "--track", route(t, 1, places, nil), "--speed", "100000", "--stay")
		awaitPlace(radio, ana, places)
		awaitAll(t, watcher, radio.Locations(ana))
		radio.Stop()
		watcher.Stop()
		s.lms.Stop()
		stored := s.lms.Fixes()
		slices.Reverse(stored)
		checkPlaces(t, stored, places)
	})
}

func TestIMSRequestAndCancel(t *testing.T) {
	overEachTransport(t, func(t *testing.T, transport string) {
		s := startIMS(t, transport, "")
		radio := s.client(ana, runAtTower()...)
		radio.AwaitLocations(ana, 1)
		watcher := s.watch(ana)
		// The desk has two contacts now, so the S-CSCF forks the answer.
		s.locate(ana)
		// With its last target the subscription ends, and so does the watcher.
		s.client(desk, "cancel", ana).Succeed().AwaitStatus(ana, "ok")
		watcher.Succeed()
		radio.Stop()
	})
}

func TestIMSTriggerAndTemporaryConfiguration(t *testing.T) {
	overEachTransport(t, func(t *testing.T, transport string) {
		s := startIMS(t, transport, "")
		radio := s.client(ana, runAtTower()...)
		radio.AwaitLocations(ana, 1)
		follower := s.client(desk, "trigger", ana, "--file", proctest.Write(t, "aid.yaml", aidTrigger), "--follow")
		awaitAid(follower, ana)
		follower.Stop()
		s.client(desk, "cancel", ana).Succeed().AwaitStatus(ana, "ok")
		awaitOriginal(radio)

		answers := s.client(desk, "configure", ana, "--distance", "7", "--for", "10m").Succeed().Lines()
		if len(answers) != 1 || answers[0].Parameters["non-emergency-triggers"] != "applied" {
			t.Errorf("want the device's word that the triggers are applied, got %+v", answers)
		}
		radio.AwaitLog("every 7 m")
		radio.Stop()
	})
}

func TestIMSHistoryHoldsWhatATunnelKeptBack(t *testing.T) {
	overEachTransport(t, func(t *testing.T, transport string) {
		const places = 12
		s := startIMS(t, transport, "")
		radio := s.client(ana, "run", "--track", route(t, 1, places, []int{3, 4, 5, 6, 7, 8}), "--speed", "100000", "--stay")
		awaitPlace(radio, ana, places)
		checkPlaces(t, s.client(desk, "history", ana).Succeed().Locations(ana), places)
		radio.Stop()
	})
}

// The S-CSCF refuses a request that does not come from the registered port along the Service-Route.
func TestIMSAffiliation(t *testing.T) {
	overEachTransport(t, func(t *testing.T, transport string) {
		const group = "sip:grp-fire@mc.example.org"
		s := startIMS(t, transport, "")
		watcher := s.watch(group, "--group")
		radio := s.client(ana, runAtTower("--affiliate", group)...)
		awaitChange(watcher, ana, "joined")
		awaitAll(t, watcher, radio.AwaitLocations(ana, 1))
		radio.Stop()
		awaitChange(watcher, ana, "left")

		s.client(ben, "affiliate", group).Succeed()
		awaitChange(watcher, ben, "joined")
		watcher.Stop()
	})
}

// quin is the subscriber who has AKA keys.
const quin = "sip:quin@mc.example.org"

func (s *imsSystem) akaKeys(user string) string {
	subscriber := s.subscriber(user)
	return fmt.Sprintf("k=%x opc=%x", *subscriber.K, *subscriber.OPc)
}

func TestIMSAKA(t *testing.T) {
	t.Parallel()
	s := startIMS(t, "udp", "")
	radio := s.clientWith("MCXLOC_AKA="+s.akaKeys(quin), quin, runAtTower()...)
	radio.AwaitLocations(quin, 1)
	s.locate(quin)
	radio.Stop()

	// The handset has seen a sequence number far above the HSS's, which only a resynchronisation can bring there.
	const seen = 1 << 24
	keys := proctest.Write(t, "aka", fmt.Sprintf("%s sqn=%012x\n", s.akaKeys(quin), seen))
	radio = s.client(quin, runAtTower("--aka-file", keys)...)
	radio.AwaitLocations(quin, 1)
	radio.Stop()
	if sqn := s.hss.SQN(s.subscriber(quin).PrivateIdentity); sqn <= seen {
		t.Errorf("the HSS is at the sequence number %x, want one above %x", sqn, seen)
	}
}

func TestIMSRefusesWrongSecrets(t *testing.T) {
	t.Parallel()
	s := startIMS(t, "udp", "")
	otherKey := strings.Repeat("0f", 16)
	for user, secret := range map[string]string{ana: "MCXLOC_PASSWORD=wrong", quin: "MCXLOC_AKA=k=" + otherKey + " opc=" + otherKey} {
		if code := s.clientWith(secret, user, runAtTower()...).Wait(); code != 1 {
			t.Errorf("with a wrong secret, the client of %s exits %d", user, code)
		}
	}
	checkStored(t, s.lms)
}

func TestIMSFleet(t *testing.T) {
	overEachTransport(t, func(t *testing.T, transport string) {
		s, members := startIMS(t, transport, ""), units(1, 3)
		proctest.McxlocWith(t, []string{"MCXLOC_PASSWORD=" + s.subscriber(members[0]).Password},
			"lmc", "run", "--fleet", "3", "--private-identity", "unit-%d@ims.example.org", "--every", "300ms", "--duration", "1s",
			"--server", s.address(), "--affiliate", "grp-all").Succeed()
		s.lms.Stop()
		stored := s.lms.Fixes()
		for _, member := range members {
			if !slices.ContainsFunc(stored, func(l proctest.Line) bool { return l.User == member }) {
				t.Errorf("nothing of %s is stored", member)
			}
		}
	})
}

func TestIMSClientOutlastsACoreThatStartsLate(t *testing.T) {
	overEachTransport(t, func(t *testing.T, transport string) {
		s := startIMSServers(t, transport, "")
		// A closed UDP port gives no sign that the client has tried, so a peer that never answers holds it.
		silent := siptest.NewAt(t, "udp", s.scscf.Port.Addr())
		radio := s.client(ana, runAtTower()...)
		if transport == "udp" {
			silent.Request("REGISTER")
		} else {
			radio.AwaitLog("cannot log on yet")
		}
		silent.Close()
		s.startCore()
		radio.AwaitLocations(ana, 1)
		s.locate(ana)
		radio.Stop()
	})
}

// The radio's SIP identity is of another domain, so only its token explains what is stored.
func TestIMSLogOnByTokenInREGISTER(t *testing.T) {
	t.Parallel()
	const radioIdentity, holder = "sip:+15550100@ims.example.org", "sip:rosa@mc.example.org"
	signer := testtoken.New(t)
	s := startIMS(t, "tcp", "tokens: {keys: "+signer.KeyFile()+", required: true}")
	logOn := func(id string) []string {
		return []string{"--token-file", proctest.Write(t, "token", signer.For(id)), "--authorise", "register", "--server-identity", lmsID}
	}
	radio := s.client(radioIdentity, runAtTower(logOn(holder)...)...)
	radio.AwaitLocations(holder, 1)
	s.locate(holder, logOn(desk)...)
	radio.Stop()
	s.lms.Stop()
	stored := s.lms.Fixes()
	if len(stored) == 0 || slices.ContainsFunc(stored, func(l proctest.Line) bool { return l.User != holder }) {
		t.Errorf("want only fixes of %s, got %+v", holder, stored)
	}
}

func TestIMSUserIsFoundUnderAnAssociatedIdentity(t *testing.T) {
	t.Parallel()
	s := startIMS(t, "tcp", "")
	radio := s.client(ben, runAtTower()...)
	radio.AwaitLocations(ben, 1)
	s.locate("sip:engine-7@mc.example.org")
	radio.Stop()
}
