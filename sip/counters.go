package sip

import "sync/atomic"

// Counters says how often each of the endpoint's bounds and guards has acted.
type Counters struct {
	Retransmissions    uint64 // requests that were recognised, and not handled again
	Malformed          uint64 // messages that could not be read or were too large
	Shed               uint64 // requests refused in overload, or because too many were pending
	ShedUrgent         uint64 // those of them that met the hard limit although [Config.Urgent] is set
	RefusedConnections uint64 // because too many were open, in all or from one host
	StalledConnections uint64 // closed because the peer did not read
	SilentConnections  uint64 // closed because no first request came, or no more answers to pings
	FailedHandshakes   uint64 // of TLS or WebSocket, on connections that a peer made
	OverBudget         uint64 // messages refused because all connections together held too much
	LostAnswers        uint64 // whose connection had ended, and for which no new one could be made
	Failovers          uint64 // requests that went on to another host of a name
	FailedLookups      uint64 // that the DNS server did not answer
	Panics             uint64 // in a handler
}

type counters struct {
	answers [700]atomic.Uint64 // by status

	retransmissions, malformed, shed, shedUrgent                                atomic.Uint64
	refusedConnections, stalledConnections, silentConnections, failedHandshakes atomic.Uint64
	lostAnswers, failovers, panics                                              atomic.Uint64
}

// Counters returns the counts since Listen.
func (e *Endpoint) Counters() Counters {
	c := &e.counters
	return Counters{
		Retransmissions:    c.retransmissions.Load(),
		Malformed:          c.malformed.Load(),
		Shed:               c.shed.Load(),
		ShedUrgent:         c.shedUrgent.Load(),
		RefusedConnections: c.refusedConnections.Load(),
		StalledConnections: c.stalledConnections.Load(),
		SilentConnections:  c.silentConnections.Load(),
		FailedHandshakes:   c.failedHandshakes.Load(),
		OverBudget:         e.receiving.refused.Load() + e.sending.refused.Load(),
		LostAnswers:        c.lostAnswers.Load(),
		Failovers:          c.failovers.Load(),
		FailedLookups:      e.names.Failures(),
		Panics:             c.panics.Load(),
	}
}
