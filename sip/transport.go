package sip

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
)

// flow is a path to one peer: a connection, or a socket and an address.
type flow struct {
	connection *connection
	socket     *socket
	remote     netip.AddrPort
}

func (f flow) transport() Transport {
	if f.connection != nil {
		return f.connection.transport
	}
	return UDP
}

func (f flow) source() Address { return addressOf(f.transport(), f.remote) }

// write never waits for the peer.
func (f flow) write(data []byte) error {
	if f.connection != nil {
		return f.connection.write(data)
	}
	return f.socket.write(data, f.remote)
}

// writeRequest may wait for a connection to drain.
func (f flow) writeRequest(ctx context.Context, data []byte) error {
	if f.connection != nil {
		return f.connection.writeRequest(ctx, data)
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
	if e.config.Tap != nil {
		e.config.Tap(Packet{sent, addressOf(transport, local), addressOf(transport, remote), slices.Concat(parts...)})
	}
}

var errConnectionClosed = errors.New("the connection is closed")

// open finds or makes the flow to a destination.
func (e *Endpoint) open(ctx context.Context, to Destination) (flow, error) {
	if c := e.connection(to.Connection); c != nil && to.allows(c) {
		return c.flow(), nil
	}
	if to.Address.IsZero() {
		return flow{}, errConnectionClosed
	}
	if to.Certificate != "" && !to.Address.Transport.secure() {
		return flow{}, fmt.Errorf("the certificate of %s can be checked only over tls or wss", to.Certificate)
	}
	remote, err := e.resolve(ctx, to.Address)
	if err != nil {
		return flow{}, err
	}
	way := link{to.Address.Transport, remote, to.peerName()}
	if way.transport == UDP {
		if s := e.socketFor(remote.Addr()); s != nil {
			return flow{socket: s, remote: remote}, nil
		}
		// Every SIP element takes TCP (RFC 3261 18), so it also serves where we have no UDP socket.
		way.transport = TCP
	}
	return e.connect(ctx, way)
}

func (e *Endpoint) resolve(ctx context.Context, address Address) (netip.AddrPort, error) {
	if e.loopbackOnly && !address.IsLoopback() {
		return netip.AddrPort{}, errors.New("not on loopback, which is all that this endpoint listens on")
	}
	ip, ok := address.ip()
	if !ok {
		ips, err := net.DefaultResolver.LookupNetIP(ctx, "ip", address.Host)
		if err != nil {
			return netip.AddrPort{}, err
		}
		usable := slices.IndexFunc(ips, func(ip netip.Addr) bool { return e.listening(address.Transport, ip.Unmap()) >= 0 })
		ip = ips[max(usable, 0)].Unmap()
	}
	return netip.AddrPortFrom(ip, address.Port), nil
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

// reachedAt is our address as a peer on this flow must use it: for Via, and for Contact.
func (e *Endpoint) reachedAt(f flow) Address {
	if f.connection != nil {
		address := addressOf(f.transport(), f.connection.local)
		if i := e.listening(f.transport(), f.remote.Addr()); i >= 0 && f.connection.dialled {
			address.Port = e.addresses[i].Port
		}
		return address
	}
	ip := f.socket.local.Addr()
	if ip.IsUnspecified() {
		known, ok := e.localIPs.get(f.remote.Addr())
		if !ok {
			known, _ = routeTo(f.remote)
			e.localIPs.put(f.remote.Addr(), known)
		}
		ip = known
	}
	return addressOf(UDP, netip.AddrPortFrom(ip, f.socket.local.Port()))
}

// routeTo asks the kernel which local address leads to a peer. Connecting a UDP socket sends nothing.
func routeTo(peer netip.AddrPort) (netip.Addr, error) {
	conn, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(peer))
	if err != nil {
		return netip.IPv4Unspecified(), err
	}
	defer func() { _ = conn.Close() }()
	return addrPort(conn.LocalAddr()).Addr(), nil
}

// contact is our Contact header for a peer on this flow.
func (e *Endpoint) contact(f flow) string {
	address := e.reachedAt(f)
	user := e.config.Identity.User()
	if user != "" {
		user += "@"
	}
	return "<sip:" + user + address.hostPort() + ";transport=" + string(address.Transport) + ">"
}
