package lms

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/sip"
)

// streamHolds reports whether a text is in any message that NATS can still give.
func (c *nodes) streamHolds(text string) bool {
	c.t.Helper()
	conn, err := nats.Connect(natsServers(c.t)[0].URL())
	if err != nil {
		c.t.Fatal(err)
	}
	defer conn.Close()
	js, _ := jetstream.New(conn)
	stream, err := js.Stream(c.t.Context(), c.name)
	if err != nil {
		c.t.Fatal(err)
	}
	for state, seq := stream.CachedInfo().State, uint64(0); state.FirstSeq+seq <= state.LastSeq; seq++ {
		if m, err := stream.GetMsg(c.t.Context(), state.FirstSeq+seq); err == nil && bytes.Contains(m.Data, []byte(text)) {
			return true
		}
	}
	return false
}

func TestNodeCatchesUpFromTheStream(t *testing.T) {
	t.Parallel()
	c, a, b := pair(t, usual)
	ana := a.agent("ana")
	ana.send(report(at(1)))
	c.kill("b")
	for code := 2; code <= 100; code++ {
		ana.send(report(at(code)))
	}
	same(t, c.start("b").stored(), numbered("", 1, 100)...)
	same(t, c.start("c").stored(), b.stored()...)
	lacks(t, b.log.String(), "copying")
}

func TestNodeCatchesUpOnWhatTheStreamNoLongerHolds(t *testing.T) {
	t.Parallel()
	c := newNodes(t, usual+"http: 127.0.0.1:0\n")
	c.keys = ", keep: 2s"
	a, b := c.start("a"), c.start("b")
	desk, events := b.agent("desk").subscribe(subscribeTo(0, "ana")), b.events("")
	desk.told("ana ok")
	events.tell("ready")
	c.Isolate("b")
	b.owns()
	a.agent("ana").send(report(at(1)))
	desk.upTo("ana 1")
	siptest.Eventually(t, "the stream has let it go", func() bool { return !c.streamHolds(uri("ana")) })
	b.until("it has noticed the loss", func(s *Server) bool { return s.cluster.Unready() != nil })

	c.Isolate("")
	b.ready()
	fresh := c.start("c")
	for _, r := range []*rig{b, fresh} {
		has(t, r.log.String(), "copying the store")
		r.holds("ana", "ana 1")
	}
	events.tell("ana 1")
	b.owns("b")
	fresh.agent("ana").send(report(at(2)))
	desk.upTo("ana 2")
	same(t, b.stored(), "1", "2")
}

func TestStoreMovesIntoAClusterAndOutAgain(t *testing.T) {
	t.Parallel()
	alone, o := grouped(t, "")
	alone.reports("ana", "ben")
	desk := alone.watch("desk", "grp-fire")
	alone.stop()

	c := newNodes(t, o.file())
	c.rigs["a"] = alone
	a, b := c.start("a"), c.start("b")
	a.stop()
	b.agent("ana").send(report(at(3)))
	desk.upTo("ana 3")
	b.holds("ben", "ben 2")

	b.restart(o.file())
	has(t, b.log.String(), "left its cluster")
	b.agent("ana").send(report(at(4)))
	desk.upTo("ana 4")
	same(t, b.stored(), "1", "2", "3", "4")
	b.stop()
	has(t, refusal(t, b, c.file("b")), "holds a store of its own")
}

func TestErasureReachesEveryCopy(t *testing.T) {
	t.Parallel()
	c, a, b := pair(t, usual)
	away := c.start("c")
	a.reports("ana", "ben")
	away.current().stop()
	if !c.streamHolds(uri("ben")) {
		t.Fatal("the stream lacks the report")
	}

	if fixes, err := b.server.Erase(sip.Identity(uri("ana"))); fixes != 1 || err != nil {
		t.Fatal(fixes, err)
	}
	same(t, a.stored(), "2")
	same(t, b.stored(), "2")
	if c.streamHolds(uri("ben")) {
		t.Error("the stream still holds what came before the erasure")
	}
	has(t, b.log.String(), `"node":"c","message":"a node is away`)
	same(t, c.start("c").stored(), "2")

	a.stop()
	c.rigs["c"].stop()
	_, err := b.server.Erase(sip.Identity(uri("ben")))
	has(t, fmt.Sprint(err), "no other node has taken the erasure")
	_, err = Erase(b.server.config, sip.Identity(uri("ben")), zerolog.Nop())
	has(t, fmt.Sprint(err), "through a node that is running")
}

func TestRetentionReachesEveryCopy(t *testing.T) {
	t.Parallel()
	c, a, b := pair(t, usual+"retention: 3s\n")
	a.reports("ana")
	same(t, b.current().stored(), "1")
	siptest.Eventually(t, "no copy is left", func() bool { return len(a.stored())+len(b.stored()) == 0 && !c.streamHolds(uri("ana")) })
}

func TestNodeThatDoesNotBelongIsRefused(t *testing.T) {
	t.Parallel()
	c, a, b := pair(t, usual)
	has(t, refusal(t, newDisk(t), c.file("a")), "another node runs under the name a")
	a.owns("(common)", "a")

	b.stop()
	other, _, _ := pair(t, usual)
	has(t, refusal(t, b, other.file("c")), "a copy of another stream")

	config, _, _ := LoadConfig(writeFile(t, baseFile+c.file("d")))
	config.Identity, config.Data = "sip:other@mc.example.org", t.TempDir()
	_, err := Start(config, zerolog.Nop())
	has(t, fmt.Sprint(err), "is that of sip:lms@mc.example.org")
}
