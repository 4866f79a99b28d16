package exchange

import (
	"errors"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// partnerFanOut is the part of a fan-out that one partner carries out.
type partnerFanOut struct {
	partner *directory.Partner
	set     *target.Set
	reply   *Replier
	step    Step
	results map[sip.Identity]*userResult
	unheard int // of the results
}

// fanOutAt passes a step on for all of one partner's members at once (TS 23.280 10.9.3.10), and fills in their
// results.
func (s *Service) fanOutAt(p *directory.Partner, set *target.Set, results []*userResult, reply *Replier, step Step) {
	c := &partnerFanOut{p, set, reply, step, map[sip.Identity]*userResult{}, len(results)}
	var targets []journal.Target
	for _, r := range results {
		c.results[r.member.ID()], targets = r, append(targets, r.member.PartnerTargets()...)
	}
	silence, brokenOff := xmlschema.ResultOK, false
	f, err := s.ForwardTo(reply.ctx, p, reply.paths[0].Service, func(id xmlschema.RequestID) []xmlschema.Document {
		return step.ForPartner(id, target.DocumentTargets(targets))
	})
	if err != nil {
		silence = ResultOf(err)
	} else {
		defer f.Close()
		// Without an outcome, only a list of users is known to have been answered in full.
		endsItself := !f.concludes && !slices.ContainsFunc(targets, func(t journal.Target) bool { return t.Kind != journal.KindUser })
		err := f.Each(reply.ctx, 0, func(answer xmlschema.Document) (bool, error) {
			if outcome, ok := answer.(*xmlschema.Outcome); ok {
				return true, c.takeOutcome(outcome)
			}
			err := c.take(answer)
			return endsItself && c.unheard == 0, err
		})
		if errors.Is(err, errSilent) {
			silence = xmlschema.ResultTimeout
			brokenOff = f.concludes
		}
	}
	for _, r := range results {
		if r.result == "" {
			// Some of a group's answers, without the outcome, must not pass for all.
			r.result = silence
			if r.reported && (!r.several || !brokenOff) {
				r.result = xmlschema.ResultOK
			}
		}
	}
}

func (c *partnerFanOut) take(answer xmlschema.Document) error {
	named, reporter := target.ReporterIn(answer)
	user, err := c.partner.UserIn(named, reporter)
	if err != nil {
		return err
	}
	if _, isStatus := answer.(*xmlschema.HistoryStatus); isStatus && len(reporter.Groups) == 0 && c.results[user] == nil {
		reporter.Groups = c.groups() // the flow need not say which of them it answers
	}
	var concerned []*userResult
	for _, target := range target.Answered(user, reporter) {
		if r := c.results[target.ID]; r != nil {
			concerned = append(concerned, r)
		}
	}
	if len(concerned) == 0 {
		return target.ErrUnasked
	}
	s := c.reply.svc
	c.reply.Send(func() (doc xmlschema.Document) {
		s.rt.Lock()
		defer s.rt.Unlock()
		m := c.set.PartnerMember(user, reporter)
		if m == nil {
			return nil
		}
		if reporter.Label != "" && !m.Covers(reporter.Label) {
			err = target.ErrUnasked
			return nil
		}
		doc = c.step.PassOn(c.set, m, answer)
		if doc == nil {
			err = target.ErrUnasked
			return nil
		}
		for _, r := range concerned {
			if r.reported {
				continue
			}
			r.reported, r.several = true, r.member.ID() != user
			if !r.several {
				c.unheard--
			}
		}
		return doc
	})
	return err
}

// groups lists the partner's groups and aliases that were asked about.
func (c *partnerFanOut) groups() (names []xmlschema.URI) {
	for id, r := range c.results {
		if slices.ContainsFunc(r.member.Via, func(v target.Via) bool { return v.AtPartner && v.Kind != journal.KindUser }) {
			names = append(names, xmlschema.URI(id))
		}
	}
	return names
}

// takeOutcome keeps the status of a group's member only if the requester may know of that user.
func (c *partnerFanOut) takeOutcome(outcome *xmlschema.Outcome) error {
	ids := make([]sip.Identity, len(outcome.Statuses))
	for i, status := range outcome.Statuses {
		var err error
		if ids[i], err = c.partner.UserIn(status.Target, xmlschema.Reporter{}); err != nil {
			return err
		}
	}
	c.reply.svc.rt.Lock() // PermitsUser reads the log-ons
	defer c.reply.svc.rt.Unlock()
	var anyNamed *userResult // the partner does not say which of its groups a silent member is in
	for id, r := range c.results {
		if r.member.IsNamedAtPartner() && (anyNamed == nil || !r.reported && !slices.Contains(ids, id)) {
			anyNamed = r
		}
	}
	for i, status := range outcome.Statuses {
		if r := c.results[ids[i]]; r != nil {
			r.result = status.Result
		} else if anyNamed != nil && c.set.PermitsUser(ids[i]) {
			anyNamed.members = append(anyNamed.members, xmlschema.Status{Target: xmlschema.URI(ids[i]), Result: status.Result})
		}
	}
	return nil
}
