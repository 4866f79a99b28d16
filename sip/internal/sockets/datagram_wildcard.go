package sockets

import (
	"net"
	"net/netip"

	"golang.org/x/net/ipv4"
	"golang.org/x/net/ipv6"
)

// A socket that is bound to all addresses would send from the one that the routes prefer. A NAT, or a peer with a
// connected socket, takes datagrams only from the address that it has asked (RFC 3581 4). So each datagram's
// destination is read from its control message, and what goes back names that as its source.

// controlSize holds the control messages of one datagram.
const controlSize = 96

// AskForDestinations fails on a system that cannot tell them, such as Windows.
func AskForDestinations(conn *net.UDPConn, local netip.Addr) error {
	if local.Is4() {
		return ipv4.NewPacketConn(conn).SetControlMessage(ipv4.FlagDst, true)
	}
	return ipv6.NewPacketConn(conn).SetControlMessage(ipv6.FlagDst, true)
}

// destinationIn returns the address to which a peer has sent a datagram, or zero if that is not known or is no source.
func destinationIn(control []byte, peer netip.Addr) netip.Addr {
	if len(control) == 0 {
		return netip.Addr{}
	}
	var ip net.IP
	if peer.Unmap().Is4() {
		var m ipv4.ControlMessage
		_ = m.Parse(control) // a failure leaves no address
		ip = m.Dst
	} else {
		var m ipv6.ControlMessage
		_ = m.Parse(control)
		ip = m.Dst
	}
	if local, _ := netip.AddrFromSlice(ip); local.IsGlobalUnicast() || local.IsLoopback() {
		return local.Unmap()
	}
	return netip.Addr{}
}

// sourceControl returns the control message that sends a datagram from an address, or nil for the zero address.
func sourceControl(local netip.Addr) []byte {
	switch {
	case !local.IsValid():
		return nil
	case local.Is4():
		return (&ipv4.ControlMessage{Src: local.AsSlice()}).Marshal()
	}
	return (&ipv6.ControlMessage{Src: local.AsSlice()}).Marshal()
}
