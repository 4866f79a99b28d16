package sip

import (
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestFailedNotifyIsRepeated(t *testing.T) {
	t.Parallel()
	n, peer := newNotifying(t, Config{}, "1", "2"), siptest.New(t, "udp")
	n.feed.reserveFault = Refuse(StatusForbidden, "not the subscriber's answer")
	n.subscribe(peer)
	wantNotify(t, peer, "active", "1").Reply(503)
	again := wantNotify(t, peer, "active", "1")
	equal(t, again.CSeq(), 2)
	again.Reply(400) // this one can never succeed, and must not block the next
	wantNotify(t, peer, "active", "2").Reply(481)
	next(t, n.feed.ended)
}

func TestUnansweredNotifyIsRepeated(t *testing.T) {
	t.Parallel()
	n, peer := newNotifying(t, Config{t1: shortT1}, "fix"), siptest.New(t, "udp")
	n.subscribe(peer)
	wantNotify(t, peer, "active", "fix")
	equal(t, wantNotify(t, peer, "active", "fix").CSeq(), 2)
}

func TestSilentSubscriberIsDropped(t *testing.T) {
	t.Parallel()
	n := newNotifying(t, Config{t1: time.Millisecond}, "fix")
	n.subscribe(siptest.New(t, "udp"))
	next(t, n.feed.ended)
}

func TestRefreshCutsABackoffShort(t *testing.T) {
	n, peer := newNotifying(t, Config{}, "fix"), siptest.New(t, "tcp")
	n.subscribe(peer)
	wantNotify(t, peer, "active", "fix").Reply(503, "Retry-After: 300")
	n.subscribe(peer)
	wantNotify(t, peer, "active", "fix")
}

func TestSubscriberThatReconnectsMissesNothing(t *testing.T) {
	const behindNAT = "Contact: <sip:desk@ue.invalid;transport=tcp>"
	n, peer := newNotifying(t, Config{t1: endlessT1}, "1"), siptest.New(t, "tcp")
	n.subscribe(peer, behindNAT)
	wantNotify(t, peer, "active", "1")
	peer.Disconnect()
	n.publish("2")
	n.subscribe(peer, behindNAT)
	wantNotify(t, peer, "active", "1").Reply(200)
	wantNotify(t, peer, "active", "2").Reply(200)
}

func TestSubscriberThatMovesIsNotKeptWaiting(t *testing.T) {
	n, before, after := newNotifying(t, Config{t1: endlessT1}, "fix"), siptest.New(t, "udp"), siptest.New(t, "udp")
	n.subscribe(before)
	wantNotify(t, before, "active", "fix")
	n.subscribe(after)
	contains(t, wantNotify(t, after, "active", "fix").Start, after.Addr())
}

func TestEndDuringATurnGoesWithTheLastItem(t *testing.T) {
	n, peer := newNotifying(t, Config{t1: endlessT1}, "first"), siptest.New(t, "udp")
	n.subscribe(peer)
	first := wantNotify(t, peer, "active", "first")
	n.feed.locked(func() {
		n.feed.beforeNext = func() {
			n.feed.items = append(n.feed.items, "last")
			n.notifier.End(ReasonRejected)
		}
	})
	n.notifier.Wake()
	first.Reply(200)
	wantNotify(t, peer, "terminated;reason=rejected", "last").Reply(200)
	next(t, n.feed.ended)
}
