package sip

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/sip/internal/sockets"
)

// eachServerSocket gives a test the socket of an endpoint that sheds and of one that does not, and a peer, in each family.
func eachServerSocket(t *testing.T, test func(t *testing.T, own *socket, peer *net.UDPConn)) {
	t.Parallel()
	for _, host := range []string{"127.0.0.1", "::1"} {
		for kind, urgent := range map[string]func(*Incoming) bool{"server": isEmergency, "client": nil} {
			t.Run(kind+" on "+host, func(t *testing.T) {
				t.Parallel()
				peer, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.ParseIP(host)})
				if err != nil && host == "::1" {
					t.Skip("this machine has no IPv6 loopback")
				}
				must(t, err)
				t.Cleanup(func() { _ = peer.Close() })
				must(t, errors.Join(peer.SetDeadline(time.Now().Add(siptest.Patience)), peer.SetReadBuffer(socketBuffer)))
				e, err := Listen(Config{Identity: "sip:lms@mc.example.org", Listen: []Address{{UDP, host, 0}}, Urgent: urgent})
				must(t, err)
				t.Cleanup(e.Close)
				test(t, e.sockets[0], peer)
			})
		}
	}
}

// numberedDatagrams are more than one system call takes, with the largest among them.
func numberedDatagrams() (all []string) {
	for i := range 70 {
		all = append(all, fmt.Sprint(i, strings.Repeat("x", i)))
	}
	all[40] = strings.Repeat("y", maxDatagram)
	return all
}

func nextDatagram(t *testing.T, peer *net.UDPConn) string {
	t.Helper()
	buffer := make([]byte, sockets.DatagramBuffer)
	n, err := peer.Read(buffer)
	must(t, err)
	return string(buffer[:n])
}

func TestDatagramsAreReadWholeAndInOrder(t *testing.T) {
	eachServerSocket(t, func(t *testing.T, own *socket, peer *net.UDPConn) {
		for _, sent := range numberedDatagrams() {
			_, err := peer.WriteToUDPAddrPort([]byte(sent), own.local)
			must(t, err)
		}
		for _, sent := range numberedDatagrams() {
			data, from, err := own.conn.Read()
			must(t, err)
			equal(t, string(data), sent)
			equal(t, from.Remote.String(), peer.LocalAddr().String())
		}
		own.conn.Close()
		_, _, err := own.conn.Read()
		equal(t, errors.Is(err, net.ErrClosed), true)
	})
}

func TestPostedDatagramsLeaveInOrder(t *testing.T) {
	eachServerSocket(t, func(t *testing.T, own *socket, peer *net.UDPConn) {
		to := addrPort(peer.LocalAddr())
		nowhere := netip.AddrPortFrom(to.Addr(), 0) // which the system refuses
		for _, sent := range numberedDatagrams() {
			data := []byte(sent)
			own.conn.Post(data, sockets.Path{Remote: to})
			own.conn.Post([]byte("lost"), sockets.Path{Remote: nowhere})
			clear(data)
		}
		must(t, own.conn.Write([]byte("written"), sockets.Path{Remote: to}))
		equal(t, own.conn.Write([]byte("lost"), sockets.Path{Remote: nowhere}) != nil, true)
		own.conn.Post([]byte("alone"), sockets.Path{Remote: to})
		for _, sent := range append(numberedDatagrams(), "written", "alone") {
			equal(t, nextDatagram(t, peer), sent)
		}
		own.conn.Post([]byte("last"), sockets.Path{Remote: to})
		own.conn.Close()
		equal(t, nextDatagram(t, peer), "last")
		equal(t, errors.Is(own.conn.Write([]byte("late"), sockets.Path{Remote: to}), net.ErrClosed), true)
	})
}
