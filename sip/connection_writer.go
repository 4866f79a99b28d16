package sip

import (
	"cmp"
	"context"
	"errors"
	"os"
	"runtime"
	"slices"
	"time"
)

const (
	// maxUnsent bounds what waits for a peer that does not read. Requests fill at most half, and leave the rest to
	// answers, which cannot wait.
	maxUnsent = 2*maxBody + 1<<20
	// writeChunk is what a peer must take within one write timeout, so that a slow link is not taken for a stalled one.
	writeChunk = 64 << 10
)

// write queues an answer. It never waits.
func (c *connection) write(data []byte) error { return c.send(data, false) }

func (c *connection) send(data []byte, request bool) error {
	if !c.writable() {
		return errConnectionClosed
	}
	c.endpoint.tap(true, c.transport, c.local, c.remote, data)
	return c.enqueue(c.frame(data), request)
}

// writeRequest waits for room, so that a burst of large requests does not cost a healthy connection.
func (c *connection) writeRequest(ctx context.Context, deadline time.Time, data []byte) error {
	c.mu.Lock()
	if !c.hasRoom(len(data)) {
		ctx, cancel := context.WithDeadlineCause(ctx, deadline, ErrTimeout)
		defer cancel()
		defer context.AfterFunc(ctx, func() { c.update(func() {}) })()
		for !c.hasRoom(len(data)) {
			if c.finishing || ctx.Err() != nil {
				c.mu.Unlock()
				return cmp.Or(context.Cause(ctx), errConnectionClosed)
			}
			c.changed.Wait()
		}
	}
	c.reserved += len(data)
	c.mu.Unlock()
	defer c.update(func() { c.reserved -= len(data) })
	return c.send(data, true)
}

func (c *connection) hasRoom(size int) bool {
	queued := c.unsent.size + c.reserved
	return queued == 0 || queued+size <= maxUnsent/2
}

func (c *connection) established() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.ready
}

func (c *connection) writable() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return !c.finishing
}

// enqueue closes the connection if an answer finds no room. A request can be tried again.
func (c *connection) enqueue(data []byte, request bool) (err error) {
	c.update(func() {
		switch {
		case c.finishing:
			err = errConnectionClosed
		case (c.unsent.size == 0 || c.unsent.size+len(data) <= maxUnsent) && c.sending.resize(c.sending.held+len(data)):
			c.unsent.add(data)
		case request:
			err = errNoMemory
		default:
			c.finishing, err = true, errConnectionClosed
			c.stalled()
		}
	})
	return err
}

func (c *connection) stalled() {
	c.deaf.Store(true)
	c.endpoint.counters.stalledConnections.Add(1)
	c.endpoint.log.Warn().Stringer("peer", c.remote).Msg("closing a connection whose peer does not read")
	_ = c.conn.Close()
}

func (c *connection) writeLoop() {
	defer c.endpoint.forget(c)
	defer func() { _ = c.conn.Close() }()
	err := c.writeAll()
	c.finish()
	c.update(func() {
		c.unsent = outbox{}
		c.sending.resize(0)
	})
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		c.stalled()
	case err != nil:
		// The peer has gone, but closing now would discard what it sent before and is not read yet.
		select {
		case <-c.readDone:
		case <-c.endpoint.ctx.Done():
		}
	case c.established():
		if c.transport.webSocket() {
			_, _ = c.stream.Write(c.closeFrame())
		}
		_ = c.stream.Close() // TLS takes its leave
	}
}

func (c *connection) writeAll() error {
	for segments := c.takeUnsent(); segments != nil; segments = c.takeUnsent() {
		for _, s := range segments {
			for chunk := range slices.Chunk(s.data, writeChunk) {
				c.renewWriteDeadline()
				if _, err := c.stream.Write(chunk); err != nil {
					return err
				}
			}
			s.release()
		}
	}
	return nil
}

func (c *connection) renewWriteDeadline() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.finishing {
		_ = c.conn.SetWriteDeadline(time.Now().Add(20 * c.endpoint.config.t1))
	}
}

// takeUnsent waits for something to write, and returns nil when the connection is to close.
func (c *connection) takeUnsent() []segment {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.sending.resize(c.unsent.size)
	for c.unsent.size == 0 {
		if c.finishing || c.ended && c.unanswered == 0 {
			return nil
		}
		c.changed.Wait()
	}
	c.mu.Unlock()
	runtime.Gosched() // whoever else is about to write goes first, and shares the system call
	c.mu.Lock()
	segments := c.unsent.segments
	c.unsent = outbox{}
	c.changed.Broadcast()
	return segments
}
