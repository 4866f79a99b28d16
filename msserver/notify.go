package msserver

import (
	"slices"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// audience is the subscriptions whose documents a batch has changed (TS 23.280 10.1.5.6.4.2).
type audience map[*feed]bool

// settle shows a batch to subscribers all at once, so that nobody sees half a take-over.
func (s *Server) settle(b batch) {
	woken := audience{}
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, c := range b.changes {
		s.settleChange(c, woken)
	}
	for _, g := range b.groups {
		changed := differences(s.settled.setGroup(g), g)
		for f := range s.watchers[topic{groupData, g.Group}] {
			if changed != 0 && f.terms.wants(changed) {
				woken[f] = true
			}
		}
	}
	for f := range woken {
		f.notifier.Wake()
	}
}

func (s *Server) settleChange(c change, woken audience) {
	listing, own := groupData, userAffiliations
	if c.Kind == ofAliases {
		listing, own = aliasHolders, userAliases
	}
	had := s.settled.byOwner[c.owner()]
	before, after := s.settled.apply(c)

	// A refresh counts, because these documents say when an entry expires.
	for _, e := range slices.Concat(before.entries(), after.entries()) {
		if !before.until(e.ID).Equal(after.until(e.ID)) {
			s.tellListing(topic{listing, e.ID}, c.User, woken)
		}
	}
	// A group's document shows its members' aliases.
	if c.Kind == ofAliases && !slices.Equal(activeIn(had), activeIn(s.settled.byOwner[c.owner()])) {
		for _, group := range slices.Concat(activeIn(s.settled.byOwner[ref{ofGroups, c.User}]), s.directory.implicit[c.User]) {
			s.tellListing(topic{groupData, group}, c.User, woken)
		}
	}
	// A client waits for its p-id, even if nothing has changed.
	if c.publishID != "" || (before == nil) != (after == nil) || !slices.Equal(before.entries(), after.entries()) {
		for f := range s.watchers[topic{own, c.User}] {
			if f.terms.selects(string(c.Client)) {
				f.publishID, woken[f] = c.publishID, true
			}
		}
	}
}

// tellListing finds those who see a user in a group's or an alias's document.
func (s *Server) tellListing(t topic, user sip.Identity, woken audience) {
	for f := range s.watchers[t] {
		if f.terms.wants(xmlschema.GroupDataAffiliation) && f.terms.selects(string(user)) {
			woken[f] = true
		}
	}
}

func differences(a, b groupState) (changed xmlschema.GroupData) {
	mark := func(data xmlschema.GroupData, differs bool) {
		if differs {
			changed |= data
		}
	}
	mark(xmlschema.GroupDataEmergency, a.EmergencyBy != b.EmergencyBy || a.InPerilBy != b.InPerilBy)
	mark(xmlschema.GroupDataCall, a.CallOngoing != b.CallOngoing)
	mark(xmlschema.GroupDataBroadcast, a.BroadcastAlias != b.BroadcastAlias)
	mark(xmlschema.GroupDataRegroup, a.RegroupAlias != b.RegroupAlias)
	return changed
}
