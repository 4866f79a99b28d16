package registrar

import (
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// An IMS core registers several public identities of a user at once, and may assert any of them (TS 24.229 5.4.1.7).
// The log-ons of such a set are kept at one of its SIP identities, and the others are associated with that one.

// maxAssociated bounds the identities that are associated with one.
const maxAssociated = 32

// registeredAs returns the SIP identity that an identity is associated with, or else the identity itself. An identity
// stays its own if the file says whose it is, if it has log-ons, or if two users claim it.
func (s *Registry) registeredAs(id sip.Identity) sip.Identity {
	if s.rules.Load().PartnerOf(id) != nil || len(s.associations[id]) != 1 || s.logons[id] != nil || s.rules.Load().Listed(id) != nil {
		return id
	}
	if owner, _ := s.rules.Load().OwnerOf(id); owner == nil && !s.rules.Load().IsSelf(id) {
		for identity := range s.associations[id] {
			return identity
		}
	}
	return id
}

// TargetOf is registeredAs for a target. Tokens say more than a core does: a user who has logged on stays themselves,
// and a radio where someone has is not its own user.
func (s *Registry) TargetOf(id sip.Identity) sip.Identity {
	identity := s.registeredAs(id)
	if identity != id && (s.logonsOf[id] != nil || s.logons[identity].Latest(journal.Logon.Proven) != nil) {
		return id
	}
	return identity
}

// allRegisteredAs is registeredAs for each of a sender's identities.
func (s *Registry) allRegisteredAs(believed []sip.Identity) []sip.Identity {
	if len(s.associations) == 0 {
		return believed
	}
	registered := make([]sip.Identity, len(believed))
	for i, id := range believed {
		registered[i] = s.registeredAs(id)
	}
	return registered
}

// withAssociated returns the sender with the further identities that it may name itself by.
func (s *Registry) withAssociated(sender *directory.Party) *directory.Party {
	associated := s.logons[sender.Identity].Associated()
	if associated == "" {
		return sender
	}
	known := *sender
	known.Associated = slices.DeleteFunc(associated.List(), func(id sip.Identity) bool { return s.registeredAs(id) != sender.Identity })
	return &known
}

// identityFor returns where the log-ons of a registered set belong: where they are already, or else at the identity that
// is a user's here. A token says who the user is, so a radio that shows one keeps its own identity.
func (s *Registry) identityFor(to sip.Identity, associated []sip.Identity, tokens bool) sip.Identity {
	if known := s.registeredAs(to); known != to && (len(associated) == 0 || slices.Contains(associated, known)) {
		return known
	}
	if tokens || s.logons[to].Latest(journal.Logon.Proven) != nil {
		return to
	}
	users := slices.DeleteFunc(append([]sip.Identity{to}, associated...), func(id sip.Identity) bool {
		taken := id != to && s.logons[id] != nil && !s.associations[to][id] // by a set that lacks this identity
		return taken || s.rules.Load().LocalUser(id) == nil
	})
	if holder := s.rules.Load().HolderOf(users); holder != nil {
		return users[slices.IndexFunc(users, func(id sip.Identity) bool { return slices.Contains(holder.IDs, id) })]
	}
	return to
}

// usersNamed returns whom each identity stands for as a target, of those that a change of log-ons may affect.
func (s *Registry) usersNamed(change *journal.Logons) map[sip.Identity]sip.Identity {
	users := map[sip.Identity]sip.Identity{}
	for _, l := range slices.Concat(s.logons[change.Identity], change.List) {
		users[l.User] = s.UserNamed(l.User)
	}
	before, after := s.logons[change.Identity].Associated(), directory.Logons(change.List).Associated()
	for _, id := range slices.Concat(before.List(), after.List(), []sip.Identity{change.Identity}) {
		users[id] = s.UserNamed(id)
	}
	return users
}

// UserNamed returns the ID under which the data of the user whom a target stands for is stored.
func (s *Registry) UserNamed(id sip.Identity) sip.Identity {
	return s.rules.Load().HomeOf(s.TargetOf(id))
}
