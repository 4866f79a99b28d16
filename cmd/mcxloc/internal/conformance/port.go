package conformance

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"sync"
)

// ports gives out each port once, so that what comes late for one case does not reach another.
type ports struct {
	mu    sync.Mutex
	given map[uint16]bool
}

// free returns a port that is free on UDP and TCP.
func (p *ports) free(host netip.Addr) (uint16, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for range 100 {
		listener, err := net.ListenTCP("tcp", net.TCPAddrFromAddrPort(netip.AddrPortFrom(host, 0)))
		if err != nil {
			return 0, fmt.Errorf("no free port at %s: %w", host, err)
		}
		address := netip.MustParseAddrPort(listener.Addr().String())
		socket, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(address))
		_ = listener.Close()
		if err != nil {
			continue
		}
		_ = socket.Close()
		if !p.given[address.Port()] {
			p.given[address.Port()] = true
			return address.Port(), nil
		}
	}
	return 0, errors.New("no port is free on both UDP and TCP at " + host.String())
}
