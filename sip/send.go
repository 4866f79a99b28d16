package sip

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
)

const maxChallenges = 3 // a proxy's, the server's, and a stale nonce

// Send sends a request and waits for its final answer. One that is not 2xx comes back as a [Refusal]. A Contact field
// whose value is empty, or only parameters, gets the endpoint's own address.
func (e *Endpoint) Send(ctx context.Context, to Destination, request Request) (*Response, error) {
	request.Header = e.completed(request)
	if request.nextCSeq == nil {
		request.countCSeq()
	}
	request, err := request.preloaded(to.Route)
	if err != nil {
		return nil, err
	}
	request.Header = e.withExtraHeader(request.Header)
	if e.needsChargingVector(to, request.Header) {
		request.Header = e.withChargingVector(request.Header, newToken()+newToken())
	}
	for round := 0; ; round++ {
		response, err := e.deliver(ctx, to, request)
		refusal, refused := errors.AsType[*Refusal](err)
		if refused && round < maxChallenges && e.challenges.learn(to, refusal, round) {
			continue
		}
		switch {
		case err == nil, refused:
			return response, err
		case e.ctx.Err() != nil: // whatever a closing socket said, trying again is of no use
			return nil, ErrClosed
		case to.Address.IsZero():
			return nil, err
		}
		return nil, fmt.Errorf("%s: %w", to.Address, err)
	}
}

// completed returns the request's header with those of the mandatory fields that it lacks.
func (e *Endpoint) completed(request Request) Header {
	header := slices.Clip(request.Header)
	if header.Get("From") == "" {
		header = append(header, Field{"From", e.own + ";tag=" + newToken()})
	}
	if header.Get("To") == "" {
		header = append(header, Field{"To", "<" + request.URI + ">"})
	}
	if header.Get("Call-ID") == "" {
		header = append(header, Field{"Call-ID", newToken() + newToken()})
	}
	if header.Get("P-Asserted-Identity") == "" && e.config.PrivateIdentity == "" && e.config.Header.Get("P-Asserted-Identity") == "" {
		header = append(header, Field{"P-Asserted-Identity", e.own})
	}
	return header
}

// countCSeq starts from the header's CSeq, or from 1. Each answer to a challenge takes the next number.
func (r *Request) countCSeq() {
	var cseq sequence
	if first, _, ok := r.Header.cseq(); ok {
		cseq.Store(first - 1)
	}
	r.Header = slices.DeleteFunc(slices.Clone(r.Header), func(f Field) bool { return f.is("CSeq") })
	r.nextCSeq = cseq.next
}

func newToken() string {
	var token [14]byte
	_, _ = rand.Read(token[:]) // it never fails
	for i, b := range token {
		token[i] = "abcdefghijklmnopqrstuvwxyz234567"[b%32]
	}
	return string(token[:])
}
