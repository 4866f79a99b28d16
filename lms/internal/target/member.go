package target

import (
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Via is one reason why a user is in a target set.
type Via struct {
	journal.Target
	User sip.Identity // the MC service ID by which the target names them
}

// StatusName is how a status about the user names them.
func (v Via) StatusName() xmlschema.URI {
	if v.User == v.ID {
		return v.Name()
	}
	return xmlschema.URI(v.User)
}

// Change is a user joining or leaving a targeted group or alias.
type Change struct {
	Via
	Left     bool
	Newcomer *directory.Party // set if the target set did not take in all of the user's devices before
}

// Member is a user in a target set, or a group or alias of a partner. A change replaces it, so it can be read without
// the lock.
type Member struct {
	*directory.Party
	Via  []Via
	rank int
}

// Name is the MC service ID by which the requester knows the user.
func (m *Member) Name() xmlschema.URI { return xmlschema.URI(m.Via[0].User) }

// Covers reports whether the targets take in a device with this label.
func (m *Member) Covers(label xmlschema.Label) bool {
	return slices.ContainsFunc(m.Via, func(v Via) bool { return v.Label == "" || v.Label == label })
}

// Aliases returns those by which the user is targeted, of which their device is told (tables 10.9.2.3-2, 10.9.2.17-1).
func (m *Member) Aliases() (aliases []xmlschema.URI) {
	for _, via := range m.Via {
		if via.Kind == journal.KindAlias {
			aliases = append(aliases, xmlschema.URI(via.ID))
		}
	}
	return aliases
}

// IsNamed reports whether the user is a target in their own right, and not only through a group or alias.
func (m *Member) IsNamed() bool {
	return slices.ContainsFunc(m.Via, func(v Via) bool { return v.Kind == journal.KindUser })
}

// IsNamedAtPartner reports whether the requester has named the member as a partner's, rather than a group of this system.
func (m *Member) IsNamedAtPartner() bool {
	return slices.ContainsFunc(m.Via, func(v Via) bool { return v.AtPartner })
}
