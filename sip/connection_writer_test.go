package sip

import (
	"io"
	"net"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

// deafPeer connects, and reads nothing unless the test does.
func deafPeer(t *testing.T, r *rig) (net.Conn, Destination) {
	conn := dialRaw(t, r.addr)
	writeRaw(t, conn, siptest.New(t, "tcp").Format(messageHead, ""))
	in := r.accept(t, "")
	must(t, in.flow.connection.conn.(*net.TCPConn).SetWriteBuffer(64<<10))
	return conn, in.Sender()
}

func TestPeerThatDoesNotReadIsClosed(t *testing.T) {
	t.Parallel()
	r := start(t, Config{t1: shortT1}, nil)
	conn, deaf := deafPeer(t, r)
	done := r.send(t, deaf, strings.Repeat("x", maxBody))
	siptest.Eventually(t, "the write times out", func() bool { return r.Counters().StalledConnections == 1 })
	equal(t, Transient(next(t, done)), true)
	equal(t, len(readToEnd(t, conn)) < maxBody, true)
}

func TestPeerThatDoesNotReadDelaysNoOther(t *testing.T) {
	r, other := start(t, Config{t1: endlessT1}, nil), siptest.New(t, "tcp")
	conn, deaf := deafPeer(t, r)
	stuck := r.send(t, deaf, strings.Repeat("x", maxBody))
	_, err := io.ReadFull(conn, make([]byte, 4096)) // the request is under way
	must(t, err)
	done := r.send(t, at(t, other), "")
	other.Accept("MESSAGE")
	must(t, next(t, done))
	equal(t, len(stuck), 0)
}

func TestUnreadAnswersAreBounded(t *testing.T) {
	r, peer := start(t, Config{t1: endlessT1}, nil), siptest.New(t, "tcp")
	conn, _ := deafPeer(t, r)
	const requests = 24
	for range requests {
		writeRaw(t, conn, peer.Format(messageHead, ""))
	}
	siptest.Eventually(t, "all are read", func() bool { return len(r.incoming) == requests })
	for range requests {
		next(t, r.incoming).Accept(Field{"Padding", strings.Repeat("x", 1<<20)})
	}
	equal(t, r.Counters(), Counters{StalledConnections: 1})
}

func TestBurstOfLargeRequestsWaitsForRoom(t *testing.T) {
	const burst, size = 24, 1 << 20
	r := start(t, Config{t1: endlessT1}, nil)
	conn, slow := deafPeer(t, r)
	for range burst {
		r.send(t, slow, strings.Repeat("x", size))
	}
	siptest.Eventually(t, "every request has begun", func() bool {
		r.mu.Lock()
		defer r.mu.Unlock()
		return len(r.awaited) == burst
	})
	_, err := io.CopyN(io.Discard, conn, burst*size)
	must(t, err)
	equal(t, r.Counters(), Counters{})
}
