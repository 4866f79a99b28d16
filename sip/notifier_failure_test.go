package sip

import (
	"strconv"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

// batchFeed sends up to limit items in one NOTIFY.
type batchFeed struct {
	queueFeed
	limit, offered int
	skipped        []string
}

func (f *batchFeed) Next() (body Body, more bool) {
	f.locked(func() {
		f.offered = min(f.limit, len(f.items))
		body, more = text(strings.Join(f.items[:f.offered], " ")), len(f.items) > f.offered
	})
	return body, more
}

func (f *batchFeed) Sent() { f.locked(func() { f.items = f.items[f.offered:] }) }

func (f *batchFeed) Halve() bool {
	f.limit = max(f.offered/2, 1)
	return f.offered > 1
}

func (f *batchFeed) Skip() {
	f.locked(func() { f.skipped, f.items = append(f.skipped, f.items[0]), f.items[1:] })
}

func notifyInBatches(t *testing.T, peer *siptest.Peer, items ...string) *batchFeed {
	r, feed := start(t, Config{}, nil), &batchFeed{queueFeed: queueFeed{ended: make(chan struct{}), items: items}, limit: 8}
	peer.Send(r.addr, subscribeHead, "")
	in := next(t, r.incoming)
	agreed, err := testTerms.Negotiate(in, desk, nil)
	must(t, err)
	agreed.Confirm(in)
	r.Notify(agreed.Dialog, feed, 0)
	return feed
}

func TestARefusedNotifyIsSentAgain(t *testing.T) {
	for _, status := range []int{403, 406, 413, 430, 477, 486, 487, 513, 600, 603} {
		t.Run(strconv.Itoa(status), func(t *testing.T) {
			t.Parallel()
			n, peer := newNotifying(t, Config{}, "emergency", "next"), siptest.New(t, "tcp")
			n.subscribe(peer)
			wantNotify(t, peer, "active", "emergency").Reply(status)
			wantNotify(t, peer, "active", "emergency").Reply(200)
			wantNotify(t, peer, "active", "next").Reply(200)
		})
	}
}

func TestANotifyThatIsTooLargeIsSplit(t *testing.T) {
	peer := siptest.New(t, "tcp")
	notifyInBatches(t, peer, "a", "b", "c", "d")
	wantNotify(t, peer, "active", "a b c d").Reply(513)
	wantNotify(t, peer, "active", "a b").Reply(413)
	for _, item := range []string{"a", "b", "c", "d"} {
		wantNotify(t, peer, "active", item).Reply(200)
	}
}

func TestAnItemThatIsAlwaysRefusedDoesNotBlockTheRest(t *testing.T) {
	peer := siptest.New(t, "tcp")
	feed := notifyInBatches(t, peer, "bad", "good")
	wantNotify(t, peer, "active", "bad good").Reply(400)
	for range 3 {
		wantNotify(t, peer, "active", "bad").Reply(400)
	}
	wantNotify(t, peer, "active", "good").Reply(200)
	feed.locked(func() { equal(t, feed.skipped, []string{"bad"}) })
}
