package sip

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
)

func TestListenGivesBothTransportsOnePort(t *testing.T) {
	addresses := start(t, Config{}, nil).Addresses()
	equal(t, addresses[1], Address{TCP, "127.0.0.1", addresses[0].Port})
}

func TestListenNamesWhatIsWrong(t *testing.T) {
	taken := start(t, Config{}, nil).Addresses()[1]
	for want, listen := range map[string][]Address{
		"no address":            nil,
		"must be an IP address": {{UDP, "lms.invalid", 0}},
		taken.String():          {taken},
	} {
		_, err := Listen(Config{Listen: listen})
		contains(t, fmt.Sprint(err), want)
	}
}

func TestIPv6(t *testing.T) {
	probe, err := net.Listen("tcp", "[::1]:0")
	if err != nil {
		t.Skip("no IPv6 loopback:", err)
	}
	must(t, probe.Close())
	r := start(t, Config{Listen: []Address{{UDP, "::1", 0}, {TCP, "::1", 0}}}, nil)
	for _, transport := range []string{"udp", "tcp"} {
		peer := siptest.NewAt(t, transport, "[::1]:0")
		peer.Send(r.addr, messageHead, "in")
		in := r.accept(t, "in")
		peer.Response(200)
		equal(t, in.Origin(), peer.Addr())
		done := r.send(t, in.Sender(), "out", Field{Name: "Contact"})
		request := peer.Accept("MESSAGE")
		contains(t, request.Header("Via"), " "+r.addr+";")
		equal(t, request.Header("Contact"), "<sip:lms@"+r.addr+";transport="+transport+">")
		must(t, next(t, done))
	}
}

func TestCloseSendsWhatWasAnswered(t *testing.T) {
	eachTransport(t, func(t *testing.T, peer *siptest.Peer) {
		r := start(t, Config{}, nil)
		peer.Send(r.addr, messageHead, "last")
		r.accept(t, "last")
		r.Close()
		peer.Response(200)
	})
}

func TestCloseEndsAllThatWaits(t *testing.T) {
	eachTransport(t, func(t *testing.T, peer *siptest.Peer) {
		r := start(t, Config{t1: endlessT1}, nil)
		registered := register(t.Context(), r, Registration{To: at(t, peer), Expires: time.Hour})
		peer.Accept("REGISTER")
		must(t, next(t, registered.answers))
		subscribed := subscribe(t.Context(), r, Subscription{To: at(t, peer), Expires: time.Hour})
		peer.Request("SUBSCRIBE").Reply(503, "Retry-After: 300")
		wantRefusal(t, next(t, subscribed.failures), StatusServiceUnavailable)
		sent := r.send(t, at(t, peer), "unanswered")
		peer.Request("MESSAGE")

		r.Close()
		for _, done := range []<-chan error{registered.done, subscribed.done, sent, r.send(t, at(t, peer), "late")} {
			wantError(t, next(t, done), ErrClosed)
		}
	})
}

func TestTapSeesWholeMessagesBothWays(t *testing.T) {
	eachTransport(t, func(t *testing.T, peer *siptest.Peer) {
		packets := make(chan Packet, 16)
		r := start(t, Config{Tap: func(p Packet) {
			p.Data = bytes.Clone(p.Data)
			packets <- p
		}}, acceptAll)
		request := peer.Format(messageHead, "body")
		peer.Write(r.addr, "\r\n\r\n")
		peer.Write(r.addr, request)
		in, out := next(t, packets), next(t, packets)
		equal(t, string(in.Data), request)
		contains(t, string(out.Data), "SIP/2.0 200 OK\r\n")
		equal(t, []bool{in.Sent, out.Sent}, []bool{false, true})
		local := Address{at(t, peer).Address.Transport, "127.0.0.1", r.Addresses()[0].Port}
		equal(t, []Address{in.Local, out.Local, out.Remote}, []Address{local, local, in.Remote})

		peer.Write(r.addr, "not SIP\r\n\r\n")
		equal(t, string(next(t, packets).Data), "not SIP\r\n\r\n")
	})
}

func TestFloodOfRefusalsHidesNoError(t *testing.T) {
	var log testprog.Output
	r := start(t, Config{Log: zerolog.New(&log)}, func(in *Incoming) { in.Refuse(errors.New("the disk is full")) })
	peer := siptest.New(t, "tcp")
	for range 30 {
		peer.Ask(r.addr, 400, with(messageHead, "From"), "")
	}
	answer := peer.Ask(r.addr, 500, messageHead, "")
	equal(t, answer.Header("Warning"), `399 mc.example.org "internal error"`)
	contains(t, log.String(), "the disk is full")
}
