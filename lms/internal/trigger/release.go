package trigger

import (
	"cmp"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// unfitFor names a trigger that a local user's clients cannot have, because of their release.
func (s *Service) unfitFor(user sip.Identity, c *xmlschema.Configuration) error {
	if c == nil {
		return nil
	}
	return s.rules.Load().ReleaseOfUser(user).CheckTriggers(c)
}

// refuseUnfit refuses each named user for whom a trigger would never fire, and returns the cause. A partner sends the
// triggers of all its requesters as one, so its targets stay.
func (s *Service) refuseUnfit(decided *target.Decision, c *xmlschema.Configuration) (cause error) {
	decided.Refuse(func(target journal.Target) bool {
		if target.AtPartner || target.HasMembers() {
			return false
		}
		err := s.unfitFor(target.ID, c)
		cause = cmp.Or(cause, err)
		return err != nil && decided.Requester.Partner == nil
	})
	return cause
}

// unfitMembers returns the status of each member of a targeted group or alias for whom a trigger will never fire, and
// the cause. The request stands, and its other triggers apply to them.
func (s *Service) unfitMembers(change *journal.Triggered, c *xmlschema.Configuration) (list []xmlschema.Status, cause error) {
	if c == nil || xmlschema.Release17.CheckTriggers(c) == nil {
		return nil, nil
	}
	listed := core.Set[sip.Identity]{}
	for _, target := range change.Targets {
		st := s.triggers.byKey[s.triggers.keyFor(change.Owner, change.Override, target)]
		if st == nil || !target.HasMembers() {
			continue
		}
		for _, m := range st.set.Ordered() {
			if err := s.unfitFor(m.ID(), c); err != nil && m.Partner == nil && !listed[m.ID()] {
				listed[m.ID()], cause = true, err
				list = append(list, xmlschema.Status{Target: m.Name(), Result: xmlschema.ResultRefused})
			}
		}
	}
	return list, cause
}
