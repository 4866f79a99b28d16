package lms

import (
	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// cancel serves a cancel subscription request (TS 23.280 10.9.2.8, 10.9.3.7). Stage 2 has no subscription identifier,
// so it takes the targets out of every subscription of their owner, and removes the owner's triggers on them.
func (s *Server) cancel(c *call, request *xmlschema.CancelSubscription) error {
	requester, err := c.requester(request.Requester)
	if err != nil {
		return err
	}
	owner, action := c.sender, actionCancel
	if request.Owner != "" && !c.sender.owns(request.Owner) {
		id, err := sip.ParseIdentity(string(request.Owner))
		if err != nil {
			return sip.Refuse(sip.StatusBadRequest, "owner: "+err.Error())
		}
		action = policy.CancelOthers
		s.locked(func() { owner = s.directory.find(id) })
		if p := c.sender.partner; p != nil && !p.has(id) {
			return errThirdSystem
		}
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.roomToAnswer(1); err != nil {
		return err
	}
	decided := s.authoriseNamed(c.sender, action, request.Targets)
	// Only a user may end another's subscription, and only a user's (10.9.2.8).
	if owner == nil || action == policy.CancelOthers && (!owner.isUser() || !c.sender.isUser()) {
		decided.refuse(func(journal.Target) bool { return true })
	}
	audit := decided.audit()
	if action == policy.CancelOthers {
		audit.Owner, _ = sip.ParseIdentity(string(request.Owner))
	}
	if len(decided.allowed) == 0 {
		return s.refuseAudited(c, audit, mcsip.MayNotRequest.In(c.service))
	}

	response := &xmlschema.CancelSubscriptionResponse{
		Exchange: xmlschema.Exchange{ID: request.ID, Requester: requester},
		Statuses: append(s.cancellations(owner.id(), decided.allowed), statuses(xmlschema.ResultRefused, decided.refused)...),
	}
	cancelled := &journal.Cancelled{Owner: owner.id(), Targets: decided.allowed, ByOwner: action == actionCancel}
	return s.commit(c, func() {
		s.answerLater(c, c.service, nil, func(reply *replier) {
			reply.send(func() xmlschema.Document { return response })
		})
	}, &journal.Record{Cancelled: cancelled, Audit: audit})
}

// cancellations gives "ok" for the targets that the owner has subscribed to or set a trigger on, and "refused" for the rest.
func (s *Server) cancellations(owner sip.Identity, targets []journal.Target) []xmlschema.Status {
	subscribed := set[journal.Target]{}
	for sub := range s.byOwner[owner] {
		for _, target := range sub.Terms.Targets {
			for _, key := range s.cancelKeys(target) {
				subscribed[key] = true
			}
		}
	}
	list := statuses(xmlschema.ResultRefused, namesOf(targets))
	for i, target := range targets {
		if subscribed[s.cancelKeys(target)[0]] || len(s.ordersUnder(owner, false, target)) > 0 {
			list[i].Result = xmlschema.ResultOK
		}
	}
	return list
}

// cancelKeys returns the targets whose cancellation drops this one: itself under any of the user's IDs, and the whole
// user.
func (s *Server) cancelKeys(target journal.Target) [2]journal.Target {
	id := s.directory.homeOf(target.ID)
	return [2]journal.Target{{ID: id, Label: target.Label}, {ID: id}}
}

func (s *Server) applyCancelled(c *journal.Cancelled) {
	cancelled := set[journal.Target]{}
	for _, target := range c.Targets {
		cancelled[s.cancelKeys(target)[0]] = true
		if !c.Revoked {
			s.removeOrdersUnder(c.Owner, false, target)
		}
	}
	reason := sip.ReasonRejected
	if c.ByOwner {
		reason = sip.ReasonNoResource
	}
	for sub := range s.byOwner[c.Owner] {
		s.dropTargets(sub, reason, func(target journal.Target) bool {
			keys := s.cancelKeys(target)
			return cancelled[keys[0]] || cancelled[keys[1]]
		})
	}
}
