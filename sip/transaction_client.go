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
		request.nextCSeq = new(sequence).next
	}
	for attempt := 0; ; attempt++ {
		response, err := e.transact(ctx, to, request)
		refusal, refused := errors.AsType[*Refusal](err)
		if refused && attempt < maxChallenges && e.config.Password != "" && e.challenges.learn(refusal, attempt) {
			continue
		}
		if err != nil && !refused && !to.Address.IsZero() {
			err = fmt.Errorf("%s: %w", to.Address, err)
		}
		return response, err
	}
}

func newToken() string { return strings.ToLower(rand.Text()[:14]) }

func (e *Endpoint) transact(ctx context.Context, to Destination, request Request) (*Response, error) {
	f, err := e.open(ctx, to)
	if err != nil {
		return nil, err
	}
	header := slices.Concat(
		Header{{Name: "Via"}, {"Max-Forwards", "70"}},
		request.Header,
		Header{{"CSeq", strconv.FormatUint(uint64(request.nextCSeq()), 10) + " " + string(request.Method)}},
		e.challenges.answer(e.config, request),
	)
	for i, field := range header {
		if field.is("Contact") && (field.Value == "" || field.Value[0] == ';') {
			header[i].Value = e.contact(f) + field.Value
		}
	}
	startLine := string(request.Method) + " " + request.URI + " SIP/2.0"
	if f.socket != nil && len(serialize(startLine, header, request.Body))+viaSize > largestForUDP {
		f = e.preferStream(ctx, f)
	}
	branch := "z9hG4bK" + newToken()
	sentBy := e.reachedAt(f)
	header[0].Value = "SIP/2.0/" + strings.ToUpper(string(sentBy.Transport)) + " " + sentBy.hostPort() +
		";branch=" + branch + ";rport"
	return e.await(ctx, f, branch, serialize(startLine, header, request.Body))
}

// preferStream tries TCP for a large request. A peer that refuses it gets UDP after all, and is not tried for a while.
func (e *Endpoint) preferStream(ctx context.Context, datagram flow) flow {
	if _, refused := e.udpOnly.get(datagram.remote); refused {
		return datagram
	}
	// A NAT drops the attempt in silence, and the position must not wait for that.
	brief, cancel := context.WithTimeout(ctx, 2*e.config.T1)
	defer cancel()
	stream, err := e.connect(brief, datagram.remote)
	if err != nil {
		if ctx.Err() == nil {
			e.udpOnly.put(datagram.remote, true)
		}
		return datagram
	}
	return stream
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
	if err := f.write(data); err != nil {
		return nil, err
	}
	deadline := time.After(e.timeout())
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
		case <-deadline:
			return nil, ErrTimeout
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
