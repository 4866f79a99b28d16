package msserver

import (
	"cmp"
	"crypto/rand"
	"time"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// publishGroupState lets the operator set what calls would set in a full MC service server. It is not in TS 24.379.
func (s *Server) publishGroupState(c *call, group sip.Identity, doc *xmlschema.Presence, granted time.Duration) (func(), error) {
	if !c.isFrom(s.directory.operator) || !s.directory.isGroup(group) {
		return nil, errForbidden
	}
	next, err := groupStateIn(doc, group, s.directory.operator)
	if err != nil {
		return nil, err
	}
	if granted == 0 {
		next = groupState{Group: group}
	} else {
		granted = longestExpiry // it lasts until it is replaced
	}
	if _, exists := s.draft.groups[group]; !exists && !next.isEmpty() && len(s.draft.groups) >= s.capacity.groupStates {
		return nil, sip.Overloaded("the server holds as many group states as it can")
	}
	s.stageGroup(next)
	// RFC 3903 wants a tag in every 200. This one is not kept, since there is nothing to refresh.
	return func() { c.confirmPublish(rand.Text(), granted) }, nil
}

func holdsGroupState(doc *xmlschema.Presence) bool {
	return len(doc.GroupStatuses) > 0 || doc.CallOngoing || doc.BroadcastAlias != "" || doc.RegroupAlias != ""
}

func groupStateIn(doc *xmlschema.Presence, group, operator sip.Identity) (g groupState, err error) {
	if len(doc.Tuples) > 0 {
		return g, badRequest("a group's document sets its state and holds no tuple: publish for a user to affiliate them")
	}
	read := func(place string, uri xmlschema.URI) sip.Identity {
		id, fault := identityIn(place, uri)
		err = cmp.Or(err, fault)
		return id
	}
	g = groupState{
		Group: group, CallOngoing: doc.CallOngoing,
		BroadcastAlias: read("groupBroadcastAlias", doc.BroadcastAlias), RegroupAlias: read("groupRegroupAlias", doc.RegroupAlias),
	}
	for _, status := range doc.GroupStatuses {
		by := cmp.Or(read("ModifiedBy", status.ModifiedBy), operator)
		if status.State == xmlschema.GroupEmergency {
			g.EmergencyBy = by
		} else {
			g.InPerilBy = by
		}
	}
	return g, err
}
