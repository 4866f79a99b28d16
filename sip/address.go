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
)

const defaultPort = 5060

// Address is a transport, a host and a port, written as udp://127.0.0.1:5060 or tcp://[::1]:5060.
type Address struct {
	Transport Transport
	Host      string // an IP address without brackets, or a name
	Port      uint16
}

// ParseAddress reads an address. The port is 5060 unless given; to a listener, 0 means any free port.
func ParseAddress(text string) (Address, error) {
	scheme, rest, found := strings.Cut(strings.TrimSpace(text), "://")
	transport := Transport(strings.ToLower(scheme))
	if !found || transport != UDP && transport != TCP {
		return Address{}, fmt.Errorf("address %q must start with udp:// or tcp://, as in udp://127.0.0.1:5060", text)
	}
	host, port, err := net.SplitHostPort(rest)
	if err != nil {
		host, port, err = net.SplitHostPort(rest + ":" + strconv.Itoa(defaultPort))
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

func validHost(host string) bool {
	if _, err := netip.ParseAddr(host); err == nil {
		return true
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

func (a Address) hostPort() string { return net.JoinHostPort(a.Host, strconv.Itoa(int(a.Port))) }

// String returns the form that ParseAddress reads, or "" for the zero value.
func (a Address) String() string {
	if a.IsZero() {
		return ""
	}
	return string(a.Transport) + "://" + a.hostPort()
}

// MarshalText returns the same as String.
func (a Address) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (a *Address) UnmarshalText(text []byte) (err error) {
	*a = Address{}
	if len(text) > 0 {
		*a, err = ParseAddress(string(text))
	}
	return err
}

// ConnectionID names one stream connection. It is random, so that a stored one never comes to mean another peer's.
type ConnectionID uint64

// Destination says where a request goes: over the connection while that is open, and otherwise to the address.
// Either may be absent.
type Destination struct {
	Connection ConnectionID `json:"connection,omitzero"`
	Address    Address      `json:"address,omitzero"`
}

// Reaches reports whether two destinations share their connection or their address.
func (d Destination) Reaches(other Destination) bool {
	return d.Connection != 0 && d.Connection == other.Connection || !d.Address.IsZero() && d.Address == other.Address
}
