package requester

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"

	"github.com/mcxloc/mcxloc/sip"
)

// maxReminders bounds the service authorisations for one request. More than one may be needed, since a core passes a
// REGISTER on only after it has answered it.
const maxReminders = 3

// ErrAuthorisation is in the error of a service authorisation that has failed.
var ErrAuthorisation = errors.New("service authorisation")

// Link is one party's way to one server.
type Link struct {
	Endpoint *sip.Endpoint
	To       sip.Destination
	// Session is nil unless the server wants service authorisation.
	Session Session

	route atomic.Pointer[string]
}

// Session is a user's service authorisation (TS 24.379 clause 7).
type Session interface {
	// Await returns once the user is authorised.
	Await(context.Context) error
	// Lapse says that the server no longer knows the user.
	Lapse()
}

// Warned reports whether the error is a refusal with a warning code of TS 24.379.
func Warned(err error, status sip.Status, code string) bool {
	refusal, ok := errors.AsType[*sip.Refusal](err)
	if !ok || refusal.Status != status {
		return false
	}
	for _, warning := range append(refusal.Header.List("Warning"), `"`+refusal.Cause) {
		if _, text, _ := strings.Cut(warning, `"`); strings.HasPrefix(strings.TrimRight(text, `"`)+" ", code+" ") {
			return true
		}
	}
	return false
}

// UserUnknown reports whether the server has no service authorisation for the sender.
func UserUnknown(err error) bool { return Warned(err, sip.StatusNotFound, "141") }

// SetRoute gives new requests a Service-Route (RFC 3608).
func (l *Link) SetRoute(route string) { l.route.Store(&route) }

// Destination is where a new request goes.
func (l *Link) Destination() sip.Destination {
	to := l.To
	if route := l.route.Load(); route != nil {
		to.Route = *route
	}
	return to
}

// Send is [sip.Endpoint.Send] within the session.
func (l *Link) Send(ctx context.Context, request sip.Request) (response *sip.Response, err error) {
	err = l.authorised(ctx, func() (bool, error) {
		response, err = l.Endpoint.Send(ctx, l.Destination(), request)
		return false, err
	})
	return response, err
}

// Subscribe is [sip.Endpoint.Subscribe] within the session.
func (l *Link) Subscribe(ctx context.Context, s sip.Subscription) error {
	onNotify, served := s.OnNotify, false
	s.Admits = l.Carried
	s.OnNotify = func(n sip.Notification) error {
		served = true
		return onNotify(n)
	}
	for ctx.Err() == nil {
		subscribed := false
		err := l.authorised(ctx, func() (bool, error) {
			s.To, served = l.Destination(), false
			err := l.Endpoint.Subscribe(ctx, s)
			if subscribed = !UserUnknown(err); served && !subscribed && l.Session != nil && s.OnFailure != nil {
				s.OnFailure(err)
			}
			return served, err
		})
		switch {
		case subscribed:
			return err
		case ctx.Err() != nil:
		case s.Expires == 0 || !sip.Transient(err):
			return err
		case s.OnFailure != nil: // the session has waited, so this does not spin
			s.OnFailure(err)
		}
	}
	return nil
}

// authorised makes an attempt, and again after a new service authorisation if the server has forgotten the user.
func (l *Link) authorised(ctx context.Context, attempt func() (served bool, err error)) error {
	if l.Session == nil {
		_, err := attempt()
		return err
	}
	var backoff sip.Backoff
	for reminders := 0; ; reminders++ {
		if err := l.Session.Await(ctx); err != nil {
			return err
		}
		if reminders > 1 && !backoff.Wait(ctx, nil) {
			return context.Cause(ctx)
		}
		served, err := attempt()
		switch {
		case !UserUnknown(err):
			return err
		case served:
			reminders, backoff = 0, sip.Backoff{}
		case reminders == maxReminders:
			return fmt.Errorf("the server has not taken the access token: %w", err)
		}
		l.Session.Lapse()
	}
}
