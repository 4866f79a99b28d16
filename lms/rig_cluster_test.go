package lms

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/mcxloc/mcxloc/internal/testkit/localnats"
	"github.com/mcxloc/mcxloc/internal/testkit/testnet"
	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
)

// sharedNATS is three real servers for all tests of the package. Each cluster has a stream of its own there.
var sharedNATS struct {
	once    sync.Once
	dir     string
	servers []*localnats.Server
	failure error
}

type withNATS struct{ *testing.M }

func (m withNATS) Run() int {
	code := m.M.Run()
	for _, server := range sharedNATS.servers {
		server.Kill()
	}
	_ = os.RemoveAll(sharedNATS.dir)
	return code
}

func natsServers(t testing.TB) []*localnats.Server {
	t.Helper()
	testprog.SkipIfShort(t)
	n := &sharedNATS
	n.once.Do(func() {
		if n.dir, n.failure = os.MkdirTemp("", "mcxloc-nats"); n.failure != nil { //nolint:usetesting // it outlasts the test
			return
		}
		n.servers = localnats.Trio("../testdata/cluster/nats.conf", n.dir, freePorts(t, 6), nil)
		for _, server := range n.servers {
			n.failure = errors.Join(n.failure, server.Start())
		}
	})
	if n.failure != nil {
		t.Fatal(n.failure)
	}
	return n.servers
}

// freePorts returns the first of some in a row, below the ports that other tests and the system hand out.
func freePorts(t testing.TB, count int) int {
	t.Helper()
search:
	for range 100 {
		first := 7_000 + rand.IntN(2_900)
		for port := first; port < first+count; port++ {
			listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", fmt.Sprint("127.0.0.1:", port))
			if err != nil {
				continue search
			}
			_ = listener.Close()
		}
		return first
	}
	t.Fatal("no ports are free")
	return 0
}

// nodes is a cluster whose nodes can each be cut off from NATS.
type nodes struct {
	*testnet.Network
	t    testing.TB
	name string
	yaml string // of every node
	keys string // more under "cluster"
	rigs map[string]*rig
}

func newNodes(t testing.TB, yaml string) *nodes {
	return &nodes{Network: testnet.New(t), t: t, name: fmt.Sprint("test", rand.Uint64()), yaml: yaml, rigs: map[string]*rig{}}
}

// pair starts the nodes a and b. The first has the common shard.
func pair(t testing.TB, yaml string) (c *nodes, a, b *rig) {
	t.Helper()
	c = newNodes(t, yaml)
	a = c.start("a")
	a.owns("(common)", "a")
	return c, a, c.start("b")
}

// groupedPair is pair with the MC service server of grouped.
func groupedPair(t testing.TB, more string) (c *nodes, a, b *rig, o *owner) {
	t.Helper()
	o = newOwner(t, "127.0.0.1:0", map[string][]string{"grp-fire": {"ana", "ben"}})
	c, a, b = pair(t, o.file()+more)
	return c, a, b, o
}

func (c *nodes) file(node string) string {
	var urls []string
	for _, server := range natsServers(c.t) {
		urls = append(urls, `"nats://`+c.Link(node, "nats", server.Addr())+`"`)
	}
	return fmt.Sprintf("%s\ncluster: {node: %s, name: %s, nats: [%s]%s}\n", c.yaml, node, c.name, strings.Join(urls, ", "), c.keys)
}

// start starts a node, on the store that it had if it has run before, and waits until it is ready.
func (c *nodes) start(node string) *rig {
	c.t.Helper()
	if c.rigs[node] == nil {
		c.rigs[node] = newDisk(c.t)
	}
	r := c.rigs[node]
	r.start(c.file(node))
	c.t.Cleanup(func() {
		if c.t.Failed() {
			c.t.Logf("node %s:\n%s", node, &r.log)
		}
	})
	r.ready()
	return r
}

// kill ends a node without a word to the others, and leaves its disk as a crash would.
func (c *nodes) kill(node string) {
	c.t.Helper()
	r := c.rigs[node]
	c.Isolate(node)
	left := r.disk.afterCrash()
	r.until("it has lost its quorum", func(s *Server) bool { return s.cluster.Unready() != nil })
	r.stop()
	r.disk = left
	c.Isolate("")
}

func (r *rig) ready() {
	r.t.Helper()
	r.until("the node is ready", func(s *Server) bool { return s.cluster.Unready() == nil })
}

// owns waits until a node holds exactly these shards, in the order of their names.
func (r *rig) owns(shards ...string) {
	r.t.Helper()
	r.until(fmt.Sprint("the node has the shards ", shards), func(s *Server) bool {
		var held []string
		for shard := range peek(s.cluster, "ownerships").Seq() {
			held = append(held, cmp.Or(shard.String(), "(common)"))
		}
		return slices.Equal(slices.Sorted(slices.Values(held)), shards)
	})
}

// current waits until a node has applied all that has been committed.
func (r *rig) current() *rig {
	r.t.Helper()
	if err := r.server.rt.Await(); err != nil {
		r.t.Fatal(err)
	}
	return r
}

// at returns the same device, sending to another node.
func (a *agent) at(r *rig) *agent { return &agent{a.Peer, r, a.id} }

// refusal returns the error with which a node of some file fails to start.
func refusal(t testing.TB, r *rig, yaml string) string {
	t.Helper()
	config, _, err := LoadConfig(writeFile(t, baseFile+yaml))
	if err != nil {
		return err.Error()
	}
	config.Data = "/data"
	server, err := start(config, journal.Options{FS: r.disk}, r.clock())
	if err == nil {
		t.Fatalf("it has started: %v", server.Close())
	}
	return err.Error()
}

func newDisk(t testing.TB) *rig { return &rig{t: t, disk: &disk{MemFS: vfs.NewCrashableMem()}} }
