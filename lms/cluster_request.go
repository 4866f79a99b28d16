package lms

import (
	"github.com/cespare/xxhash/v2"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
)

// maxAwaitingRecords is as many requests as the endpoint lets wait for an answer.
const maxAwaitingRecords = 16_384

// onceCurrent serves a request when this node has applied all that any node has answered before it came. Requests keep
// their order.
func (s *Server) onceCurrent(c *call, serve func() error) error {
	if s.node == nil {
		return serve()
	}
	err := s.append(func(failure error) {
		if failure != nil {
			c.Refuse(notCommitted(failure))
			return
		}
		select {
		case s.node.current <- func() {
			if err := serve(); err != nil {
				c.Refuse(err)
			}
		}:
		default:
			c.Refuse(notCommitted(journal.ErrFull))
		}
	})
	if err != nil {
		return notCommitted(err)
	}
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
