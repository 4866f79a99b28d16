//go:build unix

package e2e

import (
	"bytes"
	"os/exec"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/localnats"
	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
)

// With -v this gives the times in docs/cluster.md. Each fault begins from a whole cluster.
func TestClusterSurvivesTheLossOfAMachine(t *testing.T) {
	t.Parallel()
	c := startCluster(t)
	load := c.startTraffic()
	survive := func(fault string, mend func()) {
		t.Logf("%s: every subscriber is notified again after %s", fault, load.awaitFresh())
		mend()
		c.awaitNodes()
		load.awaitFresh()
	}
	c.nodes[0].Kill()
	survive("kill -9 of a node", c.nodes[0].Restart)

	c.awaitWhole()
	leader := c.nats[c.leader()]
	leader.Kill()
	survive("kill -9 of the NATS leader", func() { c.startNATS(leader) })

	// This comes last, since NATS may take a minute to bring a deposed leader's replica up to date. The nodes must serve,
	// and hold every report, without waiting for that.
	c.awaitWhole()
	c.network.Isolate(localnats.Names[c.leader()])
	survive("the leader's machine is cut off", func() { c.network.Isolate("") })
	load.conclude(c)
}

func TestRollingRestartOfACluster(t *testing.T) {
	t.Parallel()
	c := startCluster(t)
	load := c.startTraffic()
	for _, node := range c.nodes {
		node.Stop()
		t.Logf("a node has stopped: every subscriber is notified again after %s", load.awaitFresh())
		node.Restart()
		c.awaitWhole()
		load.awaitFresh()
	}
	if refused := load.conclude(c); refused > 0 {
		t.Errorf("%d reports got no 200", refused)
	}
}

// A registration that comes before Kamailio has noticed a fault must be refused, or bring its configuration.
func TestClientsRegisterWhileAClusterFails(t *testing.T) {
	t.Parallel()
	c := startCluster(t)
	register := func() {
		var radios []*proctest.Process
		for _, name := range []string{"ana", "ben", "chief", "cleo", "desk", "pia", "quin"} {
			radios = append(radios, client(t, c.proxy.Over("tcp"), "run", "--user", "sip:"+name+"@"+homeDomain, "--at", "48.8584,2.2945"))
		}
		for _, radio := range radios { // a client that is refused goes on trying
			radio.Await("the client is configured", func() bool { return strings.Contains(radio.Stderr(), `"configured"`) })
			radio.Kill()
		}
	}
	c.nodes[1].Kill()
	register()
	c.nodes[1].Restart()
	c.awaitWhole()
	c.network.Isolate(localnats.Names[c.leader()]) // the nodes take the REGISTER, and cannot commit it
	register()
}

func TestConformanceOfACluster(t *testing.T) {
	t.Parallel()
	c, ports := startCluster(t), proctest.FreePort(t)
	passesAll(t, proctest.ConformanceOfLMS(t, c.proxy.Over("udp"), ports, ports+1, "--local", proctest.TesterHost), "lms")
}

func TestProductDoesNotLinkTheNATSServer(t *testing.T) {
	t.Parallel()
	packages, err := exec.Command("go", "list", "-deps", "../../cmd/mcxloc").Output()
	if err != nil || !bytes.Contains(packages, []byte("nats-io/nats.go")) || bytes.Contains(packages, []byte("nats-server")) {
		t.Errorf("%v: %s", err, packages)
	}
}
