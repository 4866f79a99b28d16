package sip

import "sync/atomic"

// Counters says how often each of the endpoint's bounds and guards has acted.
type Counters struct {
	Retransmissions    uint64 // requests that were recognised, and not handled again
	Malformed          uint64 // messages that could not be read or were too large
	Shed               uint64 // requests refused because too many were pending
	RefusedConnections uint64 // because too many were open
	StalledConnections uint64 // closed because the peer did not read
	FailedHandshakes   uint64 // of TLS or WebSocket, on connections that a peer made
	Panics             uint64 // in a handler
}

type counters struct {
	retransmissions, malformed, shed, refusedConnections, stalledConnections, failedHandshakes, panics atomic.Uint64
}

// Counters returns the counts since Listen.
func (e *Endpoint) Counters() Counters {
	c := &e.counters
	return Counters{
		Retransmissions:    c.retransmissions.Load(),
		Malformed:          c.malformed.Load(),
		Shed:               c.shed.Load(),
		RefusedConnections: c.refusedConnections.Load(),
		StalledConnections: c.stalledConnections.Load(),
		FailedHandshakes:   c.failedHandshakes.Load(),
		Panics:             c.panics.Load(),
	}
}
