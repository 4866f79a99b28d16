package lms

import (
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// takeTriggered takes a report that a requester's triggers have caused in a partner system (table 10.9.2.2-4). One that
// names no requester is for the MC service servers.
func (s *Server) takeTriggered(c *call, report *xmlschema.Report) error {
	user, err := c.sender.partner.userIn(reporterIn(report))
	if err != nil {
		return err
	}
	g, asked, served := sightingAbroad(user, report), false, set[sip.Identity]{}
	for _, target := range answered(user, report.Reporter) {
		for _, o := range inOrder(s.ordersOn[target.ID]) {
			theirs := o.owner.owns(report.Requester.ID) || report.Requester.ID == "" && !o.owner.isUser()
			if !theirs || served[o.Owner] || o.audience.memberFor(g) == nil {
				continue
			}
			if asked = true; !o.mayDeliver(g) { // another order of that owner may
				continue
			}
			if served[o.Owner] = true; len(s.pathsFor(o)) > 0 && !s.isSubscribed(o.Owner, g) {
				s.dispatch(parcel{sighting: g, order: o, at: s.applied})
			}
		}
	}
	if !asked {
		return errUnasked
	}
	c.Accept()
	return nil
}
