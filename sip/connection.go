package sip

import (
	"errors"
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

// connection is a stream with one goroutine that reads and one that writes, so a stalled peer holds up nobody else.
type connection struct {
	endpoint      *Endpoint
	conn          net.Conn
	id            ConnectionID
	dialled       bool
	local, remote netip.AddrPort

	readDone chan struct{}

	mu         sync.Mutex
	changed    sync.Cond
	unsent     []byte
	reserved   int // bytes of requests that have found room and are about to be queued
	unanswered int
	ended      bool // nothing more is read; it closes once all is answered and sent
	finishing  bool // it closes once all is sent
}

func newConnection(e *Endpoint, conn net.Conn, id ConnectionID, dialled bool) *connection {
	c := &connection{
		endpoint: e, conn: conn, id: id, dialled: dialled,
		local: addrPort(conn.LocalAddr()), remote: addrPort(conn.RemoteAddr()),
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
	return !c.ended && !c.finishing
}

func (c *connection) finish() {
	c.update(func() {
		c.finishing = true
		_ = c.conn.SetWriteDeadline(time.Now().Add(lastWrite))
	})
}

// readLoop hands on every message that arrived whole, even if the peer has closed since.
func (c *connection) readLoop() {
	defer close(c.readDone)
	defer c.update(func() { c.ended = true })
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
