package lms

import (
	"errors"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// foreignCanvass is the part of a canvass that one partner carries out.
type foreignCanvass struct {
	partner  *partner
	audience *audience
	reply    *replier
	errand   errand
	findings map[sip.Identity]*finding
	unheard  int // of the findings
}

// canvassAbroad passes an errand on for all of one partner's members at once (TS 23.280 10.9.3.10), and fills in their
// findings.
func (s *Server) canvassAbroad(p *partner, a *audience, findings []*finding, reply *replier, e errand) {
	c := &foreignCanvass{p, a, reply, e, map[sip.Identity]*finding{}, len(findings)}
	var targets []journal.Target
	for _, f := range findings {
		c.findings[f.member.id()], targets = f, append(targets, f.member.targetsAbroad()...)
	}
	silence, brokenOff := xmlschema.ResultOK, false
	f, err := s.forwardTo(reply.ctx, p, reply.paths[0].service, func(id xmlschema.RequestID) []xmlschema.Document {
		return e.abroad(id, documentTargets(targets))
	})
	if err != nil {
		silence = resultOf(err)
	} else {
		defer f.close()
		// Without an outcome, only a list of users is known to have been answered in full.
		endsItself := !f.concludes && !slices.ContainsFunc(targets, func(t journal.Target) bool { return t.Kind != journal.KindUser })
		err := f.each(reply.ctx, 0, func(answer xmlschema.Document) (bool, error) {
			if outcome, ok := answer.(*xmlschema.Outcome); ok {
				return true, c.takeOutcome(outcome)
			}
			err := c.take(answer)
			return endsItself && c.unheard == 0, err
		})
		if errors.Is(err, errSilent) {
			silence, brokenOff = xmlschema.ResultTimeout, f.concludes
		}
	}
	for _, f := range findings {
		if f.result == "" {
			// Some of a group's answers, without the outcome, must not pass for all.
			if f.result = silence; f.reported && (!f.several || !brokenOff) {
				f.result = xmlschema.ResultOK
			}
		}
	}
}

func (c *foreignCanvass) take(answer xmlschema.Document) error {
	named, reporter := reporterIn(answer)
	user, err := c.partner.userIn(named, reporter)
	if err != nil {
		return err
	}
	if _, isStatus := answer.(*xmlschema.HistoryStatus); isStatus && len(reporter.Groups) == 0 && c.findings[user] == nil {
		reporter.Groups = c.rosters() // the flow need not say which of them it answers
	}
	var concerned []*finding
	for _, target := range answered(user, reporter) {
		if f := c.findings[target.ID]; f != nil {
			concerned = append(concerned, f)
		}
	}
	if len(concerned) == 0 {
		return errUnasked
	}
	s := c.audience.server
	c.reply.send(func() (doc xmlschema.Document) {
		s.mu.Lock()
		defer s.mu.Unlock()
		m := c.audience.memberAbroad(user, reporter)
		if m == nil {
			return nil
		}
		if reporter.Label != "" && !m.covers(reporter.Label) {
			err = errUnasked
		} else if doc = c.errand.passOn(c.audience, m, answer); doc == nil {
			err = errUnasked
		}
		for _, f := range concerned {
			if doc == nil || f.reported {
				continue
			}
			if f.reported, f.several = true, f.member.id() != user; !f.several {
				c.unheard--
			}
		}
		return doc
	})
	return err
}

// rosters lists the partner's groups and aliases that were asked about.
func (c *foreignCanvass) rosters() (names []xmlschema.URI) {
	for id, f := range c.findings {
		if slices.ContainsFunc(f.member.as, func(v via) bool { return v.Abroad && v.Kind != journal.KindUser }) {
			names = append(names, xmlschema.URI(id))
		}
	}
	return names
}

// takeOutcome keeps the status of a group's member only if the requester may know of that user.
func (c *foreignCanvass) takeOutcome(outcome *xmlschema.Outcome) error {
	ids := make([]sip.Identity, len(outcome.Statuses))
	for i, status := range outcome.Statuses {
		var err error
		if ids[i], err = c.partner.userIn(status.Target, xmlschema.Reporter{}); err != nil {
			return err
		}
	}
	a := c.audience
	var anyNamed *finding // the partner does not say which of its groups a silent member is in
	for id, f := range c.findings {
		if slices.ContainsFunc(f.member.as, func(v via) bool { return v.Abroad }) && (anyNamed == nil || !f.reported && !slices.Contains(ids, id)) {
			anyNamed = f
		}
	}
	for i, status := range outcome.Statuses {
		if f := c.findings[ids[i]]; f != nil {
			f.result = status.Result
		} else if anyNamed != nil && a.server.permittedUser(a.requester, a.action, ids[i]) != nil {
			anyNamed.members = append(anyNamed.members, xmlschema.Status{Target: xmlschema.URI(ids[i]), Result: status.Result})
		}
	}
	return nil
}
