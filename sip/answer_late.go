package sip

import (
	"context"
	"net/netip"
)

// maxLateAnswers bounds the answers that wait for a new connection.
const maxLateAnswers = maxUnanswered

// answerAnew sends an answer whose connection has ended over a new one (RFC 3261 18.2.2). That goes only to the host
// that the request came from, so a Via cannot point it at a third party.
func (in *Incoming) answerAnew(data []byte) {
	e, old := in.endpoint, in.flow.connection
	if old.transport.webSocket() || old.deaf.Load() || (Address{Host: in.top.host}).unreachable() || e.ctx.Err() != nil {
		return
	}
	way := link{transport: old.transport, remote: netip.AddrPortFrom(old.remote.Addr(), in.top.port)}
	if way.transport.secure() {
		if way.name = in.top.host; !old.certifies(way.name) { // nothing would show that it is the same peer
			return
		}
	}
	select {
	case e.lateAnswers <- struct{}{}:
	default:
		e.counters.lostAnswers.Add(1)
		return
	}
	e.spawn(func() {
		defer func() { <-e.lateAnswers }()
		f, err := e.connect(context.Background(), way) // the dial has its own limit
		if err == nil {
			err = f.write(data)
		}
		if err != nil {
			e.counters.lostAnswers.Add(1)
		}
	})
}
