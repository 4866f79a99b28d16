package sip

import (
	"bytes"
	"context"
	"errors"
	"net"
	"net/netip"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/sip/internal/sockets"
)

// flow is a path to one peer: a connection, or a socket and an address.
type flow struct {
	connection *connection
	socket     *socket
	remote     netip.AddrPort
	local      netip.Addr // see [sockets.Path]
}

func (f flow) path() sockets.Path { return sockets.Path{Remote: f.remote, Local: f.local} }

func (f flow) transport() Transport {
	if f.connection != nil {
		return f.connection.transport
	}
	return UDP
}

func (f flow) source() Address { return addressOf(f.transport(), f.remote) }

// write never waits for the peer. Like the two below, it keeps no data that fits a [messageBuffer].
func (f flow) write(data []byte) error {
	if f.connection != nil {
		return f.connection.write(data)
	}
	return f.socket.write(data, f.path())
}

// post is write for an answer, of whose loss nobody need learn.
func (f flow) post(data []byte) error {
	if f.connection != nil {
		return f.connection.write(data)
	}
	return f.socket.post(data, f.path())
}

// writeRequest may wait for a connection to drain. NOTIFYs come in bursts, so over UDP
// they share a system call, and a failure to send shows with the first retransmission.
func (f flow) writeRequest(ctx context.Context, deadline time.Time, data []byte) error {
	switch {
	case f.connection != nil:
		return f.connection.writeRequest(ctx, deadline, data)
	case bytes.HasPrefix(data, []byte(Notify+" ")):
		return f.post(data)
	}
	return f.write(data)
}

// lost is closed when no answer can come any more. It is nil over UDP.
func (f flow) lost() <-chan struct{} {
	if f.connection == nil {
		return nil
	}
	return f.connection.readDone
}

func addrPort(addr net.Addr) netip.AddrPort {
	var ap netip.AddrPort
	switch addr := addr.(type) {
	case *net.UDPAddr:
		ap = addr.AddrPort()
	case *net.TCPAddr:
		ap = addr.AddrPort()
	}
	return netip.AddrPortFrom(ap.Addr().Unmap(), ap.Port())
}

func (e *Endpoint) tap(sent bool, transport Transport, local, remote netip.AddrPort, parts ...[]byte) {
	if tap := e.tapping.Load(); tap != nil {
		(*tap)(Packet{sent, addressOf(transport, local), addressOf(transport, remote), slices.Concat(parts...)})
	}
}

var errConnectionClosed = errors.New("the connection is closed")

// open finds or makes the flow to a target.
func (e *Endpoint) open(ctx context.Context, way link) (flow, error) {
	if way.transport == UDP {
		if s := e.socketFor(way.remote.Addr()); s != nil {
			return s.flowTo(way.remote), nil
		}
		// Every SIP element takes TCP (RFC 3261 18), so it also serves where we have no UDP socket.
		way.transport = TCP
	}
	return e.connect(ctx, way)
}

// listening returns the index of the listening address that suits a peer, or -1.
func (e *Endpoint) listening(transport Transport, peer netip.Addr) int {
	found := -1
	for i, address := range e.addresses {
		ip, _ := address.ip()
		if address.Transport != transport || ip.Is4() != peer.Is4() {
			continue
		}
		if ip.IsLoopback() == peer.IsLoopback() {
			return i
		}
		if found < 0 && !ip.IsLoopback() {
			found = i
		}
	}
	return found
}

func (e *Endpoint) socketFor(peer netip.Addr) *socket {
	if i := e.listening(UDP, peer); i >= 0 {
		for _, s := range e.sockets {
			if addressOf(UDP, s.local) == e.addresses[i] {
				return s
			}
		}
	}
	return nil
}
