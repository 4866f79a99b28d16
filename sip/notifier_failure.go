package sip

import (
	"errors"
	"time"

	"github.com/rs/zerolog"
)

const (
	// patience, in transaction timeouts, is how long every NOTIFY may fail: about 5 minutes. RFC 6665 lets one timeout
	// end the subscription, but the subscriber would then wait for positions that never come.
	patience = 10
	// maxRejections is how often a single item, or a refresh, is tried against a refusal that time may not mend.
	maxRejections = 3
)

// failedAttempts are a notifier's attempts since its last success.
type failedAttempts struct {
	backoff    Backoff
	since      time.Time
	rejections int // of one body
}

// remedy is what a notifier does about an attempt.
type remedy uint8

const (
	remedyNone remedy = iota // the body needs no repeating
	remedyRepeat
	remedyRepeatLater
	remedyEnd
)

// endsSubscription is the list of RFC 6665 4.1.2.2 and 4.2.2.
func endsSubscription(err error) bool {
	return hasStatus(err, 404, 405, 410, 416, 480, 481, 482, 483, 484, 485, 489, 501, 604)
}

// rejectsBody reports whether a request with another body may succeed.
func rejectsBody(err error) bool {
	return TooLarge(err) || hasStatus(err, StatusBadRequest, StatusUnsupportedMedia, statusNotAcceptedHere)
}

// remedyFor keeps a body through every failure, unless the body itself is at fault and would block all that follows.
func (n *Notifier) remedyFor(t turn, err error, failed *failedAttempts) remedy {
	switch {
	case err == nil:
		return remedyNone
	case endsSubscription(err):
		return remedyEnd
	case t.ctx.Err() != nil: // the new address has not failed yet
		*failed = failedAttempts{}
		return remedyRepeat
	}
	if failed.since.IsZero() {
		failed.since = time.Now()
		n.logFailure(t, err)
	}
	limit := n.endpoint.timeout()
	if t.reason == "" {
		limit *= patience
	}
	switch {
	case time.Since(failed.since) >= limit:
		return remedyEnd
	case rejectsBody(err):
		return n.remedyForBody(t, err, failed)
	}
	n.catchUp(err)
	return remedyRepeatLater
}

func (n *Notifier) remedyForBody(t turn, err error, failed *failedAttempts) remedy {
	feed, divisible := n.feed.(DivisibleFeed)
	if divisible && feed.Halve() {
		return remedyRepeat
	}
	failed.rejections++
	unsendable := errors.Is(err, ErrTooLarge)
	switch {
	case unsendable && !divisible: // the subscriber must not take silence for an unchanged state
		_ = n.notify(t, "terminated;reason=probation", Body{})
		return remedyEnd
	case divisible && !unsendable && failed.rejections < maxRejections, !divisible && TooLarge(err):
		return remedyRepeatLater
	}
	n.endpoint.log.Warn().Str("subscriber", string(t.dialog.Owner)).Err(err).Msg("a NOTIFY was not taken, and its content is skipped")
	if !divisible {
		return remedyNone
	}
	feed.Skip()
	failed.rejections = 0
	return remedyRepeat
}

// logFailure warns only of a refusal, since a subscriber that is out of reach for a moment is usual.
func (n *Notifier) logFailure(t turn, err error) {
	level := zerolog.DebugLevel
	if _, refused := errors.AsType[*Refusal](err); refused {
		level = zerolog.WarnLevel
	}
	n.endpoint.log.WithLevel(level).Str("subscriber", string(t.dialog.Owner)).Err(err).Msg("a NOTIFY has failed, and is sent again")
}
