package sip

import (
	"context"
	"strconv"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

// subscribing is a running Subscribe.
type subscribing struct {
	*rig
	notified chan Notification
	failures chan error
	done     <-chan error
	cseq     int
}

// subscribe refuses a NOTIFY whose body is "bad".
func subscribe(ctx context.Context, r *rig, terms Subscription) *subscribing {
	s := &subscribing{rig: r, notified: make(chan Notification, 1024), failures: make(chan error, 1024)}
	terms.URI, terms.Event = "sip:server@mc.example.org", "mcx-location"
	terms.Body = func() Body { return text("targets") }
	terms.OnFailure = func(err error) { s.failures <- err }
	terms.OnNotify = func(n Notification) error {
		if string(n.Body.Data) == "bad" {
			return Refuse(StatusUnsupportedMedia, "unreadable")
		}
		s.notified <- n
		return nil
	}
	s.done = background(ctx, func(ctx context.Context) error { return r.Subscribe(ctx, terms) })
	return s
}

// established returns a subscription that the peer has accepted and notified, its SUBSCRIBE, and a way to refresh it.
func established(t *testing.T, config Config, peer *siptest.Peer) (*subscribing, *siptest.Message, chan<- struct{}) {
	changed := make(chan struct{}, 1)
	s := subscribe(t.Context(), start(t, config, nil), Subscription{To: at(t, peer), Expires: time.Hour, Changed: changed})
	request := peer.Request("SUBSCRIBE")
	request.Reply(200, "Contact: [contact]", "Expires: 3600")
	s.notify(peer, request, 200, "state")
	s.wantBody(t, "state")
	return s, request, changed
}

// notify sends the next NOTIFY in the dialog of a SUBSCRIBE, and waits for the status.
func (s *subscribing) notify(peer *siptest.Peer, request *siptest.Message, status int, body string, lines ...string) {
	peer.Ask(s.addr, status, s.notifyHead(request, lines...), body)
}

func (s *subscribing) notifyHead(request *siptest.Message, lines ...string) string {
	s.cseq++
	return with(`NOTIFY sip:lms@`+s.addr+` SIP/2.0
Via: [via]
From: <sip:server@mc.example.org>;tag=peer
To: `+request.Header("From")+`
Call-ID: `+request.Header("Call-ID")+`
CSeq: `+strconv.Itoa(s.cseq)+` NOTIFY
Contact: [contact]
Event: mcx-location
Subscription-State: active;expires=3600
Content-Type: text/plain`, lines...)
}

func (s *subscribing) wantBody(t *testing.T, body string) {
	t.Helper()
	equal(t, string(next(t, s.notified).Body.Data), body)
}

// wantNewDialog takes a SUBSCRIBE that starts over.
func wantNewDialog(t *testing.T, peer *siptest.Peer, old *siptest.Message) *siptest.Message {
	t.Helper()
	m := peer.Request("SUBSCRIBE")
	equal(t, m.Header("Call-ID") == old.Header("Call-ID"), false)
	equal(t, []string{m.Header("To"), m.Body}, []string{"<sip:server@mc.example.org>", "targets"})
	return m
}

// wantRefresh takes a SUBSCRIBE in the dialog of an earlier one.
func wantRefresh(t *testing.T, peer *siptest.Peer, first *siptest.Message) *siptest.Message {
	t.Helper()
	m := peer.Request("SUBSCRIBE")
	equal(t, m.Header("Call-ID")+m.Header("From"), first.Header("Call-ID")+first.Header("From"))
	equal(t, m.Header("To"), "<sip:server@mc.example.org>;tag=peer")
	equal(t, m.CSeq() > first.CSeq(), true)
	return m
}
