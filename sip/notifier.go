package sip

import (
	"context"
	"sync"
	"time"
)

// Feed is the content of one subscription. A notifier calls it from one goroutine at a time, and holds no lock then.
type Feed interface {
	// Next returns the body to send now, if there is any, and whether more waits behind it. If Sent does not follow,
	// that body was not delivered, and its content is still owed.
	Next() (body Body, more bool)
	// Sent says that the last body needs no repeating.
	Sent()
	// Reserve makes it last that CSeq values up to limit may be in use. A feed that does not outlive the process has
	// nothing to do.
	Reserve(limit uint32) error
	// Ended says that the subscription is over, whatever the reason. It is not called when the endpoint closes.
	Ended()
}

// DivisibleFeed is a feed of several items a body, which can also go in smaller bodies.
type DivisibleFeed interface {
	Feed
	// Halve says that the last body was refused for its size or content, and that the next are to be smaller. It
	// returns false if that body held no more than one item.
	Halve() bool
	// Skip gives up the item of the last body, which is refused again and again.
	Skip()
}

// Notifier is the notifying side of one subscription (RFC 6665 4.2.2). One NOTIFY is in flight at a time, and a
// goroutine exists only while there is something to send. No method waits.
type Notifier struct {
	endpoint *Endpoint
	feed     Feed
	header   Header
	cseq     sequence
	reserved uint32
	leap     uint32 // see catchUp; 0 once CSeq is known to be high enough

	mu        sync.Mutex
	dialog    Dialog
	expiry    *time.Timer
	due       bool // the feed may have something
	owed      bool // a NOTIFY must go, with or without a body
	reason    Reason
	endBy     time.Time
	running   bool // stays set once the subscription is over
	over      bool
	resting   bool // between two attempts
	interrupt context.CancelFunc
}

// Notify starts a subscription's notifier, which sends the first NOTIFY. For a stored subscription, reserved
// is the last limit given to [Feed.Reserve]; for a new one it is 0. The header goes into every NOTIFY.
func (e *Endpoint) Notify(dialog Dialog, feed Feed, reserved uint32, header ...Field) *Notifier {
	n := &Notifier{endpoint: e, feed: feed, header: header, reserved: reserved}
	if n.cseq.Store(reserved); reserved > 0 {
		n.leap = firstLeap
		n.holdBack(e.nextResumption())
	}
	n.Refresh(dialog)
	return n
}

// resumeEvery spaces out the first NOTIFYs of stored subscriptions. Tens of thousands at once would keep reports
// waiting for seconds, and take a goroutine each.
const resumeEvery = 150 * time.Microsecond

// nextResumption returns how long the next stored subscription is to wait.
func (e *Endpoint) nextResumption() time.Duration {
	e.mu.Lock()
	defer e.mu.Unlock()
	wait := max(time.Until(e.resumed), 0)
	e.resumed = time.Now().Add(wait + resumeEvery)
	return wait
}

func (n *Notifier) holdBack(wait time.Duration) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.running = wait > 0; n.running {
		time.AfterFunc(wait, func() {
			n.mu.Lock()
			defer n.mu.Unlock()
			n.running = false
			n.start()
		})
	}
}

// Refresh takes the dialog of an accepted SUBSCRIBE, and sends a NOTIFY. If the dialog has expired, that is the last.
func (n *Notifier) Refresh(dialog Dialog) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.over {
		return
	}
	// What is in flight to a subscriber that has moved goes nowhere, and one that refreshes is within reach again.
	if n.interrupt != nil && (n.resting || dialog.Destination != n.dialog.Destination) {
		n.interrupt()
	}
	n.dialog = dialog
	if n.expiry != nil {
		n.expiry.Stop()
	}
	if left := time.Until(dialog.Expires); left > 0 {
		n.expiry = time.AfterFunc(left, n.expire)
	} else {
		n.end(ReasonTimeout)
	}
	n.owed = true
	n.start()
}

func (n *Notifier) expire() {
	n.mu.Lock()
	defer n.mu.Unlock()
	// A refresh may have come as the timer fired, or the wall clock may have been set back.
	if left := time.Until(n.dialog.Expires); left <= 0 {
		n.end(ReasonTimeout)
	} else if !n.over {
		n.expiry.Reset(left)
	}
}

// Wake says that the feed has something.
func (n *Notifier) Wake() {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.due = true
	n.start()
}

// End sends what the feed still has, the last of it with the state "terminated". That comes after one transaction
// timeout at the latest, so that a feed which never runs dry cannot keep the subscription alive.
func (n *Notifier) End(reason Reason) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.end(reason)
}

// Abandon sends nothing more, and leaves the dialog to another notifier. The feed may still get the calls of a turn
// that is under way.
func (n *Notifier) Abandon() {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.over = true
	if n.interrupt != nil {
		n.interrupt()
	}
	if n.expiry != nil {
		n.expiry.Stop()
	}
}

func (n *Notifier) end(reason Reason) {
	if n.reason == "" {
		n.reason, n.endBy = reason, time.Now().Add(n.endpoint.timeout())
	}
	n.owed = true
	n.start()
}

func (n *Notifier) start() {
	if !n.running && !n.over {
		n.running = n.endpoint.delegate(n.run)
	}
}
