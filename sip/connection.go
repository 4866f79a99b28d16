package sip

import (
	"context"
	"crypto/x509"
	"math/rand/v2"
	"net"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mcxloc/mcxloc/sip/internal/sockets"
)

const (
	// maxUnanswered is where reading pauses, so that TCP itself slows a fast sender and nothing is refused.
	maxUnanswered = 512
	// lastWrite is how long a closing connection may take to send what it holds.
	lastWrite = time.Second
)

// link is what two requests must have in common to share a connection.
type link struct {
	transport Transport
	remote    netip.AddrPort
	name      string // see [Destination.peerName]; empty if the peer dialled
}

// connection is a stream with one goroutine that reads and one that writes, so a stalled peer holds up nobody else.
type connection struct {
	endpoint *Endpoint
	link
	conn    net.Conn // the TCP socket, for deadlines and for closing at once
	id      ConnectionID
	dialled bool
	local   netip.AddrPort

	// These are set by the handshake, before anything is sent.
	stream      net.Conn
	certificate *x509.Certificate // the peer's, if it was verified
	early       []byte            // frames that came with the handshake

	readDone    chan struct{}
	backlog     sockets.Backlog
	pulse       pulse
	deaf        atomic.Bool   // it was closed because the peer did not read
	closeStatus atomic.Uint32 // why a WebSocket is closed

	mu         sync.Mutex
	changed    sync.Cond
	unsent     outbox
	reserved   int   // bytes of requests that have found room and are about to be queued
	sending    share // the unsent bytes, and those being written
	unanswered int
	fullSince  time.Time // see [connection.awaitRoom]
	answered   int       // since then
	ready      bool      // the handshake is done
	ended      bool      // nothing more is read; it closes once all is answered and sent
	finishing  bool      // it closes once all is sent
}

func newConnection(e *Endpoint, conn net.Conn, way link, dialled bool) *connection {
	c := &connection{
		endpoint: e, link: way, conn: conn, id: ConnectionID(rand.Uint64() | 1), dialled: dialled,
		local:    addrPort(conn.LocalAddr()),
		readDone: make(chan struct{}), backlog: e.newBacklog(conn), sending: share{budget: &e.sending},
	}
	c.stream, c.pulse.pongs = watchedConn{conn, c}, make(chan struct{}, 1)
	c.changed.L = &c.mu
	return c
}

func (c *connection) flow() flow { return flow{connection: c, remote: c.remote} }

func (c *connection) update(change func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	change()
	c.changed.Broadcast()
}

func (c *connection) usable() bool {
	if c == nil {
		return false
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.ready && !c.ended && !c.finishing
}

func (c *connection) finish() {
	c.update(func() {
		c.finishing = true
		_ = c.conn.SetWriteDeadline(time.Now().Add(lastWrite))
	})
}

// handshake runs on the goroutine that dials or that will read, so it holds up no other connection.
func (c *connection) handshake() (err error) {
	_ = c.conn.SetDeadline(time.Now().Add(c.endpoint.timeout() / 4))
	defer context.AfterFunc(c.endpoint.ctx, func() { _ = c.conn.SetReadDeadline(time.Now()) })()
	if c.transport.secure() {
		err = c.secure()
	}
	if err == nil && c.transport.webSocket() {
		err = c.upgrade()
	}
	_ = c.conn.SetDeadline(time.Time{})
	c.update(func() { c.ready = err == nil })
	return err
}
