package sip

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

// queueFeed sends its items one to a NOTIFY.
type queueFeed struct {
	ended chan struct{}

	mu           sync.Mutex
	items        []string
	offered      bool
	endless      bool
	reserved     uint32
	reserveFault error  // returned once
	beforeNext   func() // called once
}

func (f *queueFeed) locked(work func()) {
	f.mu.Lock()
	defer f.mu.Unlock()
	work()
}

func (f *queueFeed) Next() (body Body, more bool) {
	f.locked(func() {
		if f.beforeNext != nil {
			f.beforeNext()
			f.beforeNext = nil
		}
		if f.offered = len(f.items) > 0; f.offered {
			body, more = text(f.items[0]), len(f.items) > 1 || f.endless
		}
	})
	return body, more
}

func (f *queueFeed) Sent() {
	f.locked(func() {
		if f.offered && !f.endless {
			f.items = f.items[1:]
		}
		f.offered = false
	})
}

func (f *queueFeed) Reserve(limit uint32) (err error) {
	f.locked(func() {
		if err, f.reserveFault = f.reserveFault, nil; err == nil {
			f.reserved = limit
		}
	})
	return err
}

func (f *queueFeed) Ended() { close(f.ended) }

// notifying is a server's side of one subscription.
type notifying struct {
	*rig
	t        *testing.T
	feed     *queueFeed
	dialog   *Dialog
	notifier *Notifier
}

func newNotifying(t *testing.T, config Config, items ...string) *notifying {
	return &notifying{rig: start(t, config, nil), t: t, feed: &queueFeed{ended: make(chan struct{}), items: items}}
}

// subscribe has the peer make or refresh the subscription, and returns the 200.
func (n *notifying) subscribe(peer *siptest.Peer, lines ...string) *siptest.Message {
	n.t.Helper()
	head := with(subscribeHead, lines...)
	if n.dialog != nil {
		head = with(head, "To: "+n.dialog.Local, fmt.Sprintf("CSeq: %d SUBSCRIBE", n.dialog.RemoteCSeq+1))
	}
	peer.Send(n.addr, head, "")
	n.serve()
	return peer.Response(200)
}

func (n *notifying) serve() {
	n.t.Helper()
	in := next(n.t, n.incoming)
	agreed, err := testTerms.Negotiate(in, desk, n.dialog)
	must(n.t, err)
	agreed.Confirm(in)
	if n.dialog = &agreed.Dialog; n.notifier == nil {
		n.notifier = n.Notify(agreed.Dialog, n.feed, 0, Field{"Subject", "test"})
	} else {
		n.notifier.Refresh(agreed.Dialog)
	}
}

func (n *notifying) publish(items ...string) {
	n.feed.locked(func() { n.feed.items = append(n.feed.items, items...) })
	n.notifier.Wake()
}

// wantNotify takes the next NOTIFY, and leaves it unanswered. The state is compared without its expires.
func wantNotify(t *testing.T, peer *siptest.Peer, state, body string) *siptest.Message {
	t.Helper()
	m := peer.Request("NOTIFY")
	got, _, _ := strings.Cut(m.Header("Subscription-State"), ";expires=")
	equal(t, []string{got, m.Body}, []string{state, body})
	return m
}
