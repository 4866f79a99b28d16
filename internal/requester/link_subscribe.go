package requester

import (
	"cmp"
	"context"
	"errors"

	"github.com/mcxloc/mcxloc/sip"
)

// Subscribe is [sip.Endpoint.Subscribe] within the session. A subscription that has been served is made anew for as
// long as only a proxy refuses that.
func (l *Link) Subscribe(ctx context.Context, s sip.Subscription) error {
	s.Admits, s.Header, s.Features = l.Carried, Completed(s.Header, l.Header), l.Features
	if s.OnFailure == nil {
		s.OnFailure = func(error) {}
	}
	var backoff sip.Backoff
	for everServed := false; ; {
		err := l.inSession(ctx, func() (served bool, err error) {
			served, err = l.subscribeAlong(ctx, l.Destination(), s)
			if served && s.Expires > 0 && l.Session != nil && (UserUnknown(err) || l.unregistered(err)) {
				s.OnFailure(err)
			}
			everServed = everServed || served
			return served, err
		})
		switch {
		case err != nil && ctx.Err() != nil && !errors.Is(err, sip.ErrClosed) && !isRefusal(err):
			return nil
		case s.Expires == 0, !sip.Transient(err) && (!everServed || !Unexplained(err)), isTerminated(err):
			return err
		}
		s.OnFailure(err)
		if !backoff.Wait(ctx, err) {
			return nil
		}
	}
}

var errRouteChanged = errors.New("the Service-Route has changed")

// subscribeAlong keeps a subscription up along one Service-Route. It gives up at a failure after which the
// registration, and so the route, is another.
func (l *Link) subscribeAlong(ctx context.Context, to sip.Destination, s sip.Subscription) (served bool, err error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var lost error
	onNotify, onFailure := s.OnNotify, s.OnFailure
	s.To = to
	s.OnNotify = func(n sip.Notification) error {
		served = true
		return onNotify(n)
	}
	s.OnFailure = func(failure error) {
		switch {
		case l.unregistered(failure):
			lost = failure
			stop()
		case l.Destination() != to:
			lost = errRouteChanged
			stop()
		}
		onFailure(failure)
	}
	err = l.Endpoint.Subscribe(ctx, s)
	return served, cmp.Or(err, lost)
}

func isTerminated(err error) bool {
	_, terminated := errors.AsType[*sip.Terminated](err)
	return terminated
}

func isRefusal(err error) bool {
	_, refused := errors.AsType[*sip.Refusal](err)
	return refused
}
