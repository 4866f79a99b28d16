package sip

import (
	"io"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestConnectionLimits(t *testing.T) {
	r := start(t, Config{MaxConnections: 3, MaxConnectionsPerHost: 2}, acceptAll)
	first := siptest.New(t, "tcp")
	first.Ask(r.addr, 200, messageHead, "")
	siptest.New(t, "tcp").Ask(r.addr, 200, messageHead, "")
	equal(t, readToEnd(t, dialRaw(t, r.addr)), "")
	siptest.NewAt(t, "tcp", "127.0.0.2:0").Ask(r.addr, 200, messageHead, "")
	siptest.NewAt(t, "tcp", "127.0.0.3:0").Write(r.addr, "")
	siptest.Eventually(t, "both are refused", func() bool { return r.Counters().RefusedConnections == 2 })

	first.Disconnect()
	siptest.Eventually(t, "there is room", func() bool {
		r.mu.Lock()
		defer r.mu.Unlock()
		return len(r.connections) == 2
	})
	first.Ask(r.addr, 200, messageHead, "")
}

func TestConnectionWithoutARequestIsClosed(t *testing.T) {
	t.Parallel()
	r, peer := start(t, Config{t1: shortT1}, nil), siptest.New(t, "tcp")
	peer.Send(r.addr, messageHead, "")
	back := r.accept(t, "").Sender()
	idle := dialRaw(t, r.addr)
	writeRaw(t, idle, "\r\n\r\nSIP/2.0 200 OK\r\n\r\n")
	equal(t, readToEnd(t, idle), "\r\n")
	equal(t, r.Counters(), Counters{SilentConnections: 1})
	r.send(t, back, "")
	peer.Accept("MESSAGE")
}

func TestHalfReceivedBodiesShareABudget(t *testing.T) {
	const size = 1 << 20
	r, peer, large := start(t, Config{}, acceptAll), siptest.New(t, "tcp"), strings.Repeat("x", size)
	r.receiving.left.Store(5 * size / 2)
	slow := dialRaw(t, r.addr)
	writeRaw(t, slow, strings.TrimSuffix(peer.Format(messageHead, large), "x"))
	siptest.Eventually(t, "the body is held", func() bool { return r.receiving.left.Load() < 7*size/4 })
	equal(t, peer.Ask(r.addr, 503, messageHead, large).Header("Retry-After"), "2")
	peer.Ask(r.addr, 200, messageHead, large[:size/8])
	equal(t, r.Counters(), Counters{OverBudget: 1})

	must(t, slow.Close())
	siptest.Eventually(t, "all is given back", func() bool { return r.receiving.left.Load() == 5*size/2 })
	r.receiving.left.Store(0)
	peer.Ask(r.addr, 200, messageHead, large[:4096])
}

func TestUnsentDataSharesABudget(t *testing.T) {
	const size = 2 << 20
	r, large := start(t, Config{t1: endlessT1}, nil), strings.Repeat("x", size)
	r.sending.left.Store(5 * size / 2)
	conn, deaf := deafPeer(t, r)
	r.send(t, deaf, large)
	_, err := io.ReadFull(conn, make([]byte, 4096))
	must(t, err)
	other := siptest.New(t, "tcp")
	wantError(t, next(t, r.send(t, at(t, other), large)), errNoMemory)
	r.send(t, at(t, other), "small")
	equal(t, other.Accept("MESSAGE").Body, "small")

	must(t, conn.Close())
	siptest.Eventually(t, "all is given back", func() bool { return r.sending.left.Load() == 5*size/2 })
}
