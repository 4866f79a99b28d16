//go:build unix

package proctest

import (
	"math/rand/v2"
	"net"
	"strconv"
	"testing"
)

const (
	loopback = "127.0.0.1"

	// The blocks lie below the ephemeral ports, so that no other socket is given one while its server restarts.
	firstPort = 16_000
	blockSize = 8
	blocks    = 2_000
)

// Port is a port on 127.0.0.1.
type Port int

func (p Port) String() string { return strconv.Itoa(int(p)) }

// Addr returns the host and port.
func (p Port) Addr() string { return p.At(loopback) }

// At returns the same port on another loopback host.
func (p Port) At(host string) string { return net.JoinHostPort(host, p.String()) }

// For returns the port on which a server at this one takes a transport. TLS has the next, and WebSocket the one after.
func (p Port) For(transport string) Port {
	switch transport {
	case "tls":
		return p + 1
	case "ws":
		return p + 2
	}
	return p
}

// Over returns the address for "udp" or "tcp", as flags and configuration files have it.
func (p Port) Over(transport string) string { return transport + "://" + p.Addr() }

// FreePort returns the first of seven ports that are free on UDP and TCP. A listener on the port before them keeps
// other tests away, in this process or another, until the test ends.
func FreePort(t testing.TB) Port {
	t.Helper()
	for range 100 {
		first := Port(firstPort + blockSize*rand.N(blocks))
		guard, err := net.Listen("tcp", first.Addr())
		if err != nil {
			continue
		}
		t.Cleanup(func() { _ = guard.Close() })
		if allFree(first+1, first+blockSize) {
			return first + 1
		}
	}
	t.Fatal("no free ports")
	return 0
}

func allFree(from, to Port) bool {
	for port := from; port < to; port++ {
		listener, err := net.Listen("tcp", port.Addr())
		if err != nil {
			return false
		}
		_ = listener.Close()
		socket, err := net.ListenPacket("udp", port.Addr())
		if err != nil {
			return false
		}
		_ = socket.Close()
	}
	return true
}
