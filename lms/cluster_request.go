package lms

import (
	"cmp"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// maxAwaitingRecords is as many requests as the endpoint lets wait for an answer.
const maxAwaitingRecords = 16_384

// mustBeCurrent spares a MESSAGE the wait, since what it does rests only on its own commit: unless a token says who the
// sender is, or it would overtake an earlier request.
func (s *Server) mustBeCurrent(c *call, believed []sip.Identity) bool {
	if c.Method != sip.Message || c.rules.tokens != nil {
		return true
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.ContainsFunc(believed, func(id sip.Identity) bool { return s.node.behind[id] > 0 })
}

// onceCurrent serves a request when this node has applied all that any node has answered before it came. Requests keep
// their order.
func (s *Server) onceCurrent(c *call, from []sip.Identity, serve func() error) error {
	count := func(change int) {
		for _, id := range from {
			if s.node.behind[id] += change; s.node.behind[id] == 0 {
				delete(s.node.behind, id)
			}
		}
	}
	turn := func() {
		if err := serve(); err != nil {
			c.Refuse(err)
		}
		s.locked(func() { count(-1) })
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	err := s.append(func(failure error) {
		if failure == nil && len(s.node.current) < cap(s.node.current) {
			s.node.current <- turn
			return
		}
		count(-1)
		c.Refuse(notCommitted(cmp.Or(failure, journal.ErrFull)))
	})
	if err != nil {
		return notCommitted(err)
	}
	count(1)
	return nil
}

func (s *Server) serveCurrent() {
	for {
		select {
		case serve := <-s.node.current:
			serve()
		case <-s.ctx.Done():
			for len(s.node.current) > 0 { // the journal is closed, so each gets 503
				(<-s.node.current)()
			}
			return
		}
	}
}

// fingerprint is the same on each node that a proxy tries a request on, where the top Via is not.
func (c *call) fingerprint() uint64 {
	var digest xxhash.Digest
	digest.Reset()
	for _, name := range [...]string{"From", "Call-ID", "CSeq"} {
		_, _ = digest.WriteString(c.Header.Get(name)) // it never fails
		_, _ = digest.WriteString("\n")
	}
	_, _ = digest.Write(c.Body.Data)
	return digest.Sum64()>>1 + 1
}
