//go:build unix

package e2e

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/mcxloc/mcxloc/internal/testkit/localnats"
	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testnet"
	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
)

// cluster is three made-up machines, each with a NATS server and a node, and a Kamailio that reaches them all.
type cluster struct {
	t       *testing.T
	network *testnet.Network
	nats    []*localnats.Server
	nodes   []*proctest.LMS
	proxy   proctest.Proxy
}

func startCluster(t *testing.T) *cluster {
	t.Helper()
	testprog.SkipIfShort(t)
	c := &cluster{t: t, network: testnet.New(t), proxy: newProxy(t)}
	c.nats = localnats.Trio(proctest.Testdata(t, "cluster/nats.conf"), t.TempDir(), int(proctest.FreePort(t)),
		func(name, address string) string { return c.network.Link("", name, address) })
	for _, server := range c.nats {
		t.Cleanup(server.Kill)
		c.startNATS(server)
	}
	list := ""
	for _, name := range localnats.Names {
		var urls []string
		for _, server := range c.nats {
			urls = append(urls, `"nats://`+c.network.Link(name, server.Name, server.Addr())+`"`)
		}
		config := extended(t, proctest.Testdata(t, conformanceConfig),
			fmt.Sprintf("proxy: %s\ncluster: {node: %s, nats: [%s]}", c.proxy.Inner("tcp"), name, strings.Join(urls, ", ")))
		if len(c.nodes) == 0 {
			c.nodes = append(c.nodes, proctest.StartLMS(t, config))
		} else {
			c.nodes = append(c.nodes, c.nodes[0].StartNode(config))
		}
		list += "1 sip:" + c.nodes[len(c.nodes)-1].Port.Addr() + ";transport=tcp\n"
	}
	c.awaitWhole()
	c.proxy.Start(t, believesSIPp, proctest.Text("NODES", proctest.Write(t, "nodes.list", list)),
		proctest.Hop("MCS", "tcp", c.nodes[0].Upstream.Addr()))
	return c
}

func (c *cluster) startNATS(server *localnats.Server) {
	c.t.Helper()
	if err := server.Start(); err != nil {
		c.t.Fatal(err)
	}
}

// awaitNodes waits until every node takes requests.
func (c *cluster) awaitNodes() {
	c.t.Helper()
	for _, node := range c.nodes {
		peer := siptest.New(c.t, "tcp")
		node.Await("the node is ready", func() bool {
			peer.Send(node.Port.Addr(), head("OPTIONS", desk, "[unique]", "Accept: text/plain"), "")
			return (<-peer.Responses()).Status() == 200
		})
	}
}

// awaitWhole also waits until every NATS server has the stream and the leases.
func (c *cluster) awaitWhole() {
	c.t.Helper()
	c.awaitNodes()
	for _, stream := range []string{"mcxloc", "KV_mcxloc-leases"} {
		siptest.Eventually(c.t, stream+" has three replicas", func() bool {
			info := c.streamInfo(stream)
			return info != nil && len(info.Replicas) == 2 && info.Replicas[0].Current && info.Replicas[1].Current
		})
	}
}

// streamInfo returns nil if NATS cannot tell.
func (c *cluster) streamInfo(name string) *jetstream.ClusterInfo {
	conn, err := nats.Connect(c.nats[0].URL())
	if err != nil {
		return nil
	}
	defer conn.Close()
	ctx, cancel := context.WithTimeout(c.t.Context(), time.Second)
	defer cancel()
	js, _ := jetstream.New(conn)
	if stream, err := js.Stream(ctx, name); err == nil {
		return stream.CachedInfo().Cluster
	}
	return nil
}

// leader returns the index of the machine whose NATS server leads the journal.
func (c *cluster) leader() (i int) {
	c.t.Helper()
	siptest.Eventually(c.t, "the stream has a leader", func() bool {
		info := c.streamInfo("mcxloc")
		if info != nil {
			i = slices.Index(localnats.Names[:], info.Leader)
		}
		return info != nil && i >= 0
	})
	return i
}
