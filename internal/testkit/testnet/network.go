// Package testnet joins made-up machines on loopback, for tests that cut one off.
package testnet

import (
	"io"
	"net"
	"regexp"
	"sync"
	"testing"
)

// Network relays TCP between made-up machines, of which one can be cut off. Nothing then passes and nothing is closed,
// as when a cable is pulled, and what was held back arrives once it is mended.
type Network struct {
	t       testing.TB
	workers sync.WaitGroup

	mu       sync.Mutex
	changed  sync.Cond
	isolated string
	closed   bool
	open     []io.Closer
}

// New makes a network that lasts as long as the test.
func New(t testing.TB) *Network {
	n := &Network{t: t}
	n.changed.L = &n.mu
	t.Cleanup(func() {
		n.change(func() {
			n.closed = true
			for _, socket := range n.open {
				_ = socket.Close()
			}
		})
		n.workers.Wait()
	})
	return n
}

func (n *Network) change(f func()) {
	n.mu.Lock()
	defer n.mu.Unlock()
	f()
	n.changed.Broadcast()
}

// Isolate cuts one machine off from the rest, or with "" none.
func (n *Network) Isolate(machine string) { n.change(func() { n.isolated = machine }) }

// Link returns an address by which one machine reaches a port of another. With no from, that is the NATS server which
// the caller says that it is.
func (n *Network) Link(from, to, address string) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		n.t.Fatal(err)
	}
	n.keep(listener)
	n.workers.Go(func() {
		for near, err := listener.Accept(); err == nil; near, err = listener.Accept() {
			far, err := net.Dial("tcp", address)
			if err != nil {
				_ = near.Close()
				continue
			}
			n.keep(near)
			n.keep(far)
			ends := &ends{from, to}
			n.workers.Go(func() { n.pump(far, near, ends, true) })
			n.workers.Go(func() { n.pump(near, far, ends, false) })
		}
	})
	return listener.Addr().String()
}

func (n *Network) keep(socket io.Closer) {
	n.change(func() {
		if n.open = append(n.open, socket); n.closed {
			_ = socket.Close()
		}
	})
}

type ends struct{ from, to string }

var serverName = regexp.MustCompile(`"server_name":"([^"]+)"`)

func (n *Network) pump(to, from net.Conn, e *ends, outward bool) {
	defer func() { _, _ = to.Close(), from.Close() }()
	for buffer := make([]byte, 1<<16); ; {
		length, err := from.Read(buffer)
		n.mu.Lock()
		if outward && e.from == "" {
			if named := serverName.FindSubmatch(buffer[:length]); named != nil {
				e.from = string(named[1])
			}
		}
		for !n.closed && n.isolated != "" && (e.from == n.isolated) != (e.to == n.isolated) {
			n.changed.Wait()
		}
		n.mu.Unlock()
		if _, failure := to.Write(buffer[:length]); err != nil || failure != nil {
			return
		}
	}
}
