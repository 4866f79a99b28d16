package requester

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/mcxloc/mcxloc/sip"
)

// maxReminders bounds the service authorisations for one request. More than one may be needed, since a core passes a
// REGISTER on only after it has answered it.
const maxReminders = 3

// ErrAuthorisation is in the error of a service authorisation that has failed.
var ErrAuthorisation = errors.New("service authorisation")

// Session is a user's registration at a core, and their service authorisation (TS 24.379 clause 7).
type Session interface {
	// Await returns once the user may send.
	Await(context.Context) error
	// Register has the user registered anew. It returns false if the client keeps no registration.
	Register() bool
	// Authorise has the access token presented again. It returns false if there is none.
	Authorise() bool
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

// Unexplained reports whether the error is a 403 or 404 with no Warning. An MC server gives one, so such a refusal
// is a proxy's, which may pass: the proxy has restarted, or has lost its way to the server.
func Unexplained(err error) bool {
	refusal, ok := errors.AsType[*sip.Refusal](err)
	return ok && refusal.Cause == "" && (refusal.Status == sip.StatusForbidden || refusal.Status == sip.StatusNotFound)
}

// unregistered reports whether an IMS core has lost the user's registration. One that does not ask for a restoration
// just refuses what comes along its Service-Route.
func (l *Link) unregistered(err error) bool {
	refusal, refused := errors.AsType[*sip.Refusal](err)
	return l.Session != nil && refused &&
		(sip.Restoration(err) || refusal.Status == sip.StatusForbidden && Unexplained(err) && l.Destination().Route != "")
}

// inSession makes an attempt, and again after a new log-on if the core or the server has forgotten the user.
func (l *Link) inSession(ctx context.Context, attempt func() (served bool, err error)) error {
	if l.Session == nil {
		_, err := attempt()
		return err
	}
	var backoff sip.Backoff
	for reminders, registered := 0, false; ; {
		if err := l.Session.Await(ctx); err != nil {
			return err
		}
		if reminders > 1 && !backoff.Wait(ctx, nil) {
			return context.Cause(ctx)
		}
		served, err := attempt()
		if served {
			reminders, registered, backoff = 0, false, sip.Backoff{}
		}
		var again bool
		switch {
		case l.unregistered(err) && !registered:
			registered = true
			again = l.Session.Register()
		case UserUnknown(err) && reminders == maxReminders:
			return fmt.Errorf("the server has not taken the access token: %w", err)
		case UserUnknown(err):
			reminders++
			again = l.Session.Authorise()
		}
		if !again {
			return err
		}
	}
}
