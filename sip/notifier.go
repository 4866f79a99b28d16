package sip

import (
	"context"
	"errors"
	"slices"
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

const (
	// cseqBlock is how many NOTIFYs share one durable write.
	cseqBlock = 1000
	// patience, in transaction timeouts, is how long a subscriber may be out of reach: about 5 minutes. RFC 6665 lets
	// one timeout end the subscription, but the subscriber would then wait for positions that never come.
	patience = 10
)

// Notifier is the notifying side of one subscription (RFC 6665 4.2.2). One NOTIFY is in flight at a time, and a
// goroutine exists only while there is something to send. No method waits.
type Notifier struct {
	endpoint *Endpoint
	feed     Feed
	header   Header
	cseq     sequence
	reserved uint32

	mu        sync.Mutex
	dialog    Dialog
	expiry    *time.Timer
	due       bool // the feed may have something
	owed      bool // a NOTIFY must go, with or without a body
	reason    Reason
	running   bool // stays set once the subscription is over
	interrupt context.CancelFunc
}

// Notify starts a subscription's notifier, which sends the first NOTIFY at once. For a stored subscription, reserved
// is the last limit given to [Feed.Reserve]; for a new one it is 0. The header goes into every NOTIFY.
func (e *Endpoint) Notify(dialog Dialog, feed Feed, reserved uint32, header ...Field) *Notifier {
	n := &Notifier{endpoint: e, feed: feed, header: header, reserved: reserved}
	n.cseq.Store(reserved)
	n.Refresh(dialog)
	return n
}

// Refresh takes the dialog of an accepted SUBSCRIBE, and sends a NOTIFY. If the dialog has expired, that is the last.
func (n *Notifier) Refresh(dialog Dialog) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.interrupt != nil && dialog.Destination != n.dialog.Destination {
		n.interrupt() // the subscriber has moved, so what is in flight goes nowhere
	}
	n.dialog = dialog
	if n.expiry != nil {
		n.expiry.Stop()
	}
	if left := time.Until(dialog.Expires); left > 0 {
		n.expiry = time.AfterFunc(left, func() { n.End(ReasonTimeout) })
	} else if n.reason == "" {
		n.reason = ReasonTimeout
	}
	n.owed = true
	n.start()
}

// Wake says that the feed has something.
func (n *Notifier) Wake() {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.due = true
	n.start()
}

// End sends what the feed still has, the last of it with the state "terminated".
func (n *Notifier) End(reason Reason) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.reason == "" {
		n.reason = reason
	}
	n.owed = true
	n.start()
}

func (n *Notifier) start() {
	if !n.running {
		n.running = n.endpoint.spawn(n.run)
	}
}

// turn is one attempt to notify.
type turn struct {
	ctx    context.Context
	dialog Dialog
	owed   bool
	reason Reason
}

func (n *Notifier) nextTurn() (turn, bool) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.interrupt != nil {
		n.interrupt()
	}
	if !n.due && !n.owed || n.endpoint.ctx.Err() != nil {
		n.running, n.interrupt = false, nil
		return turn{}, false
	}
	t := turn{dialog: n.dialog, owed: n.owed || n.reason != "", reason: n.reason}
	t.ctx, n.interrupt = context.WithCancel(n.endpoint.ctx)
	n.due, n.owed = false, false
	return t, true
}

func (n *Notifier) run() {
	var backoff Backoff
	var failingSince time.Time
	for t, ok := n.nextTurn(); ok; t, ok = n.nextTurn() {
		more, err := n.send(t)
		switch {
		case n.endpoint.ctx.Err() != nil:
			return
		case endsSubscription(err):
			n.finish(t, err)
			return
		case Transient(err):
			if failingSince.IsZero() {
				failingSince = time.Now()
			}
			limit := n.endpoint.timeout()
			if t.reason == "" {
				limit *= patience
			}
			if time.Since(failingSince) >= limit {
				n.finish(t, err)
				return
			}
			backoff.Wait(t.ctx, err)
			n.mu.Lock()
			n.due, n.owed = true, n.owed || t.owed
			n.mu.Unlock()
			continue
		case err != nil: // sending the same again would only block what follows
			n.endpoint.log.Warn().Str("subscriber", string(t.dialog.Owner)).Err(err).Msg("a NOTIFY was not taken")
		}
		backoff, failingSince = Backoff{}, time.Time{}
		n.feed.Sent()
		if more {
			n.Wake()
		} else if t.reason != "" {
			n.finish(t, nil)
			return
		}
	}
}

func (n *Notifier) send(t turn) (more bool, err error) {
	// The margin is for the attempts that a digest challenge adds.
	if n.cseq.Load()+maxChallenges >= n.reserved {
		limit := n.cseq.Load() + cseqBlock
		if err := n.feed.Reserve(limit); err != nil {
			return false, err
		}
		n.reserved = limit
	}
	body, more := n.feed.Next()
	if len(body.Data) == 0 && !t.owed {
		return more, nil
	}
	state := "active;expires=" + formatSeconds(max(time.Until(t.dialog.Expires), time.Second))
	if t.reason != "" && !more {
		state = "terminated;reason=" + string(t.reason)
	}
	request := t.dialog.request(Notify, &n.cseq)
	request.Header = slices.Concat(request.Header, Header{{"Subscription-State", state}}, n.header)
	request.Body = body
	_, err = n.endpoint.Send(t.ctx, t.dialog.Destination, request)
	return more, err
}

func (n *Notifier) finish(t turn, failure error) {
	if failure != nil {
		n.endpoint.log.Info().Str("subscriber", string(t.dialog.Owner)).Err(failure).Msg("subscription dropped")
	}
	n.mu.Lock()
	n.interrupt()
	if n.expiry != nil {
		n.expiry.Stop()
	}
	n.mu.Unlock()
	n.feed.Ended()
}

// endsSubscription is the list of RFC 6665 4.1.2.2 and 4.2.2.
func endsSubscription(err error) bool {
	refusal, ok := errors.AsType[*Refusal](err)
	return ok && slices.Contains([]Status{404, 405, 410, 416, 480, 481, 482, 483, 484, 485, 489, 501, 604}, refusal.Status)
}
