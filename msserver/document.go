package msserver

import (
	"cmp"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// document builds the full state that a subscriber asked for.
func (s snapshot) document(d *directory) *xmlschema.Presence {
	slices.SortFunc(s.users, func(a, b published) int { return cmp.Compare(a.user, b.user) })
	doc := &xmlschema.Presence{Service: s.Service, Entity: xmlschema.URI(s.Subject), PublishID: s.publishID}
	switch s.View {
	case groupData:
		for _, member := range s.users {
			doc.Tuples = append(doc.Tuples, member.inGroup(s.Subject, slices.Contains(d.implicit[member.user], s.Subject)))
		}
		s.addGroupState(doc)
	case aliasHolders:
		doc.AboutAliases, doc.Tuples = true, []xmlschema.Tuple{s.holders()}
	case userAffiliations:
		doc.Tuples = s.affiliations(d.implicit[s.Subject])
	case userAliases:
		doc.AboutAliases, doc.Tuples = true, s.aliases()
	}
	return doc
}

// inGroup is a member's tuple (TS 24.379 9.2.2.3.10). An implicit affiliation has no client, so it names the user.
func (p published) inGroup(group sip.Identity, implicit bool) xmlschema.Tuple {
	tuple := xmlschema.Tuple{ID: xmlschema.URI(p.user)}
	if implicit {
		tuple.Affiliations = []xmlschema.Affiliation{{Client: xmlschema.ClientID(p.user)}}
	}
	for _, client := range p.groups {
		if until := client.until(group); !until.IsZero() {
			tuple.Affiliations = append(tuple.Affiliations, xmlschema.Affiliation{Client: client.Client, Expires: wholeSecond(until)})
		}
	}
	for _, alias := range activeIn(p.aliases) {
		tuple.Aliases = append(tuple.Aliases, xmlschema.AliasActivation{Alias: xmlschema.URI(alias)})
	}
	return tuple
}

func (s snapshot) addGroupState(doc *xmlschema.Presence) {
	addStatus := func(state xmlschema.GroupState, by sip.Identity) {
		if by != "" && s.wants(xmlschema.GroupDataEmergency) {
			doc.GroupStatuses = append(doc.GroupStatuses, xmlschema.GroupStatus{State: state, ModifiedBy: xmlschema.URI(by)})
		}
	}
	addStatus(xmlschema.GroupEmergency, s.group.EmergencyBy)
	addStatus(xmlschema.GroupInPeril, s.group.InPerilBy)
	doc.CallOngoing = s.group.CallOngoing && s.wants(xmlschema.GroupDataCall)
	if s.wants(xmlschema.GroupDataBroadcast) {
		doc.BroadcastAlias = xmlschema.URI(s.group.BroadcastAlias)
	}
	if s.wants(xmlschema.GroupDataRegroup) {
		doc.RegroupAlias = xmlschema.URI(s.group.RegroupAlias)
	}
}

// holders is an alias's one tuple (9A.2.2.3.8). It has the id that the filter selects.
func (s snapshot) holders() xmlschema.Tuple {
	tuple := xmlschema.Tuple{ID: xmlschema.URI(cmp.Or(s.Tuple, string(s.Subject)))}
	for _, holder := range s.users {
		var last time.Time
		for _, client := range holder.aliases {
			if until := client.until(s.Subject); until.After(last) {
				last = until
			}
		}
		tuple.Aliases = append(tuple.Aliases, xmlschema.AliasActivation{User: xmlschema.URI(holder.user), Expires: wholeSecond(last)})
	}
	return tuple
}

// affiliations is a user's status (9.2.1.3). Implicit groups hold on every client, and also when there is none.
func (s snapshot) affiliations(implicit []sip.Identity) (tuples []xmlschema.Tuple) {
	add := func(id string, groups []sip.Identity) {
		tuple := xmlschema.Tuple{ID: xmlschema.URI(id)}
		for _, group := range sortedSet(slices.Concat(groups, implicit)) {
			tuple.Affiliations = append(tuple.Affiliations, xmlschema.Affiliation{Group: xmlschema.URI(group), State: xmlschema.Affiliated})
		}
		tuples = append(tuples, tuple)
	}
	for _, client := range s.users[0].groups {
		if s.selects(string(client.Client)) {
			add(string(client.Client), activeIn([]*publication{client}))
		}
	}
	if len(tuples) == 0 && len(implicit) > 0 {
		add(cmp.Or(s.Tuple, string(s.Subject)), nil)
	}
	return tuples
}

// aliases is a user's alias status (9A.2.1.3).
func (s snapshot) aliases() (tuples []xmlschema.Tuple) {
	for _, client := range s.users[0].aliases {
		if !s.selects(string(client.Client)) {
			continue
		}
		tuple := xmlschema.Tuple{ID: xmlschema.URI(client.Client)}
		for _, e := range client.Entries {
			state := xmlschema.Activated
			if e.Waiting {
				state = xmlschema.TakeOverPossible
			}
			tuple.Aliases = append(tuple.Aliases, xmlschema.AliasActivation{Alias: xmlschema.URI(e.ID), State: state})
		}
		tuples = append(tuples, tuple)
	}
	return tuples
}

// wholeSecond rounds up, so that a subscriber drops nobody early.
func wholeSecond(t time.Time) time.Time { return t.Add(time.Second - 1).Truncate(time.Second) }
