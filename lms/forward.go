package lms

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// partnerGrace lets a partner's own timeout, and its word on it, come before ours.
const partnerGrace = 2 * time.Second

// forward is a request that has been passed on to a partner, and awaits its answers.
type forward struct {
	server  *Server
	partner *partner
	id      xmlschema.RequestID
	answers chan *call
	// concludes says that the partner has promised an outcome. One that knows only the standard does not.
	concludes bool
}

// forwardTo sends a partner the documents that ask makes. Unless that fails, the caller closes the forward.
func (s *Server) forwardTo(
	ctx context.Context, p *partner, service xmlschema.Service, ask func(xmlschema.RequestID) []xmlschema.Document,
) (*forward, error) {
	f := &forward{server: s, partner: p, id: newRequestID(), answers: make(chan *call, 16*replyWindow)}
	s.locked(func() { s.forwards[f.id] = f })
	response, err := s.sendAbroad(ctx, p, service, ask(f.id)...)
	if err != nil {
		if f.close(); ctx.Err() == nil {
			s.noisyLog.Info().Str("partner", p.Domain).Err(err).Msg("a partner did not take a request")
		}
		return nil, err
	}
	f.concludes = strings.Contains(response.Header.Get("Accept"), string(xmlschema.MediaTypeProfile))
	return f, nil
}

var errSilent = errors.New("the partner has fallen silent")

// each gives the answers to take until it is done. An answer gets its 200 once take has returned, so a slow requester
// slows the partner down, and nothing piles up here.
func (f *forward) each(ctx context.Context, slack time.Duration, take func(xmlschema.Document) (done bool, refusal error)) error {
	patience := f.server.config.RequestTimeout + partnerGrace + slack
	for silence := time.NewTimer(patience); ; {
		select {
		case c := <-f.answers:
			done, refusal := take(c.Flow)
			if refusal != nil {
				f.server.locked(func() { f.server.count(countUnasked) })
				c.Refuse(refusal)
				continue
			}
			if c.Accept(); done {
				return nil
			}
			silence.Reset(patience)
		case <-silence.C:
			return errSilent
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (f *forward) close() {
	f.server.locked(func() { delete(f.server.forwards, f.id) })
	for len(f.answers) > 0 {
		(<-f.answers).Refuse(errUnasked)
	}
}

// answerID returns the request that a document answers, if it is of a kind that does.
func answerID(doc xmlschema.Document) (xmlschema.RequestID, bool) {
	switch doc := doc.(type) {
	case *xmlschema.Report:
		return doc.ID, true
	case *xmlschema.Flows:
		return answerID(xmlschema.FlowsIn(doc)[0])
	case *xmlschema.Outcome:
		return doc.ID, true
	case *xmlschema.HistoryReport:
		return doc.ID, true
	case *xmlschema.HistoryStatus:
		return doc.ID, true
	case *xmlschema.HistoryCancelResponse:
		return doc.ID, true
	case *xmlschema.CancelSubscriptionResponse:
		return doc.ID, true
	case *xmlschema.TemporaryConfigurationResponse:
		return doc.ID, true
	}
	return "", false
}

// takeAnswer hands a partner's answer to the request that it answers. A partner may deliver only what was asked for.
func (s *Server) takeAnswer(c *call, id xmlschema.RequestID) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if f := s.forwards[id]; f != nil && f.partner == c.sender.partner {
		select {
		case f.answers <- c:
			return nil
		default:
			return sip.Overloaded("too many answers are waiting")
		}
	}
	err := error(errUnasked)
	if report, ok := c.Flow.(*xmlschema.Report); ok && id == "" {
		err = s.takeTriggered(c, report)
	}
	if err != nil {
		s.count(countUnasked)
	}
	return err
}
