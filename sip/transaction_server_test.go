package sip

import (
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestRetransmissionIsHandledOnce(t *testing.T) {
	r, peer := start(t, Config{}, nil), siptest.New(t, "udp")
	request := peer.Format(messageHead, "report")
	peer.Write(r.addr, request)
	in := next(t, r.incoming)
	peer.Write(r.addr, request)
	siptest.Eventually(t, "the copy is absorbed", func() bool { return r.Counters().Retransmissions == 1 })

	in.Accept(Field{"Expires", "60"})
	first := peer.Response(200)
	contains(t, first.Header("To"), ";tag=")
	peer.Write(r.addr, request)
	equal(t, peer.Response(200).String(), first.String())
	equal(t, r.Counters(), Counters{Retransmissions: 2})
	equal(t, len(r.incoming), 0)
}

func TestStatelessProxyRetransmitsOverTCP(t *testing.T) {
	r, peer := start(t, Config{}, acceptAll), siptest.New(t, "tcp")
	request := peer.Format(with(messageHead, "Via: [via], SIP/2.0/UDP ue.invalid;branch=z9hG4bK1"), "report")
	for range 2 {
		peer.Write(r.addr, request)
		peer.Response(200)
	}
	equal(t, r.Counters(), Counters{Retransmissions: 1})
}

func TestReusedBranchLosesNoReport(t *testing.T) {
	r, peer := start(t, Config{}, nil), siptest.New(t, "udp")
	for _, body := range []string{"one", "two"} {
		peer.Send(r.addr, with(messageHead, "Via: SIP/2.0/UDP [local];branch=z9hG4bK1", "Call-ID: same"), body)
		r.accept(t, body)
	}
}

func TestStrangersRefusalLeavesNoRecord(t *testing.T) {
	r, peer := start(t, Config{}, nil), siptest.New(t, "udp")
	request := peer.Format(with(messageHead, "Require: "+strings.Repeat("x", 30_000)), "")
	peer.Write(r.addr, request)
	first := peer.Response(420)
	peer.Write(r.addr, request)
	equal(t, peer.Response(420).String(), first.String())
	equal(t, r.Counters().Retransmissions, 0)
}

func TestMaxPendingSheds(t *testing.T) {
	eachTransport(t, func(t *testing.T, peer *siptest.Peer) {
		r := start(t, Config{maxPending: 2}, nil)
		peer.Send(r.addr, messageHead, "1")
		peer.Send(r.addr, messageHead, "2")
		equal(t, peer.Ask(r.addr, 503, messageHead, "3").Header("Retry-After"), "2")
		r.accept(t, "1")
		peer.Send(r.addr, messageHead, "4")
		r.accept(t, "2")
		r.accept(t, "4")
		equal(t, r.Counters(), Counters{Shed: 1})
	})
}
