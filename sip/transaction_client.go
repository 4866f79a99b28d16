package sip

import (
	"context"
	"strconv"
	"strings"
	"sync/atomic"
	"time"
)

const (
	// largestForUDP is where RFC 3261 18.1.1 asks for TCP.
	largestForUDP = 1300
	viaSize       = 100
)

type clientTransaction struct {
	replies    chan reply
	proceeding atomic.Bool // a provisional answer has come
}

// reply is a response on its way to the transaction that awaits it.
type reply struct {
	message *message
	lost    <-chan struct{}
}

// attempt is a request on its way to one target.
type attempt struct {
	to      Destination
	request Request
	cseq    uint32
	hasty   bool // another target waits
}

func (e *Endpoint) transact(ctx context.Context, f flow, a attempt) (response *Response, err error) {
	request := a.request
	header := append(append(make(Header, 0, 16), Field{Name: "Via"}, Field{"Max-Forwards", "70"}), request.Header...)
	header = append(header, Field{"CSeq", strconv.FormatUint(uint64(a.cseq), 10) + " " + string(request.Method)})
	header = append(header, e.challenges.answer(a.to, request)...)
	for i, field := range header {
		if field.is("Contact") && (field.Value == "" || field.Value[0] == ';') {
			header[i].Value = e.contact(f) + field.Value
		}
	}
	startLine := string(request.Method) + " " + request.URI + " SIP/2.0"
	size := sizeOf(startLine, header, request.Body) + viaSize
	if f.socket != nil {
		if f, err = e.flowForSize(ctx, f, size); err != nil {
			return nil, err
		}
	}
	branch := "z9hG4bK" + newToken()
	sentBy := e.reachedAt(f)
	header[0].Value = "SIP/2.0/" + strings.ToUpper(string(sentBy.Transport)) + " " + sentBy.hostPort() +
		";branch=" + branch + ";rport"
	var data []byte
	if size <= messageBuffer {
		buffer := messageBuffers.Get().(*[messageBuffer]byte)
		defer messageBuffers.Put(buffer)
		data = appendRest(appendLine(buffer[:0], startLine, ""), header, request.Body)
	} else {
		data = serialize(startLine, header, request.Body)
	}
	if response, err = e.await(ctx, f, branch, data, a.hasty); err == nil {
		response.flow = f
	}
	return response, err
}

// flowForSize tries TCP for a large request. A peer that refuses it gets UDP after all, and is not tried for a while,
// except for a request that no datagram can hold.
func (e *Endpoint) flowForSize(ctx context.Context, datagram flow, size int) (flow, error) {
	if size <= largestForUDP || e.config.KeepToUDP && size <= maxDatagram {
		return datagram, nil
	}
	dialling := ctx
	if size <= maxDatagram {
		if _, refused := e.udpOnly.Get(datagram.remote); refused {
			return datagram, nil
		}
		// A NAT drops the attempt in silence, and the position must not wait for that.
		brief, cancel := context.WithTimeout(ctx, 2*e.config.t1)
		defer cancel()
		dialling = brief
	}
	stream, err := e.connect(dialling, link{transport: TCP, remote: datagram.remote})
	switch {
	case err == nil:
		return stream, nil
	case ctx.Err() != nil:
		return flow{}, context.Cause(ctx)
	}
	e.udpOnly.Put(datagram.remote, true)
	return datagram, nil
}

// await is the non-INVITE client transaction of RFC 3261 17.1.2. If hasty, it gives up on a UDP peer from which nothing
// has come after three retransmissions.
func (e *Endpoint) await(ctx context.Context, f flow, branch string, data []byte, hasty bool) (*Response, error) {
	replies := make(chan reply, 1)
	t := &clientTransaction{replies: replies}
	e.mu.Lock()
	e.awaited[branch] = t
	e.mu.Unlock()
	defer func() {
		e.mu.Lock()
		delete(e.awaited, branch)
		e.mu.Unlock()
	}()
	deadline := time.Now().Add(e.timeout())
	if err := f.writeRequest(ctx, deadline, data); err != nil {
		return nil, err
	}
	var silence <-chan time.Time
	if hasty && f.socket != nil {
		silence = time.After(8 * e.config.t1)
	}
	for interval := e.config.t1; ; interval = min(2*interval, 8*e.config.t1) {
		wait := time.Until(deadline)
		if f.socket != nil {
			wait = min(wait, interval)
		}
		select {
		case r := <-replies:
			return r.result()
		case <-time.After(wait):
			if f.socket == nil || wait < interval {
				return nil, ErrTimeout
			}
			if err := f.write(data); err != nil {
				return nil, err
			}
		case <-silence:
			if !t.proceeding.Load() && len(replies) == 0 {
				return nil, ErrTimeout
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
	branch, _ := parameter(top.text, "branch")
	e.mu.Lock()
	t := e.awaited[branch]
	e.mu.Unlock()
	if t == nil {
		return
	}
	if m.status < StatusOK {
		t.proceeding.Store(true)
		return
	}
	select {
	case t.replies <- reply{m, f.lost()}:
	default: // answered already
	}
}

func (r reply) result() (*Response, error) {
	m := r.message
	if m.status/100 == 2 {
		return &Response{Status: m.status, Header: m.header, lost: r.lost}, nil
	}
	cause := strings.Map(func(r rune) rune {
		if !strconv.IsPrint(r) { // it may be shown on a terminal
			return ' '
		}
		return r
	}, unquote(m.header.Get("Warning")))
	return nil, &Refusal{Status: m.status, Cause: cause, Header: m.header, restoration: m.asksForRestoration()}
}
