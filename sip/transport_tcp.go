package sip

import (
	"context"
	"errors"
	"math/rand/v2"
	"net"
	"net/netip"
	"time"
)

const maxConnections = 100_000

func (e *Endpoint) accept(l net.Listener) {
	var backoff Backoff
	for {
		conn, err := l.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil { // most likely out of file descriptors
			e.log.Warn().Err(err).Msg("cannot accept a connection")
			backoff.Wait(e.ctx, err)
			continue
		}
		backoff = Backoff{}
		if _, err := e.adopt(conn, false); err != nil {
			e.log.Warn().Err(err).Msg("connection refused")
		}
	}
}

// adopt starts reading and writing a connection, or closes it.
func (e *Endpoint) adopt(conn net.Conn, dialled bool) (*connection, error) {
	c := newConnection(e, conn, ConnectionID(rand.Uint64()|1), dialled)
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.closed {
		_ = conn.Close()
		return nil, ErrClosed
	}
	if len(e.connections) >= maxConnections {
		_ = conn.Close()
		e.counters.refusedConnections.Add(1)
		return nil, errors.New("too many connections are open")
	}
	e.connections[c.id], e.byRemote[c.remote] = c, c
	e.workers.Go(c.readLoop)
	e.workers.Go(c.writeLoop)
	return c, nil
}

func (e *Endpoint) forget(c *connection) {
	e.mu.Lock()
	defer e.mu.Unlock()
	delete(e.connections, c.id)
	if e.byRemote[c.remote] == c {
		delete(e.byRemote, c.remote)
	}
}

// connection returns nil unless the connection can still carry a request and its answer.
func (e *Endpoint) connection(id ConnectionID) *connection {
	e.mu.Lock()
	defer e.mu.Unlock()
	if c := e.connections[id]; c.usable() {
		return c
	}
	return nil
}

// dial is a connection being made, which all who need it wait for.
type dial struct {
	done       chan struct{}
	connection *connection
	err        error
}

func (e *Endpoint) connect(ctx context.Context, remote netip.AddrPort) (flow, error) {
	e.mu.Lock()
	if e.closed {
		e.mu.Unlock()
		return flow{}, ErrClosed
	}
	if c := e.byRemote[remote]; c.usable() {
		e.mu.Unlock()
		return c.flow(), nil
	}
	d := e.dials[remote]
	if d == nil {
		d = &dial{done: make(chan struct{})}
		e.dials[remote] = d
		e.workers.Go(func() { e.runDial(d, remote) })
	}
	e.mu.Unlock()
	select {
	case <-d.done:
		if d.err != nil {
			return flow{}, d.err
		}
		return d.connection.flow(), nil
	case <-ctx.Done():
		return flow{}, context.Cause(ctx)
	}
}

func (e *Endpoint) runDial(d *dial, remote netip.AddrPort) {
	dialer := net.Dialer{Timeout: 5 * time.Second}
	// Peers trust us by address, so the connection leaves from the one that we listen on.
	i := e.listening(TCP, remote.Addr())
	if i < 0 {
		i = e.listening(UDP, remote.Addr())
	}
	if i >= 0 {
		ip, _ := e.addresses[i].ip()
		dialer.LocalAddr = net.TCPAddrFromAddrPort(netip.AddrPortFrom(ip, 0))
	}
	conn, err := dialer.DialContext(e.ctx, "tcp", remote.String())
	if failed, ok := errors.AsType[*net.OpError](err); ok {
		err = failed.Err
	}
	if d.err = err; err == nil {
		d.connection, d.err = e.adopt(conn, true)
	}
	e.mu.Lock()
	delete(e.dials, remote)
	e.mu.Unlock()
	close(d.done)
}
