package sip

import (
	"errors"
	"net"
	"net/netip"
	"os"
	"sync"
	"time"
)

const (
	// maxUnsent bounds what waits for a peer that does not read. It has room for two of the largest messages.
	maxUnsent = 2*maxBody + 1<<20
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

func (c *connection) write(data []byte) (err error) {
	c.endpoint.tap(true, TCP, c.local, c.remote, data)
	c.update(func() {
		switch {
		case c.finishing:
			err = errConnectionClosed
		case len(c.unsent)+len(data) > maxUnsent:
			c.stalled()
			c.finishing, err = true, errConnectionClosed
			_ = c.conn.Close()
		default:
			c.unsent = append(c.unsent, data...)
		}
	})
	return err
}

func (c *connection) stalled() {
	c.endpoint.counters.stalledConnections.Add(1)
	c.endpoint.log.Warn().Stringer("peer", c.remote).Msg("closing a connection whose peer does not read")
}

func (c *connection) writeLoop() {
	defer c.endpoint.forget(c)
	defer func() { _ = c.conn.Close() }()
	defer c.finish()
	for data := c.takeUnsent(); data != nil; data = c.takeUnsent() {
		if _, err := c.conn.Write(data); err != nil {
			if errors.Is(err, os.ErrDeadlineExceeded) {
				c.stalled()
			}
			return
		}
	}
}

// takeUnsent waits for something to write, and returns nil when the connection is to close.
func (c *connection) takeUnsent() []byte {
	c.mu.Lock()
	defer c.mu.Unlock()
	for len(c.unsent) == 0 {
		if c.finishing || c.ended && c.unanswered == 0 {
			return nil
		}
		c.changed.Wait()
	}
	if !c.finishing {
		_ = c.conn.SetWriteDeadline(time.Now().Add(20 * c.endpoint.config.T1))
	}
	data := c.unsent
	c.unsent = nil
	return data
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
