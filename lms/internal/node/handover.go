package node

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/cluster"
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// A request that goes on with something which is not stored, such as a device's answer, may come to any node. That one
// offers it to the others.

// handoverTimeout is below Timer F. The answer may have to wait for a slow requester.
const handoverTimeout = 30 * time.Second

type handover struct {
	Request []byte       `json:"request"`
	Sender  sip.Identity `json:"sender,omitempty"` // as authenticated; a NOTIFY is known by its dialog
}

// topicHandover is answered with the SIP answer, or with nil by a node that does not await the request.
const topicHandover cluster.Topic[handover, *sip.Refusal] = "handover"

// HandOver gives a request the answer of the node that awaits it, and otherwise serves it here.
func (s *Node) HandOver(in *sip.Incoming, sender sip.Identity, serve func() error) error {
	s.rt.Lock()
	defer s.rt.Unlock()
	if err := s.Unready(); err != nil {
		return core.NotCommitted(err)
	}
	if s.handingOver >= core.MaxHandovers || s.rt.Context().Err() != nil {
		return s.rt.Overloaded(core.CountHandovers, "too many requests wait for another node")
	}
	s.handingOver++
	owning := map[journal.Shard]bool{}
	for _, other := range s.others() {
		owning[other] = s.claims.byShard[other].Node == other
	}
	s.rt.Spawn(func() {
		defer s.rt.Locked(func() { s.handingOver-- })
		switch answer := s.offer(handover{in.Pack(), sender}, owning); {
		case answer == nil:
			if err := serve(); err != nil {
				in.Refuse(err)
			}
		case answer.Status == sip.StatusOK:
			in.Accept(answer.Header...)
		default:
			in.Refuse(answer)
		}
	})
	return nil
}

var errNodeSilent = sip.Overloaded("the node that may await this is out of reach")

// offer returns the first answer, or nil if no node has one. A node that has lost its shard is stopping or is cut off, so
// its silence counts as a no.
func (s *Node) offer(h handover, owning map[journal.Shard]bool) (answer *sip.Refusal) {
	var all sync.WaitGroup
	defer all.Wait()
	ctx, stop := context.WithCancel(s.rt.Context())
	defer stop()
	answers := make(chan *sip.Refusal, len(owning))
	for other, counts := range owning {
		all.Go(func() {
			patience := askTimeout
			if counts {
				patience = handoverTimeout
			}
			ctx, cancel := context.WithTimeout(ctx, patience)
			defer cancel()
			theirs, err := topicHandover.Ask(ctx, s.link, other, h)
			if err != nil && counts {
				theirs = errNodeSilent
			}
			answers <- theirs
		})
	}
	for range owning {
		if theirs := <-answers; errors.Is(theirs, errNodeSilent) {
			answer = theirs
		} else if theirs != nil {
			return theirs
		}
	}
	return answer
}

// takeOver serves a request that another node offers, if this one awaits it.
func (s *Node) takeOver(ctx context.Context, h handover) *sip.Refusal {
	answers := make(chan sip.Refusal, 1)
	taken := s.host.Takes(h.Request, h.Sender, func(answer sip.Refusal) { answers <- answer })
	if !taken {
		return nil
	}
	select {
	case answer := <-answers:
		return &answer
	case <-ctx.Done():
		return inbound.ErrStopping
	}
}
