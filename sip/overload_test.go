package sip

import (
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func isEmergency(in *Incoming) bool { return string(in.Body.Data) == "emergency" }

func TestLastQuarterIsForUrgentRequests(t *testing.T) {
	eachTransport(t, func(t *testing.T, peer *siptest.Peer) {
		r := start(t, Config{maxPending: 4, Urgent: isEmergency}, nil)
		admitted := peer.Format(messageHead, "routine")
		peer.Write(r.addr, admitted)
		peer.Send(r.addr, messageHead, "routine")
		peer.Send(r.addr, messageHead, "routine")
		equal(t, peer.Ask(r.addr, 503, messageHead, "routine").Header("Retry-After"), "2")
		peer.Write(r.addr, admitted)
		peer.Ask(r.addr, 481, strings.ReplaceAll(messageHead, "MESSAGE", "NOTIFY"), "")
		peer.Send(r.addr, messageHead, "emergency")
		peer.Ask(r.addr, 503, messageHead, "emergency")
		equal(t, r.Counters(), Counters{Shed: 2, ShedUrgent: 1, Retransmissions: 1})
		for _, body := range []string{"routine", "routine", "routine", "emergency"} {
			r.accept(t, body)
		}
		peer.Send(r.addr, messageHead, "later")
		r.accept(t, "later")
	})
}

func TestPendingBytesAreBounded(t *testing.T) {
	var served serverTransactions
	served.init(time.Minute, 100)
	for i, want := range []admission{admitted, admitted, admitted, admitted, shed} {
		equal(t, served.crowded(), i >= 3)
		got, _ := served.admit(transactionKey{request: requestKey{uint64(i)}}, maxPendingBytes/4)
		equal(t, got, want)
	}
	served.complete(transactionKey{request: requestKey{0}}, plainOK, false)
	served.complete(transactionKey{request: requestKey{1}}, plainOK, false)
	equal(t, served.crowded(), false)
}

func TestEmergencyPassesOnAStuckConnection(t *testing.T) {
	t.Parallel()
	r, proxy := start(t, Config{Urgent: isEmergency}, nil), siptest.New(t, "tcp")
	for range maxUnanswered + 10 {
		proxy.Send(r.addr, messageHead, "routine")
	}
	proxy.Send(r.addr, messageHead, "emergency")
	for range maxUnanswered {
		equal(t, isEmergency(next(t, r.incoming)), false)
	}
	r.accept(t, "emergency")
	equal(t, r.Counters(), Counters{Shed: 10})
	siptest.New(t, "tcp").Send(r.addr, messageHead, "another connection")
	r.accept(t, "another connection")
}

func TestReaderThatLagsSheds(t *testing.T) {
	eachTransport(t, func(t *testing.T, proxy *siptest.Peer) {
		const t1, routine = 4 * shortT1, 100
		sent, handled := make(chan struct{}), make(chan string, routine+1)
		r := start(t, Config{t1: t1, Urgent: isEmergency}, func(in *Incoming) {
			<-sent
			<-time.After(t1 / 2) // a server that is too slow
			in.Accept()
			handled <- string(in.Body.Data)
		})
		head := strings.Replace(messageHead, "[via]", "[via], SIP/2.0/UDP ue.invalid", 1)
		for range routine {
			proxy.Send(r.addr, head, "routine")
		}
		proxy.Send(r.addr, head, "emergency")
		close(sent)
		before := uint64(0)
		for next(t, handled) != "emergency" {
			before++
		}
		equal(t, before < 20, true)
		equal(t, r.Counters(), Counters{Shed: routine - before})
		siptest.Eventually(t, "routine requests are served again", func() bool {
			proxy.Send(r.addr, head, "routine")
			return len(handled) > 0
		})
	})
}

func TestBurstOnOneConnectionIsNotShed(t *testing.T) {
	const burst = 20_000
	r, peer, body := start(t, Config{Urgent: isEmergency}, nil), siptest.New(t, "tcp"), strings.Repeat("x", 1000)
	go func() {
		for {
			select {
			case in := <-r.incoming:
				in.Accept()
			case <-t.Context().Done():
				return
			}
		}
	}()
	var requests strings.Builder
	for range burst {
		requests.WriteString(peer.Format(messageHead, body))
	}
	peer.Write(r.addr, requests.String())
	for range burst {
		peer.Response(200)
	}
}
