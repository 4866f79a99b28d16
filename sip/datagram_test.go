package sip

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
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
	buffer := make([]byte, datagramBuffer)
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
			data, from, err := own.conn.read()
			must(t, err)
			equal(t, string(data), sent)
			equal(t, from.remote.String(), peer.LocalAddr().String())
		}
		own.conn.close()
		_, _, err := own.conn.read()
		equal(t, errors.Is(err, net.ErrClosed), true)
	})
}

func TestPostedDatagramsLeaveInOrder(t *testing.T) {
	eachServerSocket(t, func(t *testing.T, own *socket, peer *net.UDPConn) {
		to := addrPort(peer.LocalAddr())
		nowhere := netip.AddrPortFrom(to.Addr(), 0) // which the system refuses
		for _, sent := range numberedDatagrams() {
			data := []byte(sent)
			own.conn.post(data, path{remote: to})
			own.conn.post([]byte("lost"), path{remote: nowhere})
			clear(data)
		}
		must(t, own.conn.write([]byte("written"), path{remote: to}))
		equal(t, own.conn.write([]byte("lost"), path{remote: nowhere}) != nil, true)
		own.conn.post([]byte("alone"), path{remote: to})
		for _, sent := range append(numberedDatagrams(), "written", "alone") {
			equal(t, nextDatagram(t, peer), sent)
		}
		own.conn.post([]byte("last"), path{remote: to})
		own.conn.close()
		equal(t, nextDatagram(t, peer), "last")
		equal(t, errors.Is(own.conn.write([]byte("late"), path{remote: to}), net.ErrClosed), true)
	})
}

// A resting reader has its socket silenced, and must hear it again once the stream has ebbed.
func TestLoneRequestIsHeardAfterASteadyStream(t *testing.T) {
	eachTransport(t, func(t *testing.T, peer *siptest.Peer) {
		var silenced atomic.Bool
		r := start(t, Config{Urgent: isEmergency}, func(in *Incoming) {
			var b *backlog
			if c := in.flow.connection; c != nil {
				b = &c.backlog
			} else {
				b = &in.flow.socket.backlog
			}
			// A stream that is steady by the clock would depend on the machine's load.
			silenced.Store(silenced.Load() || b.silent || b.silence == nil)
			b.pace = pace{began: time.Now(), steady: true}
			in.Accept()
		})
		siptest.Eventually(t, "a request comes during a rest", func() bool {
			peer.Ask(r.addr, 200, messageHead, "")
			return silenced.Load()
		})
		for tick, left := time.Tick(5*restTime), 3; left > 0; left-- {
			<-tick // by when the rest has been in vain
			peer.Ask(r.addr, 200, messageHead, "")
		}
	})
}
