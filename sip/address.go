package sip

import (
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"
)

// Transport is a transport protocol.
type Transport string

// The transports.
const (
	UDP Transport = "udp"
	TCP Transport = "tcp"
	TLS Transport = "tls"
	WS  Transport = "ws"
	WSS Transport = "wss"

	// dialOnly, in place of a listener, only names the address that connections leave from.
	dialOnly Transport = "none"
)

var defaultPorts = map[Transport]uint16{UDP: 5060, TCP: 5060, TLS: 5061, WS: 80, WSS: 443}

func (t Transport) known() bool     { return defaultPorts[t] != 0 }
func (t Transport) secure() bool    { return t == TLS || t == WSS }
func (t Transport) webSocket() bool { return t == WS || t == WSS }

// Address is a transport, a host and a port, written as udp://127.0.0.1:5060 or tcp://[::1]:5060.
type Address struct {
	Transport Transport
	Host      string // an IP address without brackets, or a name
	Port      uint16
}

// ParseAddress reads an address. A name without a port keeps port 0, and is looked up by SRV. An IP address without one
// gets the transport's usual port; to a listener, 0 means any free port.
func ParseAddress(text string) (Address, error) {
	scheme, rest, found := strings.Cut(strings.TrimSpace(text), "://")
	transport := Transport(strings.ToLower(scheme))
	if !found || !transport.known() {
		return Address{}, fmt.Errorf("address %q must start with udp://, tcp://, tls://, ws:// or wss://, as in udp://127.0.0.1:5060", text)
	}
	host, port, err := net.SplitHostPort(rest)
	if err != nil {
		host, _, err = net.SplitHostPort(rest + ":")
		port = strconv.Itoa(int(withoutPort(transport, host).Port))
	}
	if err != nil || !validHost(host) {
		return Address{}, fmt.Errorf("address %q has no valid host: write an IPv6 address as [::1]", text)
	}
	number, err := strconv.ParseUint(port, 10, 16)
	if err != nil {
		return Address{}, fmt.Errorf("address %q: the port must be from 0 to 65535", text)
	}
	return Address{transport, host, uint16(number)}, nil
}

func withoutPort(transport Transport, host string) Address {
	address := Address{transport, host, 0}
	if !address.named() {
		address.Port = defaultPorts[transport]
	}
	return address
}

func validHost(host string) bool {
	if ip, err := netip.ParseAddr(host); err == nil {
		return onlyOf(ip.Zone(), "-._")
	}
	return host != "" && onlyOf(host, "-._")
}

// onlyOf reports whether text has nothing but ASCII letters, digits and the given marks.
func onlyOf(text, marks string) bool {
	for _, c := range []byte(text) {
		alphanumeric := c >= '0' && c <= '9' || c|0x20 >= 'a' && c|0x20 <= 'z'
		if !alphanumeric && strings.IndexByte(marks, c) < 0 {
			return false
		}
	}
	return true
}

func addressOf(transport Transport, addr netip.AddrPort) Address {
	return Address{transport, addr.Addr().Unmap().String(), addr.Port()}
}

// IsZero reports whether the address is absent.
func (a Address) IsZero() bool { return a == Address{} }

// IsLoopback reports whether the host is a loopback address or "localhost".
func (a Address) IsLoopback() bool {
	ip, ok := a.ip()
	return ok && ip.IsLoopback()
}

func (a Address) ip() (netip.Addr, bool) {
	if strings.EqualFold(a.Host, "localhost") {
		return netip.AddrFrom4([4]byte{127, 0, 0, 1}), true
	}
	ip, err := netip.ParseAddr(a.Host)
	return ip.Unmap(), err == nil
}

// named reports whether the host has to be looked up.
func (a Address) named() bool {
	_, literal := a.ip()
	return !literal
}

// unreachable reports whether the host is one that a party gives when it takes no connections (RFC 7118 5.2).
func (a Address) unreachable() bool {
	return strings.HasSuffix(strings.ToLower(strings.TrimSuffix(a.Host, ".")), ".invalid")
}

func (a Address) hostPort() string { return string(a.appendHostPort(make([]byte, 0, 64))) }

func (a Address) appendHostPort(out []byte) []byte {
	switch {
	case a.Port == 0 && a.named():
		return append(out, a.Host...)
	case strings.IndexByte(a.Host, ':') >= 0:
		out = append(append(append(out, '['), a.Host...), ']')
	default:
		out = append(out, a.Host...)
	}
	return strconv.AppendUint(append(out, ':'), uint64(a.Port), 10)
}

// AppendText appends the form that ParseAddress reads, or nothing for the zero value. It never fails.
func (a Address) AppendText(out []byte) ([]byte, error) {
	if a.IsZero() {
		return out, nil
	}
	return a.appendHostPort(append(append(out, a.Transport...), "://"...)), nil
}

// String returns the same as AppendText.
func (a Address) String() string {
	text, _ := a.AppendText(make([]byte, 0, 64))
	return string(text)
}

// MarshalText returns the same as String.
func (a Address) MarshalText() ([]byte, error) { return a.AppendText([]byte{}) }

// UnmarshalText reads what MarshalText writes.
func (a *Address) UnmarshalText(text []byte) (err error) {
	*a = Address{}
	if len(text) > 0 {
		*a, err = ParseAddress(string(text))
	}
	return err
}
