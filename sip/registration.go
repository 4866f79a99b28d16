package sip

import (
	"context"
	"slices"
	"strings"
	"time"
)

// Registration describes a registration of the endpoint's identity to keep up.
type Registration struct {
	To       Destination
	URI      string // the registrar's
	Instance string // a URN that names the device across restarts (RFC 5626 4.1)
	Features string // Contact parameters, each with its ";" (RFC 3840 9)
	Header   Header
	Expires  time.Duration
	// Body gives the body of each REGISTER. Default: none.
	Body func() Body
	// Again has the endpoint register as if for the first time, as after a [Restoration]. Default: it only renews.
	Again <-chan struct{}
	// OnRoute is told the Service-Route of each 200, or "", before OnAnswer (RFC 3608 6.1). It suits [Destination.Route].
	OnRoute func(route string)
	// OnAnswer is told nil each time the registration is made or renewed, and each failure that will be retried.
	OnAnswer func(error)
}

// Register keeps a registration up (RFC 3261 10.2). It returns nil when the context ends, having removed the binding,
// a [Refusal] when trying again would be of no use, and [ErrClosed] when the endpoint closes.
func (e *Endpoint) Register(ctx context.Context, r Registration) error {
	ctx, stop := e.whileOpen(ctx)
	defer stop()
	if r.OnAnswer == nil {
		r.OnAnswer = func(error) {}
	}
	contact := Field{Name: "Contact"}
	if r.Instance != "" {
		contact.Value = ";+sip.instance=" + quote("<"+r.Instance+">")
	}
	contact.Value += r.Features
	identity := "<" + string(e.config.Identity) + ">"
	var header Header
	begin := func() {
		header = slices.Concat(Header{
			{"From", identity + ";tag=" + newToken()}, {"To", identity}, {"Call-ID", newToken() + newToken()}, contact,
			{"Supported", "path"},
		}, r.Header)
	}
	begin()
	var cseq sequence
	send := func(ctx context.Context, expires time.Duration) (*Response, error) {
		withExpiry := append(slices.Clip(header), Field{"Expires", formatSeconds(expires)})
		request := Request{Method: Register, URI: r.URI, Header: withExpiry, nextCSeq: cseq.next}
		if r.Body != nil {
			request.Body = r.Body()
		}
		return e.Send(ctx, r.To, request)
	}

	registered := false
	var backoff, reconnect Backoff
	for ctx.Err() == nil {
		response, err := send(ctx, r.Expires)
		if longer, ok := minExpires(err, r.Expires); ok {
			r.Expires = longer
			continue
		}
		if ctx.Err() != nil {
			break
		}
		if err != nil && !Transient(err) {
			return err
		}
		if err == nil && r.OnRoute != nil {
			r.OnRoute(strings.Join(response.Header.List("Service-Route"), ", "))
		}
		r.OnAnswer(err)
		if registered = err == nil; !registered {
			backoff.Wait(ctx, err)
			continue
		}
		backoff = Backoff{}
		answered := time.Now()
		switch e.holdRegistration(ctx, r, response) {
		case registrationForgotten:
			begin()
			e.challenges.forget(r.To)
			sleep(ctx, reconnect.afterLoss(answered))
		case registrarMoved:
			sleep(ctx, reconnect.afterLoss(answered))
		case renewalDue:
		}
	}
	if registered {
		last, cancel := context.WithTimeout(e.ctx, farewell)
		defer cancel()
		if _, err := send(last, 0); err != nil {
			e.log.Debug().Err(err).Msg("the registration is left to expire")
		}
	}
	return closure(ctx)
}

// occasion is a reason to register again.
type occasion uint8

const (
	renewalDue     occasion = iota
	registrarMoved          // the way to it has changed
	registrationForgotten
)

// holdRegistration waits until it is time to register again.
func (e *Endpoint) holdRegistration(ctx context.Context, r Registration, response *Response) occasion {
	refresh, pingDue := time.After(refreshAfter(r.granted(response.Header))), e.untilPing()
	var review <-chan time.Time
	if !r.To.Address.IsZero() && r.To.Address.named() && r.To.Connection == 0 {
		review = time.Tick(8 * e.config.t1)
	}
	for {
		select {
		case <-pingDue:
			response.flow.keepOpen()
			pingDue = e.untilPing()
		case <-review: // the host that gets our requests must also know how to reach us
			if e.hasLeft(r.To.Address, response.flow.remote) {
				return registrarMoved
			}
		case <-response.lost: // behind NAT the registrar cannot reach us until we connect again
			return registrarMoved
		case <-r.Again:
			return registrationForgotten
		case <-refresh:
			return renewalDue
		case <-ctx.Done():
			return renewalDue
		}
	}
}

// granted takes our own contact's expiry from the answer, or failing that the shortest.
func (r Registration) granted(header Header) time.Duration {
	granted, ok := parseSeconds(header.Get("Expires"))
	if !ok {
		granted = r.Expires
	}
	for _, contact := range header.List("Contact") {
		text, _ := parameter(contact, "expires")
		expires, ok := parseSeconds(text)
		if !ok {
			continue
		}
		if instance, _ := parameter(contact, "+sip.instance"); strings.EqualFold(instance, "<"+r.Instance+">") {
			return expires
		}
		granted = min(granted, expires)
	}
	return granted
}
