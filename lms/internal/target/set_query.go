package target

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Requester returns on whose behalf the set is kept.
func (set *Set) Requester() *directory.Party { return set.requester }

// Action returns what the requester does with the members.
func (set *Set) Action() policy.Action { return set.action }

// Allowed returns the targets that the policy allows.
func (set *Set) Allowed() []journal.Target { return set.allowed }

// Revoked returns the targets that were permitted when they were stored, and no longer are.
func (set *Set) Revoked() []journal.Target { return set.revoked }

// Len returns the number of members.
func (set *Set) Len() int { return len(set.members) }

// Member returns nil for an ID that is not in the set.
func (set *Set) Member(id sip.Identity) *Member { return set.members[id] }

// IDs yields the members' IDs.
func (set *Set) IDs() iter.Seq[sip.Identity] { return maps.Keys(set.members) }

// Permits asks the policy about a member again.
func (set *Set) Permits(m *Member) bool {
	return set.resolver.Permits(set.requester, set.action, m.Party)
}

// PermitsUser asks the policy about a user whom a partner has named.
func (set *Set) PermitsUser(id sip.Identity) bool {
	return set.resolver.permittedUser(set.requester, set.action, id) != nil
}

// Ordered returns the members in the order in which they came.
func (set *Set) Ordered() []*Member {
	return slices.SortedFunc(maps.Values(set.members), func(x, y *Member) int { return cmp.Compare(x.rank, y.rank) })
}

// Names reports whether a user is in the target set under an identity.
func (set *Set) Names(user, id sip.Identity) bool {
	m := set.members[user]
	return m != nil && slices.ContainsFunc(m.Via, func(v Via) bool { return v.User == id })
}

// MemberFor returns nil unless the target set takes in the device, as of now.
func (set *Set) MemberFor(out fixes.Outgoing) *Member {
	m := set.members[out.Fix.User]
	if out.Foreign {
		m = set.PartnerMember(out.Fix.User, out.Fix.Report.Reporter)
	}
	if m != nil && m.Covers(out.Label()) {
		return m
	}
	return nil
}

// MayLeave is the check that a location passes as it leaves.
func (set *Set) MayLeave(out fixes.Outgoing) bool {
	m := set.MemberFor(out)
	return m != nil && set.resolver.Permits(set.requester, set.action, m.Party)
}

// StandingOf is "ok", or for a group or alias whose members are not known for sure, "pending".
func (set *Set) StandingOf(target journal.Target) xmlschema.Result {
	if g := set.resolver.groups.byID[target.ID]; g != nil && target.HasMembers() {
		return g.result
	}
	return xmlschema.ResultOK
}

// FinalStandingOf is StandingOf for a request that waits no longer, so a group that was never confirmed has failed.
func (set *Set) FinalStandingOf(target journal.Target) xmlschema.Result {
	result, g := set.StandingOf(target), set.resolver.groups.byID[target.ID]
	switch {
	case result != xmlschema.ResultPending || !g.confirmed.IsZero():
		return result
	case g.isSettled():
		return xmlschema.ResultUnreachable
	}
	return xmlschema.ResultTimeout
}

// Unsettled returns the groups and aliases of which their servers have said nothing yet.
func (set *Set) Unsettled() (unsettled Pins) {
	for g := range set.groups {
		if !g.isSettled() {
			unsettled = append(unsettled, g)
		}
	}
	return unsettled
}
