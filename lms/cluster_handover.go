package lms

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/cluster"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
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

// awaits reports whether a MESSAGE goes on with something that one node has under way, and whether that is this one.
func (s *Server) awaits(c *call) (goesOn, here bool) {
	id, _ := answerID(c.Flow)
	if _, isReport := c.Flow.(*xmlschema.Report); isReport && c.sender.partner == nil { // the journal takes it to all
		return false, false
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if id != "" && c.sender.partner != nil {
		return true, s.forwards[id] != nil
	}
	switch flow := c.Flow.(type) {
	case *xmlschema.HistoryReport:
		return id != "", s.histories.fetchByID[id] != nil
	case *xmlschema.HistoryStatus:
		return id != "", s.histories.surveys[id] != nil
	case *xmlschema.TemporaryConfigurationResponse:
		return true, s.adjustments[id] != nil
	case *xmlschema.HistoryCancel:
		_, err := c.requester(flow.Requester)
		return err == nil, s.histories.transfers[transferKey{c.sender.id(), flow.ID}] != nil
	}
	return false, false
}

func (s *Server) isForAnotherNode(c *call) bool {
	goesOn, here := s.awaits(c)
	return goesOn && !here
}

// strayNotify offers the other nodes a NOTIFY that is in none of this one's dialogs.
func (s *Server) strayNotify(in *sip.Incoming) {
	unknown := func() error { return sip.Refuse(sip.StatusNoSuchDialog, "there is no such subscription") }
	if err := s.handOver(in, "", unknown); err != nil {
		in.Refuse(err)
	}
}

// handOver gives a request the answer of the node that awaits it, and otherwise serves it here.
func (s *Server) handOver(in *sip.Incoming, sender sip.Identity, serve func() error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.node.unready(); err != nil {
		return notCommitted(err)
	}
	if s.inUse.handingOver >= maxHandovers || s.ctx.Err() != nil {
		return s.overloaded(countHandovers, "too many requests wait for another node")
	}
	s.inUse.handingOver++
	seated := map[journal.Seat]bool{}
	for _, other := range s.others() {
		seated[other] = s.seats[other].Node == other
	}
	s.spawn(func() {
		defer s.locked(func() { s.inUse.handingOver-- })
		switch answer := s.offer(handover{in.Pack(), sender}, seated); {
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

// offer returns the first answer, or nil if no node has one. A node that has lost its seat is stopping or is cut off, so
// its silence counts as a no.
func (s *Server) offer(h handover, seated map[journal.Seat]bool) (answer *sip.Refusal) {
	var all sync.WaitGroup
	defer all.Wait()
	ctx, stop := context.WithCancel(s.ctx)
	defer stop()
	answers := make(chan *sip.Refusal, len(seated))
	for other, counts := range seated {
		all.Go(func() {
			patience := askTimeout
			if counts {
				patience = handoverTimeout
			}
			ctx, cancel := context.WithTimeout(ctx, patience)
			defer cancel()
			theirs, err := topicHandover.Ask(ctx, s.node.Node, other, h)
			if err != nil && counts {
				theirs = errNodeSilent
			}
			answers <- theirs
		})
	}
	for range seated {
		if theirs := <-answers; errors.Is(theirs, errNodeSilent) {
			answer = theirs
		} else if theirs != nil {
			return theirs
		}
	}
	return answer
}

// takeOver serves a request that another node offers, if this one awaits it.
func (s *Server) takeOver(ctx context.Context, h handover) *sip.Refusal {
	answers := make(chan sip.Refusal, 1)
	in, err := s.endpoint.Unpack(h.Request, func(answer sip.Refusal) { answers <- answer })
	if taken := err == nil && s.takes(in, h.Sender); !taken {
		return nil
	}
	select {
	case answer := <-answers:
		return &answer
	case <-ctx.Done():
		return errStopping
	}
}

func (s *Server) takes(in *sip.Incoming, sender sip.Identity) bool {
	if in.Method == sip.Notify {
		return s.endpoint.TakeNotify(in)
	}
	c := &call{Incoming: in, rules: s.rules.Load(), service: mcsip.ServiceOf(in.Header)}
	var err error
	if s.locked(func() { err = s.identify(c, []sip.Identity{sender}) }); err != nil || c.readBody() != nil {
		return false
	}
	if _, here := s.awaits(c); !here {
		return false
	}
	if err := s.serveFlow(c); err != nil {
		in.Refuse(err)
	}
	return true
}
