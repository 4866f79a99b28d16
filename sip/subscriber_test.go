package sip

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestSubscriberFromSubscribeToUnsubscribe(t *testing.T) {
	eachTransport(t, func(t *testing.T, peer *siptest.Peer) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		s := subscribe(ctx, start(t, Config{}, nil), Subscription{To: at(t, peer), Expires: time.Hour})
		first := peer.Request("SUBSCRIBE")
		equal(t, []string{first.Header("Event"), first.Header("Expires"), first.Body}, []string{"mcx-location", "3600", "targets"})
		equal(t, first.Header("Contact"), "<sip:lms@"+s.addr+";transport="+first.Transport+">")
		first.Reply(200, "Contact: [contact]", "Expires: 1")
		s.notify(peer, first, 200, "", "Subscription-State: pending")
		equal(t, next(t, s.notified).Pending, true)

		refresh := wantRefresh(t, peer, first)
		equal(t, []string{refresh.Header("Expires"), refresh.Body}, []string{"3600", ""})
		contains(t, refresh.Start, "sip:peer@"+peer.Addr())
		refresh.Reply(200, "Expires: 3600")
		s.notify(peer, first, 200, "state")
		equal(t, next(t, s.notified), Notification{Body: text("state")})

		cancel()
		last := wantRefresh(t, peer, first)
		equal(t, last.Header("Expires"), "0")
		last.Reply(200)
		peer.Send(s.addr, s.notifyHead(first, "Subscription-State: terminated;reason=timeout"), "")
		must(t, next(t, s.done))
		equal(t, len(s.failures), 0)
	})
}

func TestFetch(t *testing.T) {
	peer := siptest.New(t, "udp")
	fetch := func() (*subscribing, *siptest.Message) {
		return subscribe(t.Context(), start(t, Config{}, nil), Subscription{To: at(t, peer)}), peer.Request("SUBSCRIBE")
	}
	s, request := fetch()
	equal(t, request.Header("Expires"), "0")
	request.Reply(200)
	s.notify(peer, request, 200, "part 1")
	s.notify(peer, request, 200, "part 2", "Subscription-State: terminated;reason=timeout")
	must(t, next(t, s.done))
	s.wantBody(t, "part 1")
	s.wantBody(t, "part 2")

	s, request = fetch()
	s.notify(peer, request, 200, "", "Subscription-State: terminated;reason=rejected")
	equal[error](t, next(t, s.done), &Terminated{Reason: ReasonRejected})

	s, request = fetch()
	request.Reply(423, "Min-Expires: 60")
	wantRefusal(t, next(t, s.done), StatusIntervalTooBrief)
}

func TestSubscriberRetriesUntilItIsOfNoUse(t *testing.T) {
	t.Parallel()
	peer := siptest.New(t, "udp")
	s := subscribe(t.Context(), start(t, Config{}, nil), Subscription{To: at(t, peer), Expires: time.Minute})
	first := peer.Request("SUBSCRIBE")
	first.Reply(423, "Min-Expires: 600")
	second := wantNewDialog(t, peer, first)
	equal(t, second.Header("Expires"), "600")
	second.Reply(503)
	wantRefusal(t, next(t, s.failures), StatusServiceUnavailable)
	wantNewDialog(t, peer, second).Reply(403)
	wantRefusal(t, next(t, s.done), StatusForbidden)
}

func TestReasonDecidesWhetherToResubscribe(t *testing.T) {
	t.Parallel()
	for reason, again := range map[Reason]bool{
		ReasonTimeout: true, ReasonDeactivated: true, "probation": true,
		ReasonRejected: false, ReasonNoResource: false, "invariant": false,
	} {
		peer := siptest.New(t, "udp")
		s, first, _ := established(t, Config{}, peer)
		s.notify(peer, first, 200, "last", "Subscription-State: Terminated;reason="+string(reason))
		s.wantBody(t, "last")
		outcome := s.done
		if again {
			outcome = s.failures
			wantNewDialog(t, peer, first)
		}
		equal[error](t, next(t, outcome), &Terminated{Reason: reason})
		s.notify(peer, first, 481, "late")
	}
}

func TestSubscriberAndNotifierTogether(t *testing.T) {
	n := newNotifying(t, Config{}, "0")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s := subscribe(ctx, start(t, Config{}, nil), Subscription{To: Destination{Address: n.Addresses()[0]}, Expires: time.Hour})
	n.serve()
	want := []string{"0", strings.Repeat("large", 20_000), "small"}
	n.publish(want[1:]...)
	for _, body := range want {
		s.wantBody(t, body)
	}
	cancel()
	n.serve()
	must(t, next(t, s.done))
	next(t, n.feed.ended)
}
