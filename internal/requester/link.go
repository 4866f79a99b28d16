package requester

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/mcxloc/mcxloc/sip"
)

// Link is one party's way to one server.
type Link struct {
	Endpoint *sip.Endpoint
	To       sip.Destination
	// Session is nil for a party that never logs on.
	Session Session
	// Header goes into each request that has no line of the same name, and Features into the Contact of a SUBSCRIBE.
	Header   sip.Header
	Features string

	route atomic.Pointer[string]
}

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

// Completed returns a request's header with those of some other lines whose names it lacks.
func Completed(header, others sip.Header) sip.Header {
	header = slices.Clip(header)
	for _, field := range others {
		if header.Get(field.Name) == "" {
			header = append(header, field)
		}
	}
	return header
}

// Send is [sip.Endpoint.Send] within the session.
func (l *Link) Send(ctx context.Context, request sip.Request) (response *sip.Response, err error) {
	request.Header = Completed(request.Header, l.Header)
	err = l.inSession(ctx, func() (bool, error) {
		response, err = l.Endpoint.Send(ctx, l.Destination(), request)
		return false, err
	})
	return response, err
}
