package lms

import (
	"cmp"
	"slices"
	"strconv"
	"sync"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// inquiry is an accepted location information request.
type inquiry struct {
	*xmlschema.Request
	from *party
}

// request serves a location information request (TS 23.280 10.9.2.3, 10.9.3.6.2).
func (s *Server) request(c *call, request *xmlschema.Request) (err error) {
	named := request.Requester
	named.ID, named.Alias = cmp.Or(named.ID, c.Info.CallingUser), cmp.Or(named.Alias, c.Info.Alias)
	if request.Requester, err = requesterIn(c.sender, named); err != nil {
		return err
	}
	targets := s.targetsOf(c, request.Targets)
	switch {
	case targets.Len() == 0:
		return mcsip.NoTarget.In(request.Service)
	case targets.Len() > maxTargets:
		return sip.Refuse(sip.StatusTooLarge, "a request may name "+strconv.Itoa(maxTargets)+" targets")
	}
	// The answers need an ID, since it is their triggering event.
	request.ID = cmp.Or(request.ID, xmlschema.RequestID(eventOnDemand))

	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.roomToAnswer(targets.Len()); err != nil {
		return err
	}
	resolved := s.resolveNamed(c.sender, policy.Request, targets)
	audit := auditOf(c.sender, policy.Request, resolved)
	if len(resolved.allowed) == 0 {
		return s.refuseAudited(c, audit, mcsip.MayNotRequest.In(request.Service))
	}
	q := inquiry{request, c.sender}
	return s.commit(c, func() {
		s.answerLater(c, request.Service, targets.Len(), func(reply *replier) {
			silent := append(statuses(xmlschema.ResultRefused, resolved.refused), s.locateAll(q, resolved.members, reply)...)
			if c.wantsOutcome() {
				reply.send(func() xmlschema.Document { return q.outcome(silent) })
			}
		})
	}, &journal.Record{Audit: audit})
}

// targetsOf joins the places where a standard message can name its targets.
func (s *Server) targetsOf(c *call, targets xmlschema.Targets) xmlschema.Targets {
	for _, uri := range c.List {
		targets.Users = append(targets.Users, xmlschema.TargetUser{ID: uri})
	}
	if c.Info.LocateAlias != "" {
		targets.Aliases = append(targets.Aliases, c.Info.LocateAlias)
	}
	// Some peers name the target here, and others the server.
	if uri := c.Info.RequestURI; targets.Len() == 0 && uri != "" {
		if id, _ := sip.ParseIdentity(string(uri)); id != s.config.Identity {
			targets.Users = []xmlschema.TargetUser{{ID: uri}}
		}
	}
	return targets
}

// locateAll sends the requester each location as it comes, and returns the targets that gave none.
func (s *Server) locateAll(q inquiry, members []*member, reply *replier) (silent []xmlschema.Status) {
	results := make([]xmlschema.Result, len(members))
	var all sync.WaitGroup
	for i, m := range members {
		all.Go(func() { results[i] = s.locate(q, m, reply) })
	}
	all.Wait()
	for i, result := range results {
		if result != xmlschema.ResultOK {
			silent = append(silent, statuses(result, namesOf(members[i].as))...)
		}
	}
	return silent
}

func (s *Server) locate(q inquiry, m *member, reply *replier) xmlschema.Result {
	deliver := func(g sighting) {
		reply.send(func() xmlschema.Document {
			if !s.permits(q.from, policy.Request, m.party) {
				return nil
			}
			report := relay(g, m, q.from, q.Service)
			report.ID, report.Requester = q.ID, q.Requester
			return report
		})
	}
	// Only the client knows the area of a filter.
	if !q.Refresh && q.Filter == nil {
		if stored := s.located(m); len(stored) > 0 {
			for _, g := range stored {
				deliver(g)
			}
			return xmlschema.ResultOK
		}
	}
	return s.poll(reply.ctx, q, m, deliver)
}

// located returns the stored sightings of a member that say where a device is.
func (s *Server) located(m *member) []sighting {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.DeleteFunc(s.sightings(m.id()), func(g sighting) bool {
		return g.fix.Report.Location.Empty() || !m.covers(g.label())
	})
}

func (q inquiry) outcome(silent []xmlschema.Status) *xmlschema.Outcome {
	return &xmlschema.Outcome{Exchange: xmlschema.Exchange{ID: q.ID, Requester: q.Requester}, Statuses: silent}
}
