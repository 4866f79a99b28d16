package sip

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestNotifierFromSubscribeToUnsubscribe(t *testing.T) {
	eachTransport(t, func(t *testing.T, peer *siptest.Peer) {
		n := newNotifying(t, Config{}, "state")
		ok := n.subscribe(peer)
		contact := "<sip:lms@" + n.addr + ";transport=" + ok.Transport + ">"
		equal(t, []string{ok.Header("Expires"), ok.Header("Contact")}, []string{"600", contact})
		first := wantNotify(t, peer, "active", "state")
		equal(t, first.Start, "NOTIFY sip:peer@"+peer.Addr()+";transport="+ok.Transport+" SIP/2.0")
		for name, want := range map[string]string{
			"From": ok.Header("To"), "To": ok.Header("From"), "Call-ID": "subscription", "CSeq": "1 NOTIFY",
			"Event": "mcx-location;id=7", "Contact": contact, "Subject": "test",
		} {
			equal(t, first.Headers(name), []string{want})
		}
		contains(t, first.Header("Subscription-State"), ";expires=")
		first.Reply(200)

		n.subscribe(peer)
		wantNotify(t, peer, "active", "").Reply(200)
		equal(t, n.subscribe(peer, "Expires: 0").Header("Expires"), "0")
		wantNotify(t, peer, "terminated;reason=timeout", "").Reply(200)
		next(t, n.feed.ended)
	})
}

func TestNotifierServesAFetch(t *testing.T) {
	n, peer := newNotifying(t, Config{}, "part 1", "part 2"), siptest.New(t, "udp")
	n.subscribe(peer, "Expires: 0")
	wantNotify(t, peer, "active", "part 1").Reply(200)
	wantNotify(t, peer, "terminated;reason=timeout", "part 2").Reply(200)
	next(t, n.feed.ended)
}

func TestNotifierExpires(t *testing.T) {
	t.Parallel()
	n, peer := newNotifying(t, Config{}), siptest.New(t, "udp")
	n.subscribe(peer)
	wantNotify(t, peer, "active", "").Reply(200)
	n.subscribe(peer, "Expires: 1")
	m := peer.Accept("NOTIFY")
	if m.Header("Subscription-State") == "active;expires=1" {
		m = peer.Accept("NOTIFY")
	}
	equal(t, m.Header("Subscription-State"), "terminated;reason=timeout")
	next(t, n.feed.ended)
}

func TestTimerThatLostToARefreshEndsNothing(t *testing.T) {
	n, peer := newNotifying(t, Config{}), siptest.New(t, "udp")
	n.subscribe(peer)
	first := peer.Request("NOTIFY")
	n.notifier.expire()
	n.publish("fix")
	first.Reply(200)
	wantNotify(t, peer, "active", "fix")
}

func TestEndSendsWhatIsLeft(t *testing.T) {
	n, peer := newNotifying(t, Config{}, "1"), siptest.New(t, "udp")
	n.subscribe(peer)
	first := wantNotify(t, peer, "active", "1")
	n.publish("2", "3")
	n.notifier.End(ReasonRejected)
	first.Reply(200)
	wantNotify(t, peer, "active", "2").Reply(200)
	wantNotify(t, peer, "terminated;reason=rejected", "3").Reply(200)
	next(t, n.feed.ended)
}

func TestBusyFeedCannotOutliveItsSubscription(t *testing.T) {
	t.Parallel()
	n, peer := newNotifying(t, Config{t1: shortT1}, "fix"), siptest.New(t, "tcp")
	n.feed.endless = true
	n.subscribe(peer, "Expires: 0")
	siptest.Eventually(t, "the last NOTIFY comes", func() bool {
		return peer.Accept("NOTIFY").Header("Subscription-State") == "terminated;reason=timeout"
	})
	next(t, n.feed.ended)
}

func TestUpdatesCloseTogetherArriveInOrder(t *testing.T) {
	eachTransport(t, func(t *testing.T, peer *siptest.Peer) {
		const updates = 200
		n := newNotifying(t, Config{}, "0")
		n.subscribe(peer)
		go func() {
			for i := 1; i < updates; i++ {
				n.publish(strconv.Itoa(i))
			}
		}()
		for i := range updates {
			m := wantNotify(t, peer, "active", strconv.Itoa(i))
			equal(t, m.CSeq(), i+1)
			equal(t, len(peer.Requests()), 0) // one is in flight at a time
			m.Reply(200)
		}
	})
}

func TestNotifierFollowsRecordedRoutes(t *testing.T) {
	n, last, near := newNotifying(t, Config{}), siptest.New(t, "udp"), siptest.New(t, "tcp")
	routes := []string{"<sip:" + near.Addr() + ";transport=tcp;lr>", "<sip:far.invalid;lr;x=1>"}
	ok := n.subscribe(last, "Record-Route: "+routes[0], "Record-Route: "+routes[1], "Contact: <sip:desk@ue.invalid>")
	equal(t, ok.Headers("Record-Route"), routes)
	m := near.Accept("NOTIFY")
	equal(t, m.Start, "NOTIFY sip:desk@ue.invalid SIP/2.0")
	equal(t, m.Header("Route"), strings.Join(routes, ", "))
}

func TestNotifierServesAStrictRouter(t *testing.T) {
	n, proxy := newNotifying(t, Config{}), siptest.New(t, "udp")
	n.subscribe(proxy, "Record-Route: <sip:[local]>, <sip:far.invalid;lr>", "Contact: <sip:desk@ue.invalid>")
	m := proxy.Accept("NOTIFY")
	equal(t, m.Start, "NOTIFY sip:"+proxy.Addr()+" SIP/2.0")
	equal(t, m.Header("Route"), "<sip:far.invalid;lr>, <sip:desk@ue.invalid>")
}

func TestCSeqRisesAcrossARestart(t *testing.T) {
	t.Parallel()
	before, peer := newNotifying(t, Config{}, slices.Repeat([]string{"fix"}, cseqBlock+5)...), siptest.New(t, "tcp")
	before.subscribe(peer)
	var last *siptest.Message
	for range cseqBlock + 5 {
		last = peer.Accept("NOTIFY")
		before.feed.locked(func() { equal(t, uint32(last.CSeq()) <= before.feed.reserved, true) })
	}
	before.Close()
	select {
	case <-before.feed.ended:
		t.Error("closing the endpoint ended the subscription")
	default:
	}

	stored, err := json.Marshal(before.dialog)
	must(t, err)
	after := newNotifying(t, Config{}, "state")
	must(t, json.Unmarshal(stored, &after.dialog))
	after.Notify(*after.dialog, after.feed, before.feed.reserved)
	m := wantNotify(t, peer, "active", "state")
	equal(t, m.CSeq() > last.CSeq(), true)
	equal(t, m.Header("From")+m.Header("To"), last.Header("From")+last.Header("To"))
}

func TestStateThatCannotBeSentEndsTheSubscription(t *testing.T) {
	n, peer := newNotifying(t, Config{}, strings.Repeat("x", maxDatagram)), siptest.New(t, "udp")
	n.subscribe(peer)
	wantNotify(t, peer, "terminated;reason=probation", "").Reply(200)
	next(t, n.feed.ended)
}
