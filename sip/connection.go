package sip

import (
	"context"
	"crypto/x509"
	"errors"
	"math/rand/v2"
	"net"
	"net/netip"
	"sync"
	"time"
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

	readDone chan struct{}

	mu         sync.Mutex
	changed    sync.Cond
	unsent     []byte
	reserved   int // bytes of requests that have found room and are about to be queued
	unanswered int
	ready      bool // the handshake is done
	ended      bool // nothing more is read; it closes once all is answered and sent
	finishing  bool // it closes once all is sent
}

func newConnection(e *Endpoint, conn net.Conn, way link, dialled bool) *connection {
	c := &connection{
		endpoint: e, link: way, conn: conn, stream: conn, id: ConnectionID(rand.Uint64() | 1), dialled: dialled,
		local:    addrPort(conn.LocalAddr()),
		readDone: make(chan struct{}),
	}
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
	_ = c.conn.SetDeadline(time.Time{})
	c.update(func() { c.ready = err == nil })
	return err
}

// readLoop hands on every message that arrived whole, even if the peer has closed since.
func (c *connection) readLoop() {
	defer close(c.readDone)
	defer c.update(func() { c.ended = true })
	if !c.dialled {
		if err := c.handshake(); err != nil {
			c.endpoint.counters.failedHandshakes.Add(1)
			c.endpoint.log.Info().Stringer("peer", c.remote).Err(err).Msg("connection refused")
			return
		}
	}
	stream := newStreamReader(c)
	for c.awaitRoom() {
		m, err := stream.next()
		if m != nil {
			c.endpoint.receive(c.flow(), m)
		}
		if err != nil {
			if errors.Is(err, errNotSIP) || errors.Is(err, errHeadTooLarge) {
				c.endpoint.dropMalformed(c.flow(), err)
			}
			return
		}
	}
}

func (c *connection) awaitRoom() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	for c.unanswered >= maxUnanswered && !c.finishing {
		c.changed.Wait()
	}
	return c.endpoint.ctx.Err() == nil
}
