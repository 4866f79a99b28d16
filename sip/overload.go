package sip

import (
	"net"
	"time"

	"github.com/mcxloc/mcxloc/sip/internal/sockets"
)

// headway is how many answers within T1 show that a connection at maxUnanswered is busy, and not stuck.
const headway = maxUnanswered / 8

// newBacklog measures only at an endpoint that sheds.
func (e *Endpoint) newBacklog(conn net.Conn) sockets.Backlog {
	if e.config.Urgent == nil {
		return sockets.Backlog{}
	}
	return sockets.NewBacklog(conn)
}

// sheds reports whether a request is to be refused so that urgent ones get through. It runs on the flow's reader.
func (e *Endpoint) sheds(in *Incoming) bool {
	if e.config.Urgent == nil || in.Method == Notify {
		return false
	}
	var overloaded bool
	if c := in.flow.connection; c != nil {
		overloaded = c.backlog.TooOld(e.config.t1, len(in.vias) == 1) || c.full()
	} else {
		overloaded = in.flow.socket.backlog.TooOld(e.config.t1, false)
	}
	return (overloaded || e.served.crowded()) && !e.served.knows(in.key) && !e.config.Urgent(in)
}

func (c *connection) full() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.unanswered >= maxUnanswered
}

// awaitRoom pauses reading at maxUnanswered. An endpoint that sheds reads on if it makes no headway, because behind a
// proxy an urgent request waits on the same connection.
func (c *connection) awaitRoom() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	for c.unanswered >= maxUnanswered && !c.finishing {
		if c.endpoint.config.Urgent == nil {
			c.changed.Wait()
			continue
		}
		if c.fullSince.IsZero() || c.answered >= headway {
			c.fullSince, c.answered = time.Now(), 0
		}
		left := c.endpoint.config.t1 - time.Since(c.fullSince)
		if left <= 0 {
			break
		}
		alarm := time.AfterFunc(left, func() { c.update(func() {}) })
		c.changed.Wait()
		alarm.Stop()
	}
	return c.endpoint.ctx.Err() == nil
}
