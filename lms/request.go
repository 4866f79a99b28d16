package lms

import (
	"cmp"
	"strconv"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// request serves a location information request (TS 23.280 10.9.2.3, 10.9.3.6.2).
func (s *Server) request(c *call, request *xmlschema.Request) (err error) {
	if request.Requester, err = c.standardRequester(request.Requester); err != nil {
		return err
	}
	targets, err := s.targetsOf(c, request.Targets, request.Service)
	if err != nil {
		return err
	}
	// The answers need an ID, since it is their triggering event.
	request.ID = cmp.Or(request.ID, xmlschema.RequestID(eventOnDemand))

	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.roomToAnswer(targets.Len()); err != nil {
		return err
	}
	decided := s.authoriseNamed(c.sender, policy.Request, targets)
	return s.onceKnown(c, decided, briefWait, func() error {
		if len(decided.allowed) == 0 {
			return s.refuseAudited(c, decided.audit(), mcsip.MayNotRequest.In(request.Service))
		}
		q := inquiry{request, c.sender}
		return s.commit(c, func() {
			s.answerLater(c, request.Service, decided.allowed, func(reply *replier) {
				silent := s.canvass(decided, reply, q)
				if c.wantsOutcome() {
					reply.send(func() xmlschema.Document { return q.outcome(silent) })
				}
			})
		}, &journal.Record{Audit: decided.audit()})
	})
}

// targetsOf joins the places where a standard message can name its targets.
func (s *Server) targetsOf(c *call, targets xmlschema.Targets, service xmlschema.Service) (xmlschema.Targets, error) {
	for _, uri := range c.List {
		targets.Users = append(targets.Users, xmlschema.TargetUser{ID: uri})
	}
	if c.Info.LocateAlias != "" {
		targets.Aliases = append(targets.Aliases, c.Info.LocateAlias)
	}
	// Some peers name the target here, and others the server.
	if uri := c.Info.RequestURI; targets.Len() == 0 && uri != "" {
		if id, _ := sip.ParseIdentity(string(uri)); !s.isSelf(id) {
			targets.Users = []xmlschema.TargetUser{{ID: uri}}
		}
	}
	switch {
	case targets.Len() == 0:
		return targets, mcsip.NoTarget.In(service)
	case targets.Len() > maxTargets:
		return targets, sip.Refuse(sip.StatusTooLarge, "a request may name "+strconv.Itoa(maxTargets)+" targets")
	}
	return targets, nil
}

// standardRequester is requesterIn for a flow of the standard, which may name its requester in the info body.
func (c *call) standardRequester(named xmlschema.User) (xmlschema.User, error) {
	return c.requester(xmlschema.User{ID: cmp.Or(named.ID, c.Info.CallingUser), Alias: cmp.Or(named.Alias, c.Info.Alias)})
}
