package exchange

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// PartnerGrace lets a partner's own timeout, and its word on it, come before ours.
const PartnerGrace = 2 * time.Second

// Forward is a request that has been passed on to a partner, and awaits its answers.
type Forward struct {
	svc       *Service
	partner   *directory.Partner
	id        xmlschema.RequestID
	answers   chan *inbound.Request
	concludes bool
}

// ForwardTo sends a partner the documents that ask makes. Unless that fails, the caller closes the forward.
func (s *Service) ForwardTo(
	ctx context.Context, p *directory.Partner, service xmlschema.Service, ask func(xmlschema.RequestID) []xmlschema.Document,
) (*Forward, error) {
	f := &Forward{svc: s, partner: p, answers: make(chan *inbound.Request, 16*core.ReplyWindow)}
	s.rt.Locked(func() { f.id = s.forwards.Expect(p.Identity, f) })
	response, err := s.SendToPartner(ctx, p, service, ask(f.id)...)
	if err != nil {
		f.Close()
		if ctx.Err() == nil {
			s.rt.NoisyLog.Info().Str("partner", p.Domain).Err(err).Msg("a partner did not take a request")
		}
		return nil, err
	}
	f.concludes = strings.Contains(response.Header.Get("Accept"), string(xmlschema.MediaTypeProfile))
	return f, nil
}

var errSilent = errors.New("the partner has fallen silent")

// Each gives the answers to take until it is done. An answer gets its 200 once take has returned, so a slow requester
// slows the partner down, and nothing piles up here.
func (f *Forward) Each(ctx context.Context, slack time.Duration, take func(xmlschema.Document) (done bool, refusal error)) error {
	patience := f.svc.timeout + PartnerGrace + slack
	for silence := f.svc.rt.After(patience); ; {
		select {
		case req := <-f.answers:
			done, refusal := take(req.Flow)
			if refusal != nil {
				f.svc.rt.Locked(func() { f.svc.rt.Count(core.CountUnasked) })
				req.Refuse(refusal)
				continue
			}
			req.Accept()
			if done {
				return nil
			}
			silence = f.svc.rt.After(patience)
		case <-silence:
			return errSilent
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// Close ends the wait, and refuses the answers that nobody has taken.
func (f *Forward) Close() {
	f.svc.rt.Locked(func() { f.svc.forwards.Forget(f.id) })
	for len(f.answers) > 0 {
		(<-f.answers).Refuse(target.ErrUnasked)
	}
}

// TakeAnswer hands a partner's answer to the request that it answers. A partner may deliver only what was asked for.
func (s *Service) TakeAnswer(req *inbound.Request, id xmlschema.RequestID) error {
	s.rt.Lock()
	defer s.rt.Unlock()
	p := req.Party.Partner
	f := s.forwards.For(id, p.Identity)
	if f == nil || f.partner != p {
		s.rt.Count(core.CountUnasked)
		return target.ErrUnasked
	}
	if !core.Offer(f.answers, req) {
		return sip.Overloaded("too many answers are waiting")
	}
	return nil
}

// Awaits reports whether a partner's answer with an ID is awaited.
func (s *Service) Awaits(id xmlschema.RequestID) bool { return s.forwards.Has(id) }

// Concludes reports whether the partner has promised an outcome. One that knows only the standard does not.
func (f *Forward) Concludes() bool { return f.concludes }
