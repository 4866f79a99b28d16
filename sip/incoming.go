package sip

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"sync/atomic"
)

// Incoming is a request that awaits its answer. It may be answered from any goroutine, and only the first answer
// counts. Answering never waits for the peer.
type Incoming struct {
	Method Method
	URI    string
	Header Header
	Body   Body

	endpoint *Endpoint
	flow     flow
	replyTo  flow
	vias     []string
	top      via
	key      transactionKey
	from, to party
	cseq     uint32
	admitted bool // it has a transaction, and counts as pending
	answered atomic.Bool
	handed   *handover // nil unless another endpoint has received it
}

func newIncoming(e *Endpoint, f flow, m *message, vias []string, top via) *Incoming {
	in := &Incoming{
		Method: m.method, URI: m.uri, Header: m.header, Body: Body{m.header.Get("Content-Type"), m.body},
		endpoint: e, flow: f, replyTo: f, vias: vias, top: top, key: e.served.keyOf(m, top),
	}
	if f.socket != nil && !top.wantsSourcePort() {
		in.replyTo.remote = netip.AddrPortFrom(f.remote.Addr(), top.port)
	}
	return in
}

// Source returns the address of the last hop.
func (in *Incoming) Source() netip.AddrPort { return in.flow.remote }

// Transport returns the transport of the last hop.
func (in *Incoming) Transport() Transport { return in.flow.transport() }

// Origin returns the address that the first sender gives for itself. It tells one user's devices apart, also behind a
// proxy, but proves nothing.
func (in *Incoming) Origin() string {
	first, _ := parseVia(in.vias[len(in.vias)-1])
	return Address{Host: first.host, Port: first.port}.hostPort()
}

// Sender returns the way back to the last hop: its connection, or the address to which its answer goes.
func (in *Incoming) Sender() Destination {
	if in.handed != nil {
		return in.handed.sender
	}
	if c := in.flow.connection; c != nil {
		return Destination{Connection: c.id}
	}
	return Destination{Address: in.replyTo.source()}
}

// From returns the identity that the sender claims.
func (in *Incoming) From() (Identity, error) { return in.from.identity() }

// To returns the identity in the To header.
func (in *Incoming) To() (Identity, error) { return in.to.identity() }

// Asserted returns the identities in P-Asserted-Identity, which count only if the last hop is trusted (RFC 3325).
func (in *Incoming) Asserted() []Identity { return in.Header.identities("P-Asserted-Identity") }

// Hops returns each address that the Via of an earlier hop holds: the one that it gave, and the one that the next hop
// has seen (RFC 3261 18.2.1). Only all of them together say where a request has been, since a sender may write either.
// It returns false if a hop has none.
func (in *Incoming) Hops() (hops []netip.Addr, known bool) {
	for _, text := range in.vias[1:] {
		v, _ := parseVia(text)
		before := len(hops)
		if hop, err := netip.ParseAddr(strings.Trim(v.host, "[]")); err == nil {
			hops = append(hops, hop.Unmap())
		}
		for item := range itemsOf(text, ';') {
			name, value, _ := strings.Cut(item, "=")
			if !strings.EqualFold(strings.TrimSpace(name), "received") {
				continue
			}
			hop, err := netip.ParseAddr(strings.Trim(value, " []"))
			if err != nil {
				return nil, false
			}
			hops = append(hops, hop.Unmap())
		}
		if len(hops) == before {
			return nil, false
		}
	}
	return hops, true
}

// Accepts reports whether the Accept header names this very media type.
func (in *Incoming) Accepts(mediaType string) bool {
	return slices.ContainsFunc(in.Header.List("Accept"), func(value string) bool { return token(value) == mediaType })
}

// Accept answers 200.
func (in *Incoming) Accept(header ...Field) {
	if len(header) == 0 {
		in.finish(plainOK)
		return
	}
	in.finish(&answer{StatusOK, header})
}

// Refuse answers with the [Refusal] in err, or with 500 if it holds none.
func (in *Incoming) Refuse(err error) {
	refusal, ok := errors.AsType[*Refusal](err)
	if !ok {
		in.endpoint.log.Error().Err(err).Str("method", string(in.Method)).Msg("a request failed")
		refusal = Refuse(StatusServerError, "internal error")
	}
	if in.handed != nil {
		in.handBack(*refusal)
		return
	}
	event := in.endpoint.log.Info()
	if refusal.Status == StatusUnauthorized { // the usual first step of digest
		event = in.endpoint.log.Debug()
	}
	event.Str("method", string(in.Method)).Str("from", brief(in.from.uri())).Stringer("peer", in.flow.source()).
		Int("status", int(refusal.Status)).Str("cause", brief(refusal.Cause)).Msg("request refused")
	in.finish(in.endpoint.refusal(refusal))
}

// brief bounds a text that a peer had a hand in.
func brief(text string) string { return fmt.Sprintf("%.300s", text) }

func (e *Endpoint) refusal(r *Refusal) *answer {
	agent := e.config.Identity.Domain()
	if agent == "" {
		agent = "mcxloc"
	}
	warning := Field{"Warning", "399 " + agent + " " + quote(brief(r.Cause))}
	return &answer{r.Status, append(slices.Clip(r.Header), warning)}
}

func (in *Incoming) finish(a *answer) {
	if in.handed != nil {
		in.handBack(Refusal{Status: a.status, Header: a.header})
		return
	}
	if in.answered.Swap(true) {
		return
	}
	in.endpoint.counters.countAnswer(a.status)
	if !in.admitted {
		in.write(a)
		return
	}
	c := in.flow.connection
	// Over TCP only a stateless proxy retransmits, on behalf of a UDP client.
	in.endpoint.served.complete(in.key, a, c == nil || len(in.vias) > 1)
	in.write(a)
	if c != nil {
		c.update(func() { c.unanswered, c.answered = c.unanswered-1, c.answered+1 })
	}
}
