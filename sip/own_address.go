package sip

import (
	"cmp"
	"fmt"
	"net"
	"net/netip"
)

func checkAdvertised(addresses []Address) error {
	for _, address := range addresses {
		if ip, _ := address.ip(); !address.Transport.known() || !validHost(address.Host) || ip.IsUnspecified() {
			return fmt.Errorf("advertise %s: it must be an address at which peers can reach this host", address)
		}
	}
	return nil
}

// reachedAt is our address as a peer on this flow must use it: for Via, and for Contact.
func (e *Endpoint) reachedAt(f flow) Address {
	local := e.localAddress(f)
	for _, address := range e.config.Advertise {
		switch ip, literal := address.ip(); {
		case address.Transport != local.Transport:
		case !literal:
			return address
		case ip.Is4() == f.remote.Addr().Is4():
			address.Port = cmp.Or(address.Port, local.Port)
			return address
		}
	}
	return local
}

func (e *Endpoint) localAddress(f flow) Address {
	if c := f.connection; c != nil {
		address := addressOf(c.transport, c.local)
		switch i := e.listening(c.transport, f.remote.Addr()); {
		case !c.dialled:
		case i >= 0:
			address.Port = e.addresses[i].Port
		case c.transport.webSocket():
			address.Host, address.Port = e.nowhere, 0
		}
		return address
	}
	ip := f.socket.ownEnd(f.path()).Addr()
	if ip.IsUnspecified() {
		known, ok := e.localIPs.Get(f.remote.Addr())
		if !ok {
			known, _ = routeTo(f.remote)
			e.localIPs.Put(f.remote.Addr(), known)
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
	if address.Transport == WSS { // a URI has one name for both (RFC 7118 5.2)
		address.Transport = WS
	}
	user := e.config.Identity.User()
	if user != "" {
		user += "@"
	}
	return "<sip:" + user + address.hostPort() + ";transport=" + string(address.Transport) + ">"
}
