package sip

import (
	"strconv"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestNotifyMayOvertakeThe200(t *testing.T) {
	eachTransport(t, func(t *testing.T, peer *siptest.Peer) {
		s := subscribe(t.Context(), start(t, Config{}, nil), Subscription{To: at(t, peer), Expires: time.Hour})
		first := peer.Request("SUBSCRIBE")
		s.notify(peer, first, 200, "early", "Subscription-State: active;expires=1")
		s.wantBody(t, "early")
		first.Reply(200, "Expires: 3600")
		wantRefresh(t, peer, first) // the NOTIFY's expiry holds
	})
}

func TestNotifyMayShortenTheSubscription(t *testing.T) {
	t.Parallel()
	peer := siptest.New(t, "udp")
	s, first, _ := established(t, Config{}, peer)
	s.notify(peer, first, 200, "", "Subscription-State: active;expires=1")
	wantRefresh(t, peer, first)
}

func TestWrongNotifiesAreNotPassedOn(t *testing.T) {
	peer := siptest.New(t, "udp")
	s, first, _ := established(t, Config{}, peer)
	s.notify(peer, first, 500, "older", "CSeq: 1 NOTIFY")
	s.notify(peer, first, 481, "a fork's", "From: <sip:server@mc.example.org>;tag=other")
	s.notify(peer, first, 481, "a stranger's", "To: <sip:lms@mc.example.org>;tag=guess")
	s.notify(peer, first, 489, "another package", "Event: presence")
	s.notify(peer, first, 400, "no state", "Subscription-State")
	s.notify(peer, first, 415, "bad")
	s.notify(peer, first, 200, "right")
	s.wantBody(t, "right")
}

func TestBurstOfNotifiesIsPassedOnOnceAndInOrder(t *testing.T) {
	peer := siptest.New(t, "udp")
	s, first, _ := established(t, Config{}, peer)
	for i := range 30 {
		request := peer.Format(s.notifyHead(first), strconv.Itoa(i))
		peer.Write(s.addr, request)
		peer.Write(s.addr, request)
	}
	for i := range 30 {
		s.wantBody(t, strconv.Itoa(i))
	}
}
