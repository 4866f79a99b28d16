package sip

import (
	"context"
	"regexp"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestSendWritesTheMandatoryHeaders(t *testing.T) {
	eachTransport(t, func(t *testing.T, peer *siptest.Peer) {
		r := start(t, Config{}, nil)
		done := r.send(t, at(t, peer), "hello")
		m := peer.Accept("MESSAGE")
		must(t, next(t, done))
		want := `^MESSAGE sip:ana@mc.example.org SIP/2.0
Via: SIP/2.0/` + strings.ToUpper(m.Transport) + " " + r.addr + `;branch=z9hG4bK\w+;rport
Max-Forwards: 70
From: <sip:lms@mc.example.org>;tag=\w+
To: <sip:ana@mc.example.org>
Call-ID: \w+
P-Asserted-Identity: <sip:lms@mc.example.org>
CSeq: 1 MESSAGE
Content-Type: text/plain
Content-Length: 5

hello$`
		if !regexp.MustCompile(want).MatchString(m.String()) {
			t.Errorf("got:\n%s", m)
		}
	})
}

func TestSendKeepsTheCallersHeaders(t *testing.T) {
	r, peer := start(t, Config{}, nil), siptest.New(t, "udp")
	r.send(t, at(t, peer), "", Field{"CSeq", "7 MESSAGE"}, Field{"To", "<tel:1001>"})
	m := peer.Accept("MESSAGE")
	equal(t, m.Headers("CSeq"), []string{"7 MESSAGE"})
	equal(t, m.Headers("To"), []string{"<tel:1001>"})
}

func TestSendReturnsTheFinalRefusal(t *testing.T) {
	r, peer := start(t, Config{}, nil), siptest.New(t, "tcp")
	done := r.send(t, at(t, peer), "")
	m := peer.Request("MESSAGE")
	m.Reply(100)
	m.Reply(403, "Warning: 399 peer \"141 \\\"no\\\"\x1b[2J\"")
	equal(t, refusalIn(t, next(t, done), StatusForbidden).Cause, `141 "no" [2J`)
}

func TestSendRetransmitsUntilTimerF(t *testing.T) {
	eachTransport(t, func(t *testing.T, peer *siptest.Peer) {
		peer.KeepRepeats()
		done := start(t, Config{t1: shortT1}, nil).send(t, at(t, peer), "")
		first := peer.Request("MESSAGE")
		wantError(t, next(t, done), ErrTimeout)
		if first.Transport == "udp" {
			equal(t, peer.Request("MESSAGE").String(), first.String())
		} else {
			equal(t, len(peer.Requests()), 0)
		}
	})
}

func TestCancelledSendSendsNothing(t *testing.T) {
	r, peer := start(t, Config{}, nil), siptest.New(t, "udp")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := r.Send(ctx, at(t, peer), Request{Method: Options, URI: "sip:ana@mc.example.org"})
	wantError(t, err, context.Canceled)
	r.send(t, at(t, peer), "")
	peer.Accept("MESSAGE")
}

func TestSendFailsAsSoonAsItsConnectionCloses(t *testing.T) {
	r, peer := start(t, Config{t1: endlessT1}, nil), siptest.New(t, "tcp")
	done := r.send(t, at(t, peer), "")
	peer.Request("MESSAGE")
	peer.Disconnect()
	wantError(t, next(t, done), errConnectionClosed)
	done = r.send(t, at(t, peer), "")
	peer.Accept("MESSAGE")
	must(t, next(t, done))
}

// ownHost is a loopback address that no other test uses, so that the TCP twin of a UDP port is surely free.
const ownHost = "127.0.61.1:0"

func TestLargeRequestGoesByTCP(t *testing.T) {
	r, udp := start(t, Config{t1: endlessT1}, nil), siptest.NewAt(t, "udp", ownHost)
	tcp := siptest.NewAt(t, "tcp", udp.Addr())
	done := r.send(t, at(t, udp), strings.Repeat("x", 1000))
	contains(t, tcp.Accept("MESSAGE").Header("Via"), "SIP/2.0/TCP ")
	must(t, next(t, done))
	r.send(t, at(t, udp), "small")
	equal(t, udp.Accept("MESSAGE").Body, "small")
}

func TestFallbackToUDPIsRemembered(t *testing.T) {
	r, udp := start(t, Config{t1: endlessT1}, nil), siptest.NewAt(t, "udp", ownHost)
	large, huge := strings.Repeat("x", 40_000), strings.Repeat("x", 70_000)
	r.send(t, at(t, udp), large)
	contains(t, udp.Accept("MESSAGE").Header("Via"), "SIP/2.0/UDP ")
	wantError(t, next(t, r.send(t, at(t, udp), huge)), ErrTooLarge)

	tcp := siptest.NewAt(t, "tcp", udp.Addr())
	r.send(t, at(t, udp), large)
	equal(t, udp.Accept("MESSAGE").Body, large)
	r.send(t, at(t, udp), huge)
	equal(t, tcp.Accept("MESSAGE").Body, huge)
}
