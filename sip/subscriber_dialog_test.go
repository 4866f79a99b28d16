package sip

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestSubscriberStartsOverAfter481(t *testing.T) {
	eachTransport(t, func(t *testing.T, peer *siptest.Peer) {
		s, first, changed := established(t, Config{}, peer)
		changed <- struct{}{}
		wantRefresh(t, peer, first).Reply(481)
		contains(t, next(t, s.failures).Error(), "481")
		s.notify(peer, wantNewDialog(t, peer, first), 200, "again")
		s.wantBody(t, "again")
	})
}

func TestFailedRefreshKeepsTheDialogAndTheChange(t *testing.T) {
	t.Parallel()
	peer := siptest.New(t, "udp")
	s, first, changed := established(t, Config{}, peer)
	changed <- struct{}{}
	wantRefresh(t, peer, first).Reply(500)
	wantRefusal(t, next(t, s.failures), StatusServerError)
	equal(t, wantRefresh(t, peer, first).Body, "targets")
}

func TestRefreshEvery(t *testing.T) {
	peer := siptest.New(t, "udp")
	subscribe(t.Context(), start(t, Config{}, nil), Subscription{To: at(t, peer), Expires: time.Hour, RefreshEvery: time.Millisecond})
	wantRefresh(t, peer, peer.Accept("SUBSCRIBE"))
}

func TestSubscriberReconnects(t *testing.T) {
	t.Parallel()
	peer := siptest.New(t, "tcp")
	_, first, _ := established(t, Config{}, peer)
	peer.Disconnect()
	wantRefresh(t, peer, first)
}

func TestSubscribeThatNoNotifyFollows(t *testing.T) {
	t.Parallel()
	peer := siptest.New(t, "udp")
	s := subscribe(t.Context(), start(t, Config{t1: shortT1}, nil), Subscription{To: at(t, peer), Expires: time.Hour})
	first := peer.Accept("SUBSCRIBE")
	contains(t, next(t, s.failures).Error(), "no NOTIFY")
	wantNewDialog(t, peer, first)
}

func TestRefreshThatNoNotifyFollows(t *testing.T) {
	t.Parallel()
	peer := siptest.New(t, "udp")
	s, first, changed := established(t, Config{t1: shortT1}, peer)
	changed <- struct{}{}
	wantRefresh(t, peer, first).Reply(200)
	contains(t, next(t, s.failures).Error(), "no NOTIFY")
	wantNewDialog(t, peer, first)
}

// The hop next to the subscriber is the last in a response's Record-Route, and the first in a request's.
func TestSubscriberRouteSet(t *testing.T) {
	const near, far, target = "<sip:NEAR;lr>", "<sip:far.invalid;lr>", "sip:server@host.invalid"
	for name, c := range map[string]struct {
		inAnswer, inNotify string
		notifyFirst        bool
		uri, route         string
	}{
		"from the 200":           {far + "," + near, "", false, target, near + ", " + far},
		"from a late 200":        {far + "," + near, "", true, target, near + ", " + far},
		"from an early NOTIFY":   {far, near + "," + far, true, target, near + ", " + far},
		"the NOTIFY's prevails":  {far, near + "," + far, false, target, near + ", " + far},
		"with a strict next hop": {far + ",<sip:NEAR>", "", false, "sip:NEAR", far + ", <" + target + ">"},
	} {
		t.Run(name, func(t *testing.T) {
			peer, proxy, changed := siptest.New(t, "udp"), siptest.New(t, "udp"), make(chan struct{}, 1)
			fill := strings.NewReplacer("NEAR", proxy.Addr()).Replace
			s := subscribe(t.Context(), start(t, Config{}, nil), Subscription{To: at(t, peer), Expires: time.Hour, Changed: changed})
			first, contact := peer.Request("SUBSCRIBE"), "Contact: <"+target+">"
			steps := []func(){
				func() { first.Reply(200, contact, "Record-Route: "+fill(c.inAnswer)) },
				func() { s.notify(peer, first, 200, "", contact, "Record-Route: "+fill(c.inNotify)) },
			}
			if c.notifyFirst {
				slices.Reverse(steps)
			}
			for _, step := range steps {
				step()
			}
			changed <- struct{}{}
			refresh := wantRefresh(t, proxy, first)
			equal(t, []string{refresh.Start, refresh.Header("Route")}, []string{"SUBSCRIBE " + fill(c.uri) + " SIP/2.0", fill(c.route)})
		})
	}
}

func TestSubscriberFollowsANotifierThatMoves(t *testing.T) {
	before, after := siptest.New(t, "udp"), siptest.New(t, "udp")
	s, first, changed := established(t, Config{}, before)
	changed <- struct{}{}
	wantRefresh(t, before, first).Reply(200)
	s.notify(after, first, 200, "moved")
	changed <- struct{}{}
	wantRefresh(t, after, first).Reply(200, "Contact: <sip:back@"+before.Addr()+">")
	changed <- struct{}{}
	contains(t, wantRefresh(t, before, first).Start, "sip:back@")
}
