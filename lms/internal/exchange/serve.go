package exchange

import (
	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Procedure is a request whose answers come from the devices of its targets.
type Procedure struct {
	Exchange xmlschema.Exchange // which the outcome repeats
	Service  xmlschema.Service
	Action   policy.Action
	Targets  xmlschema.Targets
	Refusal  mcsip.Warning // if no target is allowed
	Step     Step
	// Standard says that the flow is one of the standard's, whose sender gets an outcome only if it asks for one.
	Standard bool
}

// Serve is the skeleton of such a request: authorise, record, answer 200, fan out, and report the outcome. It needs
// the lock.
func (s *Service) Serve(req *inbound.Request, p Procedure) error {
	decided := s.targets.Decide(req.Party, p.Action, p.Targets)
	fanOut := func(reply *Replier) {
		silent := s.FanOut(decided, reply, p.Step)
		if !p.Standard || req.WantsOutcome() {
			reply.Send(func() xmlschema.Document { return &xmlschema.Outcome{Exchange: p.Exchange, Statuses: silent} })
		}
	}
	return s.groups.OnceKnown(req, decided, target.BriefWait, p.Refusal.In(p.Service), func() error {
		return req.Commit(func() { s.AnswerLater(req, p.Service, decided.Allowed, fanOut) }, &journal.Record{Audit: decided.Audit()})
	})
}
