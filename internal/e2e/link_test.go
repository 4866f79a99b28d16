//go:build unix

package e2e

import (
	"net"
	"strings"
	"sync"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
)

// link relays TCP from clients to a server. It breaks as a given text passes: the server gets that message, and the
// client never gets the answer. From then on it reads one request of each connection, and hangs up.
type link struct {
	address string
	server  proctest.Port

	mu      sync.Mutex
	breakAt string
	broken  bool
	dropped strings.Builder
}

func newLink(t *testing.T, server proctest.Port, breakAt string) *link {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	l := &link{address: "tcp://" + listener.Addr().String(), server: server, breakAt: breakAt}
	go func() {
		for {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			go l.serve(near)
		}
	}()
	return l
}

// serve ends with the client's process at the latest.
func (l *link) serve(near net.Conn) {
	defer func() { _ = near.Close() }()
	far, err := net.Dial("tcp", l.server.Addr())
	if err != nil {
		return
	}
	go func() {
		pump(near, far, func(string) (bool, bool) { up := !l.isBroken(); return up, up })
		_, _ = near.Close(), far.Close()
	}()
	pump(far, near, l.uplink)
	// The server may still be reading the last message, which a full close could discard.
	if conn, ok := far.(*net.TCPConn); ok {
		_ = conn.CloseWrite()
	}
}

// pump copies for as long as judge, which sees each piece, says to go on.
func pump(to, from net.Conn, judge func(piece string) (pass, goOn bool)) {
	buffer := make([]byte, 1<<16)
	for {
		n, err := from.Read(buffer)
		if err != nil {
			return
		}
		pass, goOn := judge(string(buffer[:n]))
		if pass {
			_, _ = to.Write(buffer[:n]) // the other direction sees a failure too
		}
		if !goOn {
			return
		}
	}
}

// uplink takes a piece for a whole message, which holds for a small write on loopback.
func (l *link) uplink(piece string) (pass, goOn bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.broken {
		l.dropped.WriteString(piece)
		return false, false
	}
	l.broken = l.breakAt != "" && strings.Contains(piece, l.breakAt)
	return true, !l.broken
}

func (l *link) isBroken() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.broken
}

// hasDropped reports whether a client has tried to send a text over the broken link.
func (l *link) hasDropped(text string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return strings.Contains(l.dropped.String(), text)
}

func (l *link) mend() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.broken, l.breakAt = false, ""
}
