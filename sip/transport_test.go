package sip

import (
	"context"
	"fmt"
	"net/netip"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestLoopbackEndpointResolvesNothingElse(t *testing.T) {
	r := start(t, Config{}, nil)
	// The context has ended, so that no look-up would leave even if the guard failed.
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, host := range []string{"192.0.2.1", "2001:db8::1", "::ffff:192.0.2.1", "0.0.0.0", "::", "lms.invalid"} {
		_, err := r.resolve(ctx, Address{UDP, host, 5060})
		contains(t, fmt.Sprint(err), "not on loopback")
	}
	got, err := r.resolve(ctx, Address{TCP, "localhost", 5070})
	must(t, err)
	equal(t, got[0].String(), "127.0.0.1:5070")
}

func TestListeningAddressSuitsThePeer(t *testing.T) {
	e := &Endpoint{addresses: []Address{{UDP, "127.0.0.1", 1}, {UDP, "192.0.2.1", 1}, {TCP, "0.0.0.0", 1}, {UDP, "::1", 1}}}
	for peer, want := range map[Address]int{
		{UDP, "127.0.0.2", 0}: 0, {UDP, "192.0.2.9", 0}: 1, {TCP, "127.0.0.1", 0}: 2, {TCP, "192.0.2.9", 0}: 2,
		{UDP, "::1", 0}: 3, {UDP, "2001:db8::1", 0}: -1, {TCP, "::1", 0}: -1,
	} {
		if got := e.listening(peer.Transport, netip.MustParseAddr(peer.Host)); got != want {
			t.Errorf("%s: got %d, want %d", peer, got, want)
		}
	}
}

func TestRequestsLeaveFromTheListeningAddress(t *testing.T) {
	client, server := start(t, Config{Listen: []Address{{UDP, "127.0.0.2", 0}}}, nil), start(t, Config{}, nil)
	client.send(t, Destination{Address: server.Addresses()[0]}, "udp")
	equal(t, server.accept(t, "udp").Source().String(), client.addr)
	client.send(t, Destination{Address: server.Addresses()[1]}, "tcp")
	equal(t, server.accept(t, "tcp").Source().Addr().String(), "127.0.0.2")
}

func TestConcurrentRequestsShareOneConnection(t *testing.T) {
	client, server := start(t, Config{}, nil), start(t, Config{}, nil)
	for range 20 {
		client.send(t, Destination{Address: server.Addresses()[1]}, "")
	}
	first := server.accept(t, "").Source()
	for range 19 {
		equal(t, server.accept(t, "").Source(), first)
	}
}

func TestDestinationPrefersItsConnection(t *testing.T) {
	r, connected, listening := start(t, Config{}, nil), siptest.New(t, "tcp"), siptest.New(t, "tcp")
	connected.Send(r.addr, messageHead, "")
	back := r.accept(t, "").Sender()
	either := Destination{Connection: back.Connection, Address: at(t, listening).Address}
	r.send(t, either, "open")
	equal(t, connected.Accept("MESSAGE").Body, "open")

	connected.Disconnect()
	siptest.Eventually(t, "the connection is gone", func() bool { return r.connection(back.Connection) == nil })
	r.send(t, either, "closed")
	equal(t, listening.Accept("MESSAGE").Body, "closed")
	wantError(t, next(t, r.send(t, back, "")), errConnectionClosed)
}

func TestToward(t *testing.T) {
	server := start(t, Config{}, nil).Addresses()[1]
	resolved, listen, err := Toward(t.Context(), Address{TCP, "localhost", server.Port}, netip.AddrPort{})
	must(t, err)
	equal(t, resolved, server)
	equal(t, listen, []Address{{UDP, "127.0.0.1", 0}, {TCP, "127.0.0.1", 0}})
}
