//go:build unix

package e2e

import (
	"math/rand/v2"
	"net"
	"net/netip"
	"slices"
	"sync"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
)

// fate is what becomes of a datagram. Of each ten, in a seeded order, one meets each of these and the rest pass.
const (
	dropped = iota
	doubled
	overtaken
	fates

	deckSize = 10
)

// lossyLink relays UDP between one client and a server. Nothing takes TCP on its ports, so large messages cross it too.
type lossyLink struct {
	near     string
	up, down *lane
}

// lane is one direction of a link.
type lane struct {
	mu   sync.Mutex
	to   netip.AddrPort
	done [fates]int
}

// newLossyLink makes a link that reaches the server from a host.
func newLossyLink(t *testing.T, seed uint64, host, server string) *lossyLink {
	t.Helper()
	bind := func(address string) *net.UDPConn {
		socket, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(netip.MustParseAddrPort(address)))
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = socket.Close() })
		return socket
	}
	port := proctest.FreePort(t)
	l := &lossyLink{near: port.Addr(), up: &lane{to: netip.MustParseAddrPort(server)}, down: &lane{}}
	near, far := bind(l.near), bind((port + 1).At(host))
	go l.up.carry(near, far, rand.New(rand.NewPCG(seed, 1)), l.down.leadTo)
	go l.down.carry(far, near, rand.New(rand.NewPCG(seed, 2)), func(netip.AddrPort) {})
	return l
}

func (l *lane) leadTo(to netip.AddrPort) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.to = to
}

// carry ends when its socket is closed.
func (l *lane) carry(in, out *net.UDPConn, random *rand.Rand, heardFrom func(netip.AddrPort)) {
	var deck []int
	var held [][]byte
	buffer := make([]byte, 1<<16)
	for {
		n, source, err := in.ReadFromUDPAddrPort(buffer)
		if err != nil {
			return
		}
		heardFrom(source)
		if len(deck) == 0 {
			deck = random.Perm(deckSize)
		}
		datagram, fate := slices.Clone(buffer[:n]), deck[0]
		deck = deck[1:]

		l.mu.Lock()
		switch fate {
		case dropped:
			l.done[dropped]++
		case overtaken:
			held = append(held, datagram)
		case doubled:
			l.done[doubled]++
			_, _ = out.WriteToUDPAddrPort(datagram, l.to) // a failure is one more loss
			fallthrough
		default:
			l.done[overtaken] += len(held)
			for _, next := range slices.Insert(held, 0, datagram) {
				_, _ = out.WriteToUDPAddrPort(next, l.to)
			}
			held = nil
		}
		l.mu.Unlock()
	}
}

// counts returns how many datagrams have met each fate, towards the server and then back.
func (l *lossyLink) counts() (counts []int) {
	for _, lane := range []*lane{l.up, l.down} {
		lane.mu.Lock()
		counts = append(counts, lane.done[:]...)
		lane.mu.Unlock()
	}
	return counts
}

func (l *lossyLink) hasDoneEachHarm() bool { return slices.Min(l.counts()) > 0 }
