package sip

import (
	"cmp"
	"context"
	"errors"
	"time"
)

// Subscription describes a subscription to keep up.
type Subscription struct {
	To     Destination // of the SUBSCRIBE that starts a dialog
	URI    string
	Event  EventPackage
	Header Header
	// Features are Contact parameters, each with its ";" (RFC 3840 9). Default: none.
	Features string
	Expires  time.Duration // 0 fetches the state once
	// RefreshEvery bounds the time between refreshes, and so the time until a notifier that lost its state is found
	// out. Default: the expiry alone decides.
	RefreshEvery time.Duration
	// NotifyWithin is how long a NOTIFY may take after a SUBSCRIBE is accepted. Default: 32 s.
	NotifyWithin time.Duration
	// Body gives the body of each SUBSCRIBE that starts a dialog, or that follows a signal on Changed.
	Body    func() Body
	Changed <-chan struct{}
	// Admits is asked of each NOTIFY before it counts, and one that it turns down gets 403. Default: any in the dialog.
	Admits func(*Incoming) bool
	// OnNotify gets each NOTIFY once and in order. A [Refusal] that it returns is the answer.
	OnNotify func(Notification) error
	// OnFailure is told of each failure that will be retried. The next NOTIFY shows that it is over.
	OnFailure func(error)
}

// Notification is the content of a NOTIFY.
type Notification struct {
	Body    Body
	Pending bool // the notifier has not yet authorised the subscription
}

// ErrNoNotify means that a notifier has accepted a subscription, and has not notified in time (RFC 6665 4.1.2.4).
var ErrNoNotify = errors.New("the subscription was accepted, but no NOTIFY came")

// Terminated is the end of a subscription by its notifier.
type Terminated struct {
	Reason     Reason
	retryAfter time.Duration
}

// Error returns the reason.
func (t *Terminated) Error() string {
	return "the notifier ended the subscription: " + string(t.Reason)
}

// Subscribe keeps a subscription up (RFC 6665 4.1): it refreshes it, and makes it anew when it is lost. It returns nil
// when the context ends, having unsubscribed, and after a fetch. It returns a [Refusal] or [Terminated] when trying
// again would be of no use, and [ErrClosed] when the endpoint closes. The callbacks run on the calling goroutine.
func (e *Endpoint) Subscribe(ctx context.Context, s Subscription) error {
	ctx, stop := e.whileOpen(ctx)
	defer stop()
	if s.OnFailure == nil {
		s.OnFailure = func(error) {}
	}
	s.NotifyWithin = cmp.Or(s.NotifyWithin, e.timeout())
	var backoff Backoff
	for {
		started := time.Now()
		err := newSubscriberDialog(e, &s).run(ctx)
		if longer, ok := minExpires(err, s.Expires); ok {
			s.Expires = longer
			continue
		}
		if err == nil || s.Expires == 0 || !worthResubscribing(err) {
			return err
		}
		s.OnFailure(err)
		if time.Since(started) > longestBackoff {
			backoff = Backoff{}
		}
		wait := backoff.Next(err)
		if terminated, ok := errors.AsType[*Terminated](err); ok {
			wait += min(terminated.retryAfter, longestRetryAfter)
		}
		if !sleep(ctx, wait) {
			return closure(ctx)
		}
	}
}

func worthResubscribing(err error) bool {
	if terminated, ok := errors.AsType[*Terminated](err); ok {
		return terminated.Reason != ReasonRejected && terminated.Reason != ReasonNoResource && terminated.Reason != "invariant"
	}
	return Transient(err)
}

// maxQueuedNotifies is for notifiers that do not wait for one answer before they send the next.
const maxQueuedNotifies = 256

func subscriberKey(callID, localTag string) string { return localTag + " " + callID }

func (e *Endpoint) receiveNotify(in *Incoming) {
	switch {
	case e.TakeNotify(in):
	case e.config.StrayNotify != nil:
		e.config.StrayNotify(in)
	default:
		in.Refuse(Refuse(StatusNoSuchDialog, "there is no such subscription"))
	}
}

// TakeNotify gives a NOTIFY to its subscription, and reports whether that is at this endpoint. It matches by Call-ID
// and our own tag, both known before the SUBSCRIBE leaves, so a NOTIFY may overtake the 200.
func (e *Endpoint) TakeNotify(in *Incoming) bool {
	queued := false
	e.mu.Lock()
	notifies, known := e.subscribers[subscriberKey(in.Header.Get("Call-ID"), in.to.tag())]
	select {
	case notifies <- in:
		queued = true
	default:
	}
	e.mu.Unlock()
	if known && !queued {
		in.Refuse(Overloaded("too many notifications are pending"))
	}
	return known
}
