package sip

import (
	"net"
	"syscall"
	"time"
)

const (
	// burstAllowance is how many requests a peer may send back to back on its own connection, where it delays only itself.
	burstAllowance = 32_768
	// headway is how many answers within T1 show that a connection at maxUnanswered is busy, and not stuck.
	headway = maxUnanswered / 8
)

// sheds reports whether a request is to be refused so that urgent ones get through. It runs on the flow's reader.
func (e *Endpoint) sheds(in *Incoming) bool {
	if e.config.Urgent == nil || in.Method == Notify {
		return false
	}
	var overloaded bool
	if c := in.flow.connection; c != nil {
		overloaded = c.backlog.tooOld(e.config.T1, len(in.vias) == 1) || c.full()
	} else {
		overloaded = in.flow.socket.backlog.tooOld(e.config.T1, false)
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
		left := c.endpoint.config.T1 - time.Since(c.fullSince)
		if left <= 0 {
			break
		}
		alarm := time.AfterFunc(left, func() { c.update(func() {}) })
		c.changed.Wait()
		alarm.Stop()
	}
	return c.endpoint.ctx.Err() == nil
}

// backlog measures for how long a reader has not found its socket empty. As in CoDel (RFC 8289), a queue that drains
// now and then is a burst, and one that stands is overload. Only the reader uses it.
type backlog struct {
	socket syscall.RawConn // nil if nothing is shed
	since  time.Time
	taken  int // requests since then
	shedAt time.Time
}

func (e *Endpoint) newBacklog(conn net.Conn) (b backlog) {
	if socket, ok := conn.(syscall.Conn); ok && e.config.Urgent != nil {
		b.socket, _ = socket.SyscallConn()
	}
	return b
}

// watch runs one read of the socket.
func (b *backlog) watch(read func()) {
	if b.socket == nil {
		read()
		return
	}
	switch start := time.Now(); {
	case start.Sub(b.since) < time.Millisecond: // not worth a system call; the time spent waiting does not count
		read()
		b.since = b.since.Add(time.Since(start))
	case b.since.IsZero() || isEmpty(b.socket):
		read()
		b.since, b.taken = time.Now(), 0
	default:
		read()
	}
}

// tooOld counts a request, and reports whether the queue has stood for too long.
func (b *backlog) tooOld(t1 time.Duration, ownConnection bool) bool {
	if b.socket == nil {
		return false
	}
	b.taken++
	now, limit := time.Now(), 4*t1
	switch {
	case now.Sub(b.shedAt) < 10*t1: // the cause is most likely still there
		limit = t1 / 5
	case ownConnection && b.taken <= burstAllowance:
		limit = 64 * t1
	}
	if now.Sub(b.since) <= limit {
		return false
	}
	b.shedAt = now
	return true
}
