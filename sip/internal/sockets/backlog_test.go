//go:build unix

package sockets

import (
	"net"
	"reflect"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestBacklogThresholds(t *testing.T) {
	conn, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.Close() }()
	synctest.Test(t, func(t *testing.T) {
		b := NewBacklog(conn)
		stood := func(d time.Duration, own bool) bool {
			b.since = time.Now()
			time.Sleep(d)
			return b.TooOld(500*time.Millisecond, own)
		}
		equal(t, []bool{stood(2*time.Second, false), stood(30*time.Second, true), stood(3*time.Second, false)}, []bool{false, false, true})
		equal(t, []bool{stood(50*time.Millisecond, true), stood(200*time.Millisecond, true)}, []bool{false, true})
		time.Sleep(5 * time.Second)
		equal(t, stood(time.Second, false), false)
		b.taken = burstAllowance
		equal(t, stood(3*time.Second, true), true)
	})
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// measuredSocket returns a peer, and the way to read one message of that peer's through a backlog.
func measuredSocket(t *testing.T, network string) (peer net.Conn, b *Backlog, read func() error) {
	if network == "udp" {
		conn, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
		must(t, err)
		peer, err = net.Dial("udp", conn.LocalAddr().String())
		must(t, err)
		b = new(NewBacklog(conn))
		datagrams, err := Take(conn, b)
		must(t, err)
		t.Cleanup(datagrams.Close)
		return peer, b, func() error {
			_, _, err := datagrams.Read()
			return err
		}
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer func() { _ = listener.Close() }()
	peer, err = net.Dial("tcp", listener.Addr().String())
	must(t, err)
	conn, err := listener.Accept()
	must(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	b = new(NewBacklog(conn))
	return peer, b, func() error {
		_, err := b.ReadStream(make([]byte, 1))
		return err
	}
}

// A resting reader has its socket silenced, and must hear it again once the stream has ebbed.
func TestLoneMessageIsHeardAfterASteadyStream(t *testing.T) {
	for _, network := range []string{"udp", "tcp"} {
		t.Run(network, func(t *testing.T) {
			peer, b, read := measuredSocket(t, network)
			defer func() { _ = peer.Close() }()
			silenced := make(chan bool, 1)
			go func() {
				for read() == nil {
					b.Arrived()
					// A stream that is steady by the clock would depend on the machine's load.
					b.pace = pace{began: time.Now(), steady: true}
					silenced <- b.silent || b.silence == nil
				}
			}()
			hears := func() (duringARest bool) {
				_, err := peer.Write([]byte("m"))
				must(t, err)
				select {
				case duringARest = <-silenced:
				case <-time.After(siptest.Patience):
					t.Fatal("the message is not heard")
				}
				return duringARest
			}
			siptest.Eventually(t, "a message comes during a rest", hears)
			for tick, left := time.Tick(5*restTime), 3; left > 0; left-- {
				<-tick // by when the rest has been in vain
				hears()
			}
		})
	}
}
