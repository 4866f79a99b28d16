package node

import (
	"cmp"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// maxAwaitingRecords is as many requests as the endpoint lets wait for an answer.
const maxAwaitingRecords = 16_384

// MustBeCurrent spares a MESSAGE the wait, since what it does rests only on its own commit: unless a token says who the
// sender is, or it would overtake an earlier request.
func (s *Node) MustBeCurrent(req *inbound.Request, believed []sip.Identity) bool {
	if req.Method != sip.Message || req.Rules.Tokens != nil {
		return true
	}
	s.rt.Lock()
	defer s.rt.Unlock()
	return slices.ContainsFunc(believed, func(id sip.Identity) bool { return s.behind[id] > 0 })
}

// OnceCurrent serves a request when this node has applied all that any node has answered before it came. Requests keep
// their order.
func (s *Node) OnceCurrent(req *inbound.Request, from []sip.Identity, serve func() error) error {
	count := func(change int) {
		for _, id := range from {
			s.behind[id] += change
			if s.behind[id] == 0 {
				delete(s.behind, id)
			}
		}
	}
	turn := func() {
		if err := serve(); err != nil {
			req.Refuse(err)
		}
		s.rt.Locked(func() { count(-1) })
	}
	s.rt.Lock()
	defer s.rt.Unlock()
	err := s.rt.Append(func(failure error) {
		if failure == nil && len(s.current) < cap(s.current) {
			s.current <- turn
			return
		}
		count(-1)
		req.Refuse(core.NotCommitted(cmp.Or(failure, journal.ErrFull)))
	})
	if err != nil {
		return core.NotCommitted(err)
	}
	count(1)
	return nil
}

func (s *Node) serveCurrent() {
	for {
		select {
		case serve := <-s.current:
			serve()
		case <-s.rt.Context().Done():
			for len(s.current) > 0 { // the journal is closed, so each gets 503
				(<-s.current)()
			}
			return
		}
	}
}
