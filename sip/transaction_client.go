package sip

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	// largestForUDP is where RFC 3261 18.1.1 asks for TCP.
	largestForUDP = 1300
	viaSize       = 100
	maxChallenges = 3 // a proxy's, the server's, and a stale nonce
)

// reply is a response on its way to the transaction that awaits it.
type reply struct {
	message *message
	lost    <-chan struct{}
}

// Send sends a request and waits for its final answer. One that is not 2xx comes back as a [Refusal]. A Contact field
// whose value is empty, or only parameters, gets the endpoint's own address.
func (e *Endpoint) Send(ctx context.Context, to Destination, request Request) (*Response, error) {
	identity := "<" + string(e.config.Identity) + ">"
	request.Header = request.Header.
		withDefault("From", identity+";tag="+newToken()).
		withDefault("To", "<"+request.URI+">").
		withDefault("Call-ID", newToken()+newToken()).
		withDefault("P-Asserted-Identity", identity)
	if request.nextCSeq == nil {
		request.countCSeq()
	}
	for attempt := 0; ; attempt++ {
		response, err := e.transact(ctx, to, request)
		refusal, refused := errors.AsType[*Refusal](err)
		switch {
		case refused && attempt < maxChallenges && e.config.Password != "" && e.challenges.learn(to, refusal, attempt):
			continue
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

// countCSeq starts from the header's CSeq, or from 1. Each answer to a challenge takes the next number.
func (r *Request) countCSeq() {
	var cseq sequence
	if first, _, ok := r.Header.cseq(); ok {
		cseq.Store(first - 1)
	}
	r.Header = slices.DeleteFunc(slices.Clone(r.Header), func(f Field) bool { return f.is("CSeq") })
	r.nextCSeq = cseq.next
}

func newToken() string { return strings.ToLower(rand.Text()[:14]) }

func (e *Endpoint) transact(ctx context.Context, to Destination, request Request) (*Response, error) {
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	f, err := e.open(ctx, to)
	if err != nil {
		return nil, err
	}
	header := slices.Concat(
		Header{{Name: "Via"}, {"Max-Forwards", "70"}},
		request.Header,
		Header{{"CSeq", strconv.FormatUint(uint64(request.nextCSeq()), 10) + " " + string(request.Method)}},
		e.challenges.answer(to, e.config, request),
	)
	for i, field := range header {
		if field.is("Contact") && (field.Value == "" || field.Value[0] == ';') {
			header[i].Value = e.contact(f) + field.Value
		}
	}
	startLine := string(request.Method) + " " + request.URI + " SIP/2.0"
	if f.socket != nil {
		if f, err = e.flowForSize(ctx, f, len(serialize(startLine, header, request.Body))+viaSize); err != nil {
			return nil, err
		}
	}
	branch := "z9hG4bK" + newToken()
	sentBy := e.reachedAt(f)
	header[0].Value = "SIP/2.0/" + strings.ToUpper(string(sentBy.Transport)) + " " + sentBy.hostPort() +
		";branch=" + branch + ";rport"
	return e.await(ctx, f, branch, serialize(startLine, header, request.Body))
}

// flowForSize tries TCP for a large request. A peer that refuses it gets UDP after all, and is not tried for a while,
// except for a request that no datagram can hold.
func (e *Endpoint) flowForSize(ctx context.Context, datagram flow, size int) (flow, error) {
	if size <= largestForUDP {
		return datagram, nil
	}
	attempt := ctx
	if size <= maxDatagram {
		if _, refused := e.udpOnly.get(datagram.remote); refused {
			return datagram, nil
		}
		// A NAT drops the attempt in silence, and the position must not wait for that.
		brief, cancel := context.WithTimeout(ctx, 2*e.config.T1)
		defer cancel()
		attempt = brief
	}
	stream, err := e.connect(attempt, link{transport: TCP, remote: datagram.remote})
	switch {
	case err == nil:
		return stream, nil
	case ctx.Err() != nil:
		return flow{}, context.Cause(ctx)
	}
	e.udpOnly.put(datagram.remote, true)
	return datagram, nil
}

// await is the non-INVITE client transaction of RFC 3261 17.1.2.
func (e *Endpoint) await(ctx context.Context, f flow, branch string, data []byte) (*Response, error) {
	replies := make(chan reply, 1)
	e.mu.Lock()
	e.awaited[branch] = replies
	e.mu.Unlock()
	defer func() {
		e.mu.Lock()
		delete(e.awaited, branch)
		e.mu.Unlock()
	}()
	ctx, cancel := context.WithTimeoutCause(ctx, e.timeout(), ErrTimeout)
	defer cancel()
	if err := f.writeRequest(ctx, data); err != nil {
		return nil, err
	}
	for interval := e.config.T1; ; interval = min(2*interval, 8*e.config.T1) {
		var retransmit <-chan time.Time
		if f.socket != nil {
			retransmit = time.After(interval)
		}
		select {
		case r := <-replies:
			return r.result()
		case <-retransmit:
			if err := f.write(data); err != nil {
				return nil, err
			}
		case <-f.lost():
			if len(replies) > 0 { // the peer answered, and then closed
				return (<-replies).result()
			}
			return nil, errConnectionClosed
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		case <-e.ctx.Done():
			return nil, ErrClosed
		}
	}
}

func (e *Endpoint) receiveResponse(f flow, m *message, top via) {
	if m.status < StatusOK {
		return
	}
	branch, _ := parameter(top.text, "branch")
	e.mu.Lock()
	replies := e.awaited[branch]
	e.mu.Unlock()
	select {
	case replies <- reply{m, f.lost()}:
	default: // unknown, or answered already
	}
}

func (r reply) result() (*Response, error) {
	m := r.message
	if m.status/100 == 2 {
		return &Response{m.status, m.header, r.lost}, nil
	}
	cause := strings.Map(func(r rune) rune {
		if !strconv.IsPrint(r) { // it may be shown on a terminal
			return ' '
		}
		return r
	}, unquote(m.header.Get("Warning")))
	return nil, &Refusal{m.status, cause, m.header}
}
