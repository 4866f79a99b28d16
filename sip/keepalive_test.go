package sip

import (
	"bufio"
	"crypto/tls"
	"io"
	"net"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testcert"
)

func wantBytes(t *testing.T, from io.Reader, want string) {
	t.Helper()
	got := make([]byte, len(want))
	_, err := io.ReadFull(from, got)
	must(t, err)
	equal(t, string(got), want)
}

func TestPingOverTLS(t *testing.T) {
	ca := testcert.New(t)
	client := ca.Config()
	client.ServerName = "127.0.0.1"
	conn := tls.Client(dialRaw(t, start(t, secured(ca), nil).addr), client)
	writeRaw(t, conn, "\r\n\r\n")
	wantBytes(t, conn, "\r\n")
}

func TestRegisteredClientPings(t *testing.T) {
	eachTransport(t, func(t *testing.T, peer *siptest.Peer) {
		r := start(t, Config{t1: shortT1, KeepAlive: 20 * shortT1}, nil)
		register(t.Context(), r, Registration{To: at(t, peer), Expires: time.Hour})
		peer.Accept("REGISTER")
		// A peer that never answers a ping is not given up.
		siptest.Eventually(t, "pings come", func() bool { return peer.Pings() >= 4 })
		equal(t, r.Counters().SilentConnections, 0)
		equal(t, len(peer.Requests()), 0)
	})
}

func TestConnectionThatStopsAnsweringPingsIsMadeAnew(t *testing.T) {
	t.Parallel()
	server, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	must(t, err)
	defer func() { _ = server.Close() }()
	must(t, server.SetDeadline(time.Now().Add(siptest.Patience)))
	r := start(t, Config{t1: shortT1, KeepAlive: shortT1}, nil)
	register(t.Context(), r, Registration{To: Destination{Address: addressOf(TCP, addrPort(server.Addr()))}, Expires: time.Hour})
	conn, err := server.Accept()
	must(t, err)
	defer func() { _ = conn.Close() }()
	must(t, conn.SetDeadline(time.Now().Add(siptest.Patience)))

	in, answer := bufio.NewReader(conn), ""
	for line := ""; line != "\r\n" || answer == ""; {
		line, err = in.ReadString('\n')
		must(t, err)
		if line != "\r\n" && line[:4] != "REGI" {
			answer += line
		}
	}
	writeRaw(t, conn, "SIP/2.0 200 OK\r\n"+answer+"\r\n")
	wantBytes(t, in, "\r\n\r\n")
	writeRaw(t, conn, "\r\n")
	readToEnd(t, conn)
	equal(t, r.Counters().SilentConnections, 1)
	again, err := server.Accept()
	must(t, err)
	must(t, again.Close())
}
