package lms

import (
	"cmp"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// unfitFor names a trigger that a local user's clients cannot have, because of their release.
func (s *Server) unfitFor(user sip.Identity, c *xmlschema.Configuration) error {
	if c == nil {
		return nil
	}
	return s.directory.releaseOfUser(user).CheckTriggers(c)
}

// refuseUnfit refuses each named user for whom a trigger would never fire, and returns the cause. A partner sends the
// triggers of all its requesters as one, so its targets stay.
func (s *Server) refuseUnfit(decided *decision, c *xmlschema.Configuration) (cause error) {
	decided.refuse(func(target journal.Target) bool {
		if target.Abroad || target.HasRoster() {
			return false
		}
		err := s.unfitFor(target.ID, c)
		cause = cmp.Or(cause, err)
		return err != nil && decided.requester.partner == nil
	})
	return cause
}

// unfitMembers returns the status of each member of a targeted group or alias for whom a trigger will never fire, and
// the cause. The order stands, and its other triggers apply to them.
func (s *Server) unfitMembers(change *journal.Triggered, c *xmlschema.Configuration) (list []xmlschema.Status, cause error) {
	if c == nil || xmlschema.Release17.CheckTriggers(c) == nil {
		return nil, nil
	}
	listed := set[sip.Identity]{}
	for _, target := range change.Targets {
		o := s.orders[s.orderKey(change.Owner, change.Override, target)]
		if o == nil || !target.HasRoster() {
			continue
		}
		for _, m := range o.audience.ordered() {
			if err := s.unfitFor(m.id(), c); err != nil && m.partner == nil && !listed[m.id()] {
				listed[m.id()], cause = true, err
				list = append(list, xmlschema.Status{Target: m.name(), Result: xmlschema.ResultRefused})
			}
		}
	}
	return list, cause
}
