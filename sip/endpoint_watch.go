package sip

import "crypto/tls"

// SetTap replaces [Config.Tap]. With nil, no message is copied for one.
func (e *Endpoint) SetTap(tap func(Packet)) {
	if tap == nil {
		e.tapping.Store(nil)
	} else {
		e.tapping.Store(&tap)
	}
}

func (c *counters) countAnswer(status Status) {
	if status > 0 && int(status) < len(c.answers) {
		c.answers[status].Add(1)
	}
}

// Answers returns how many requests have had each status since Listen.
func (e *Endpoint) Answers() map[Status]uint64 {
	answers := map[Status]uint64{}
	for status := range e.counters.answers {
		if n := e.counters.answers[status].Load(); n > 0 {
			answers[Status(status)] = n
		}
	}
	return answers
}

// Certificate returns the endpoint's own as it is now, or nil if it has none.
func (e *Endpoint) Certificate() *tls.Certificate {
	if own := e.keys.current(e.log).Certificates; len(own) > 0 {
		return &own[0]
	}
	return nil
}
