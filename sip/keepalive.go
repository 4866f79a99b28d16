package sip

import (
	"math/rand/v2"
	"sync/atomic"
	"time"
)

// The keep-alives of RFC 5626 3.5.1.
const (
	ping = "\r\n\r\n"
	pong = "\r\n"
)

// pulse is what a connection's reader tells the goroutine that pings.
type pulse struct {
	owed  atomic.Int32  // pongs
	reads atomic.Uint64 // any data shows life, since a pong may wait behind a large message
	pongs chan struct{}
}

// untilPing is 80% to 100% of the interval (RFC 5626 4.4.1). It never fires if keep-alives are off.
func (e *Endpoint) untilPing() <-chan time.Time {
	every := e.config.KeepAlive
	if every <= 0 {
		return nil
	}
	return time.After(every - rand.N(every/5+1))
}

// takeEmptyLine gets each line end between messages, and the count of those that were no pong.
func (c *connection) takeEmptyLine(lines *int) {
	if c.pulse.owed.Load() > 0 {
		c.pulse.owed.Add(-1)
		select {
		case c.pulse.pongs <- struct{}{}:
		default:
		}
		return
	}
	if *lines++; *lines%2 == 0 {
		_ = c.enqueue(c.frame([]byte(pong)), false)
	}
}

// pingLoop gives up only on a peer that has answered before, since many answer no ping at all.
func (c *connection) pingLoop() {
	var (
		e        = c.endpoint
		due      = e.untilPing()
		overdue  <-chan time.Time
		reads    uint64
		answered bool
	)
	for {
		select {
		case <-due:
			if due = e.untilPing(); overdue == nil {
				overdue, reads = time.After(20*e.config.t1), c.pulse.reads.Load()
			}
			c.pulse.owed.Add(1)
			_ = c.enqueue(c.frame([]byte(ping)), false)
		case <-c.pulse.pongs:
			answered, overdue = true, nil
		case <-overdue:
			if answered && c.pulse.reads.Load() == reads {
				e.counters.silentConnections.Add(1)
				e.log.Info().Stringer("peer", c.remote).Msg("closing a connection whose peer no longer answers pings")
				_ = c.conn.Close()
				return
			}
			overdue = nil
			c.pulse.owed.Store(0)
		case <-c.readDone:
			return
		}
	}
}

// keepOpen refreshes the NAT binding of a UDP flow. A connection has its own pings.
func (f flow) keepOpen() {
	if f.socket != nil {
		f.socket.conn.Post([]byte(ping), f.path())
	}
}
