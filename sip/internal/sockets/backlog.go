// Package sockets reads and writes sockets with few system calls, and measures how far behind their readers are. It knows
// nothing of SIP.
package sockets

import (
	"net"
	"runtime"
	"syscall"
	"time"
)

// burstAllowance is how many requests a peer may send back to back on its own connection, where it delays only itself.
const burstAllowance = 32_768

// BusyBuffer is what the reader of a busy connection takes at once.
const BusyBuffer = 64 << 10

// Backlog measures for how long a reader has not found its socket empty. As in CoDel (RFC 8289), a queue that drains
// now and then is a burst, and one that stands is overload. Only the reader uses it.
type Backlog struct {
	socket syscall.RawConn // nil if nothing is shed
	// silence keeps arrivals from waking the process, or undoes that. It may be nil.
	silence func(fd uintptr, silent bool)
	silent  bool

	since  time.Time
	taken  int // requests since then
	shedAt time.Time
	pace
}

// NewBacklog measures a socket's backlog, where the system can. The zero value measures nothing.
func NewBacklog(conn net.Conn) (b Backlog) {
	if socket, ok := conn.(syscall.Conn); ok && readsRaw {
		b.socket, _ = socket.SyscallConn()
		if _, stream := conn.(*net.TCPConn); stream && runtime.GOOS == "linux" { // elsewhere the mark holds back reads too
			b.silence = silenceStream
		}
	}
	return b
}

// Measured reports whether the socket must be read through the backlog.
func (b *Backlog) Measured() bool { return b.socket != nil }

// Arrived counts a message.
func (b *Backlog) Arrived() { b.arrived++ }

// Steady reports whether messages come so often that the reader lets them gather.
func (b *Backlog) Steady() bool { return b.steady }

// read repeats an attempt that does not wait, until that finds the socket other than empty.
func (b *Backlog) read(attempt func(fd uintptr) (empty bool)) error {
	for wasEmpty := false; ; {
		var rest time.Duration
		err := b.socket.Read(func(fd uintptr) bool {
			if !attempt(fd) {
				return true
			}
			if !wasEmpty {
				wasEmpty, rest = true, b.rest(time.Now())
			}
			if b.silence == nil || b.silent == (rest > 0) {
				return rest > 0
			}
			b.silent = !b.silent
			b.silence(fd, b.silent)
			return b.silent || !attempt(fd) // what came just before the silence ended may raise no event
		})
		if rest == 0 || err != nil {
			if wasEmpty || b.since.IsZero() {
				b.since, b.taken = time.Now(), 0
			}
			return err
		}
		time.Sleep(rest)
	}
}

// TooOld counts a request, and reports whether the queue has stood for too long.
func (b *Backlog) TooOld(t1 time.Duration, ownConnection bool) bool {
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
