package sip

import (
	"cmp"
	"net"
	"strings"
)

// ConnectionID names one stream connection. It is random, so that a stored one never comes to mean another peer's.
type ConnectionID uint64

// Destination says where a request goes: over the connection while that is open, and otherwise to the address.
// Either may be absent.
type Destination struct {
	Connection ConnectionID `json:"connection,omitzero"`
	Address    Address      `json:"address,omitzero"`
	// Certificate is the name that the peer's certificate must hold. If it is set, nothing is sent without TLS.
	// Default: the host of a tls or wss address.
	Certificate string `json:"certificate,omitempty"`
	// Route is the Route header of requests outside a dialog, such as a Path or a Service-Route. Default: none.
	Route string `json:"route,omitempty"`
	// AnyTransport lets the DNS choose the transport of a name without a port (RFC 3263 4.1). That of Address is then
	// the last resort, and TLS is never left for a transport without it. Default: the transport is fixed.
	AnyTransport bool `json:"anyTransport,omitempty"`
}

// Reaches reports whether two destinations share their connection or their address.
func (d Destination) Reaches(other Destination) bool {
	return d.Connection != 0 && d.Connection == other.Connection || !d.Address.IsZero() && d.Address == other.Address
}

// allows reports whether the destination's own connection is as safe as it asks for.
func (d Destination) allows(c *connection) bool {
	if d.Certificate != "" {
		return c.certifies(d.Certificate)
	}
	return c.transport.secure() || !d.Address.Transport.secure()
}

// peerName is what a new connection asks for: the name in the certificate, or the Host of a WebSocket.
func (d Destination) peerName(transport Transport) string {
	if transport == UDP || transport == TCP {
		return ""
	}
	return cmp.Or(d.Certificate, d.Address.Host)
}

// movedTo returns the destination at an address that its peer has named. It returns false if that would lose TLS, lead
// nowhere, or leave a WebSocket, which is a client's only way in.
func (d Destination) movedTo(address Address) (Destination, bool) {
	moved := Destination{Address: address, Certificate: d.Certificate}
	secure := d.Address.Transport.secure()
	// A server that is known by name gives its IP address as a contact, which few certificates hold.
	if secure && moved.Certificate == "" && net.ParseIP(d.Address.Host) == nil && !address.named() {
		moved.Certificate = d.Address.Host
	}
	safe := address.Transport.secure() || !secure && d.Certificate == ""
	return moved, safe && !address.unreachable() && !d.Address.Transport.webSocket()
}

// destinationOf says how to reach a contact that this request gave. A client behind NAT gives an address that nobody
// can use, so one that speaks to us directly is reached the way it came, unless it names some other address.
func (in *Incoming) destinationOf(contact nameAddr) (Destination, error) {
	if len(in.vias) > 1 {
		return in.destinationBeyond(contact)
	}
	address, err := contact.address(in.flow.transport())
	if err != nil {
		return Destination{}, err
	}
	ip, literal := address.ip()
	usable := literal && !ip.IsUnspecified()
	if c := in.flow.connection; c != nil {
		// What was asked for over TLS must not leave in the clear once the connection has gone.
		switch secure := address.Transport.secure(); {
		case secure && !c.transport.secure(): // the connection will not do
			return Destination{Address: address}, nil
		case !secure && c.transport.secure(), !usable && !c.certifies(address.Host):
			address = Address{}
		}
		return Destination{Connection: c.id, Address: address}, nil
	}
	itself := address.Transport == UDP && strings.EqualFold(address.Host, in.top.host) && address.Port == in.top.port
	if itself || !usable && !address.Transport.secure() {
		return in.Sender(), nil
	}
	return Destination{Address: address}, nil
}

// destination is where a URI points. The given transport stands in if neither the URI nor the DNS names one.
func (n nameAddr) destination(usual Transport) (Destination, error) {
	address, err := n.address(usual)
	_, named := n.uriParameter("transport")
	open := !named && address.Port == 0 && !address.Transport.webSocket() && !address.unreachable()
	return Destination{Address: address, AnyTransport: open}, err
}

// destinationByProxy says how to reach the first hop of a Record-Route or a Path.
func (in *Incoming) destinationByProxy(route string) (Destination, error) {
	hop, err := parseNameAddr(route)
	if err != nil {
		return Destination{}, err
	}
	return in.destinationBeyond(hop)
}

// destinationBeyond says how to reach a hop that the request names, and that need not be its sender. What was asked
// for over TLS never goes back in the clear: if the URI does not ask for TLS, the way is the request's own connection,
// and after that TLS to the host.
func (in *Incoming) destinationBeyond(hop nameAddr) (Destination, error) {
	to, err := hop.destination(UDP)
	if err != nil || !in.Transport().secure() || to.Address.Transport.secure() {
		return to, err
	}
	secured := withoutPort(TLS, to.Address.Host)
	if _, named := hop.uriParameter("transport"); !named && hop.uri.Port != 0 {
		secured.Port = to.Address.Port
	}
	return Destination{Connection: in.Sender().Connection, Address: secured, AnyTransport: to.AnyTransport}, nil
}
