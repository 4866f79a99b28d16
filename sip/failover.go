package sip

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"time"
)

// deliver runs one transaction over the destination's connection, or with each of its targets until one serves it
// (RFC 3263 4.3).
func (e *Endpoint) deliver(ctx context.Context, to Destination, request Request) (*Response, error) {
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	a := attempt{to: to, request: request}
	switch c := e.connection(to.Connection); {
	case c != nil && to.allows(c):
		a.cseq = request.nextCSeq()
		return e.transact(ctx, c.flow(), a)
	case c != nil && to.Address.IsZero():
		return nil, fmt.Errorf("the connection's peer has shown no certificate for %s", to.Certificate)
	case to.Address.IsZero():
		return nil, errConnectionClosed
	case to.Certificate != "" && !to.Address.Transport.secure():
		return nil, fmt.Errorf("the certificate of %s can be checked only over tls or wss", to.Certificate)
	}
	address, service := e.chooseTransport(ctx, to)
	targets, err := e.resolveService(ctx, address, service)
	if err != nil {
		return nil, err
	}
	for i := 0; ; i++ {
		a.hasty = i+1 < len(targets)
		response, err := e.tryTarget(ctx, link{address.Transport, targets[i], to.peerName(address.Transport)}, &a)
		if len(targets) == 1 || ctx.Err() != nil {
			return response, err
		}
		key := link{transport: address.Transport, remote: targets[i]}
		if !targetFailed(err) {
			e.failed.Put(key, time.Time{})
			return response, err
		}
		if e.failed.Put(key, time.Now()); !a.hasty {
			return nil, err
		}
		e.counters.failovers.Add(1)
		e.log.Info().Stringer("server", to.Address).Stringer("host", targets[i]).Err(err).Msg("trying the next host")
	}
}

func (e *Endpoint) tryTarget(ctx context.Context, target link, a *attempt) (*Response, error) {
	f, err := e.open(ctx, target)
	if err != nil {
		return nil, err
	}
	if a.cseq == 0 { // each target gets the same request
		a.cseq = a.request.nextCSeq()
	}
	return e.transact(ctx, f, *a)
}

func targetFailed(err error) bool {
	if refusal, ok := errors.AsType[*Refusal](err); ok {
		return refusal.Status == StatusServiceUnavailable
	}
	return Transient(err)
}

// hasLeft reports whether requests to a name now go to another host than the given one. It never waits.
func (e *Endpoint) hasLeft(name Address, host netip.AddrPort) bool {
	targets, err := e.resolve(atOnce(), name)
	return err == nil && targets[0] != host
}
