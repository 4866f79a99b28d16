package sip

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"time"
)

type listener struct {
	net.Listener
	transport Transport
}

func (e *Endpoint) accept(l listener) {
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
		way := link{transport: l.transport, remote: addrPort(conn.RemoteAddr())}
		if err := e.adopt(newConnection(e, conn, way, false)); err != nil {
			e.log.Warn().Err(err).Msg("connection refused")
		}
	}
}

// adopt starts reading and writing a connection, or closes it.
func (e *Endpoint) adopt(c *connection) error {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.closed {
		_ = c.conn.Close()
		return ErrClosed
	}
	if err := e.roomFor(c); err != nil {
		e.counters.refusedConnections.Add(1)
		_ = c.conn.Close()
		return err
	}
	if !c.dialled {
		e.perHost[c.remote.Addr()]++
	} else if e.config.KeepAlive > 0 {
		e.workers.Go(c.pingLoop)
	}
	e.connections[c.id], e.byRemote[c.link] = c, c
	e.workers.Go(c.readLoop)
	e.workers.Go(c.writeLoop)
	return nil
}

func (e *Endpoint) roomFor(c *connection) error {
	switch host := c.remote.Addr(); {
	case len(e.connections) >= e.config.MaxConnections:
		return fmt.Errorf("the limit of %d connections is reached", e.config.MaxConnections)
	case !c.dialled && e.perHost[host] >= e.config.MaxConnectionsPerHost:
		return fmt.Errorf("the limit of %d connections from %s is reached", e.config.MaxConnectionsPerHost, host)
	}
	return nil
}

func (e *Endpoint) forget(c *connection) {
	e.mu.Lock()
	defer e.mu.Unlock()
	delete(e.connections, c.id)
	if host := c.remote.Addr(); !c.dialled {
		if e.perHost[host]--; e.perHost[host] == 0 {
			delete(e.perHost, host)
		}
	}
	if e.byRemote[c.link] == c {
		delete(e.byRemote, c.link)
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

func (e *Endpoint) connect(ctx context.Context, way link) (flow, error) {
	e.mu.Lock()
	if e.closed {
		e.mu.Unlock()
		return flow{}, ErrClosed
	}
	if c := e.byRemote[way]; c.usable() {
		e.mu.Unlock()
		return c.flow(), nil
	}
	d := e.dials[way]
	if d == nil {
		d = &dial{done: make(chan struct{})}
		e.dials[way] = d
		e.workers.Go(func() { e.runDial(d, way) })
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

func (e *Endpoint) runDial(d *dial, way link) {
	d.connection, d.err = e.establish(way)
	e.mu.Lock()
	delete(e.dials, way)
	e.mu.Unlock()
	close(d.done)
}

func (e *Endpoint) establish(way link) (*connection, error) {
	dialer := net.Dialer{Timeout: 5 * time.Second}
	// Peers trust us by address, so the connection leaves from one that we listen on.
	for _, transport := range []Transport{way.transport, TCP, UDP, TLS, WSS, WS, dialOnly} {
		if i := e.listening(transport, way.remote.Addr()); i >= 0 {
			ip, _ := e.addresses[i].ip()
			dialer.LocalAddr = net.TCPAddrFromAddrPort(netip.AddrPortFrom(ip, 0))
			break
		}
	}
	conn, err := dialer.DialContext(e.ctx, "tcp", way.remote.String())
	if failed, ok := errors.AsType[*net.OpError](err); ok {
		err = failed.Err
	}
	if err != nil {
		return nil, err
	}
	c := newConnection(e, conn, way, true)
	if err := c.handshake(); err != nil {
		_ = conn.Close()
		return nil, err
	}
	return c, e.adopt(c)
}
