package sip

import (
	"context"
	"errors"
	"time"
)

const (
	// cseqBlock is how many NOTIFYs share one durable write.
	cseqBlock = 1000
	// firstLeap grows sixteenfold with each use. leapLimit leaves half the range of CSeq for what follows.
	firstLeap = 1 << 16
	leapLimit = 1 << 30
)

// turn is one attempt to notify.
type turn struct {
	ctx    context.Context
	dialog Dialog
	owed   bool
	reason Reason
	last   bool // whatever the feed still has
}

func (n *Notifier) nextTurn() (turn, bool) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.interrupt != nil {
		n.interrupt()
	}
	if !n.due && !n.owed || n.over || n.endpoint.ctx.Err() != nil {
		n.running, n.interrupt = false, nil
		return turn{}, false
	}
	t := turn{dialog: n.dialog, owed: n.owed || n.reason != "", reason: n.reason}
	t.last = n.reason != "" && time.Now().After(n.endBy)
	t.ctx, n.interrupt = context.WithCancel(n.endpoint.ctx)
	n.due, n.owed, n.resting = false, false, false
	return t, true
}

func (n *Notifier) run() {
	var failed failedAttempts
	for t, ok := n.nextTurn(); ok; t, ok = n.nextTurn() {
		more, err := n.send(&t)
		if n.endpoint.ctx.Err() != nil {
			return
		}
		switch n.remedyFor(t, err, &failed) {
		case remedyEnd:
			n.finish(t, err)
			return
		case remedyRepeat:
			n.repeat(t)
			continue
		case remedyRepeatLater:
			if refreshed := n.repeat(t); !refreshed {
				failed.backoff.Wait(t.ctx, err)
			}
			continue
		case remedyNone:
		}
		failed = failedAttempts{}
		n.feed.Sent()
		if more {
			n.Wake()
		} else if t.reason != "" {
			n.finish(t, nil)
			return
		}
	}
}

// repeat has a failed turn taken again, and reports whether the dialog has been refreshed since the turn began.
func (n *Notifier) repeat(t turn) (refreshed bool) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.due, n.owed, n.resting = true, n.owed || t.owed, true
	return !n.dialog.Expires.Equal(t.dialog.Expires)
}

func (n *Notifier) send(t *turn) (more bool, err error) {
	// The margin is for the attempts that a digest challenge adds.
	if n.cseq.Load()+maxChallenges >= n.reserved {
		limit := n.cseq.Load() + cseqBlock
		if err := n.feed.Reserve(limit); err != nil {
			// It is not wrapped, because it must not pass for the subscriber's answer.
			return false, errors.New("reserve CSeq: " + err.Error())
		}
		n.reserved = limit
	}
	body, more := n.nextBody(t)
	if err := t.ctx.Err(); err != nil {
		return false, err
	}
	more = more && !t.last
	if len(body.Data) == 0 && !t.owed {
		return more, nil
	}
	state := "active;expires=" + formatSeconds(max(time.Until(t.dialog.Expires), time.Second))
	if t.reason != "" && !more {
		state = "terminated;reason=" + string(t.reason)
	}
	return more, n.notify(*t, state, body)
}

// nextBody takes into the turn an end that has come since the turn began, so that the last item goes with "terminated".
// The feed is then asked again, since it may have got items just before the end.
func (n *Notifier) nextBody(t *turn) (body Body, more bool) {
	body, more = n.feed.Next()
	n.mu.Lock()
	reason := n.reason
	n.mu.Unlock()
	if reason == t.reason {
		return body, more
	}
	t.reason = reason
	t.owed = true
	return n.feed.Next()
}

func (n *Notifier) notify(t turn, state string, body Body) error {
	request := t.dialog.request(Notify, &n.cseq, "")
	request.Header = append(append(request.Header, Field{"Subscription-State", state}), n.header...)
	if request.Header.Get("P-Asserted-Identity") == "" { // Send would copy the header to add it
		request.Header = append(request.Header, Field{"P-Asserted-Identity", n.endpoint.own})
	}
	request.Header = n.endpoint.withChargingVector(request.Header, t.dialog.ICID)
	request.Body = body
	_, err := n.endpoint.Send(t.ctx, t.dialog.Destination, request)
	if err == nil {
		n.leap = 0
	}
	return err
}

// catchUp has CSeq leap ahead when a stored dialog begins with 500 (RFC 3261 12.2.2). The store may be an old backup,
// and the subscriber has then seen higher values than it knows of.
func (n *Notifier) catchUp(err error) {
	if refusal, ok := errors.AsType[*Refusal](err); ok && refusal.Status == StatusServerError && n.cseq.Load()+n.leap < leapLimit {
		n.cseq.Add(n.leap)
		n.leap <<= 4 // and so to 0 after the fourth
	}
}

func (n *Notifier) finish(t turn, failure error) {
	if failure != nil {
		n.endpoint.log.Info().Str("subscriber", string(t.dialog.Owner)).Err(failure).Msg("subscription dropped")
	}
	n.Abandon()
	n.feed.Ended()
}
