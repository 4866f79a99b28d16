package msserver

import (
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// snapshot is what one document is built from. It shares the publications, which never change.
type snapshot struct {
	terms
	publishID string
	group     groupState
	users     []published // in no order
}

// published is all that one user has published.
type published struct {
	user            sip.Identity
	groups, aliases []*publication
}

// snapshot only copies, because the caller holds s.mu.
func (s *Server) snapshot(t terms, publishID string) snapshot {
	st := s.settled
	copied := snapshot{terms: t, publishID: publishID, group: st.groups[t.Subject]}
	add := func(user sip.Identity) {
		copied.users = append(copied.users, published{user, st.byOwner[ref{ofGroups, user}], st.byOwner[ref{ofAliases, user}]})
	}
	var listed map[sip.Identity]bool
	var implicit []sip.Identity
	switch {
	case t.View == userAffiliations, t.View == userAliases:
		add(t.Subject)
		return copied
	case t.View == aliasHolders:
		listed = st.users[ref{ofAliases, t.Subject}]
	case t.wants(xmlschema.GroupDataAffiliation):
		listed, implicit = st.users[ref{ofGroups, t.Subject}], s.directory.groups[t.Subject].Implicit
	}
	copied.users = make([]published, 0, len(listed)+len(implicit))
	for user := range listed {
		if t.selects(string(user)) {
			add(user)
		}
	}
	for _, user := range implicit {
		if !listed[user] && t.selects(string(user)) {
			add(user)
		}
	}
	return copied
}
