package sip

import (
	"errors"
	"net"
	"time"
)

// messageReader may return a message along with an error: it is then to be refused, and the stream cannot go on.
type messageReader interface{ next() (*message, error) }

func (c *connection) newReader(memory *share) messageReader {
	if c.transport.webSocket() {
		return newFrameReader(c, memory)
	}
	return newStreamReader(c, memory)
}

// readLoop hands on every message that arrived whole, even if the peer has closed since.
func (c *connection) readLoop() {
	defer close(c.readDone)
	defer c.update(func() { c.ended = true })
	reprieve := func() bool { return false }
	if !c.dialled {
		if err := c.handshake(); err != nil {
			c.endpoint.counters.failedHandshakes.Add(1)
			c.endpoint.log.Info().Stringer("peer", c.remote).Err(err).Msg("connection refused")
			return
		}
		// A connection that has never carried a request is nobody's way back.
		reprieve = time.AfterFunc(2*c.endpoint.timeout(), func() {
			c.endpoint.counters.silentConnections.Add(1)
			_ = c.conn.Close()
		}).Stop
		defer reprieve()
	}
	memory := &share{budget: &c.endpoint.receiving}
	for stream := c.newReader(memory); c.awaitRoom(); {
		m, err := stream.next()
		memory.resize(0)
		if m != nil {
			if m.method != "" && m.fault == nil {
				reprieve()
			}
			c.backlog.Arrived()
			c.endpoint.receive(c.flow(), m)
		}
		if err != nil {
			if errors.Is(err, errNotSIP) || errors.Is(err, errHeadTooLarge) || errors.Is(err, errBadFrame) {
				c.endpoint.dropMalformed(c.flow(), err)
			}
			return
		}
	}
}

// limitTime is for the reading of one message: a connection may idle for ever, but not in the middle of one.
func (c *connection) limitTime() (lift func()) {
	_ = c.conn.SetReadDeadline(time.Now().Add(c.endpoint.timeout()))
	return func() { _ = c.conn.SetReadDeadline(time.Time{}) }
}

// watchedConn notes each read of the socket itself, below TLS.
type watchedConn struct {
	net.Conn
	of *connection
}

func (w watchedConn) Read(p []byte) (n int, err error) {
	if b := &w.of.backlog; b.Measured() && len(p) > 0 {
		n, err = b.ReadStream(p)
	} else {
		n, err = w.Conn.Read(p)
	}
	w.of.pulse.reads.Add(1)
	return n, err
}
