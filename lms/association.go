package lms

import (
	"maps"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// An IMS core registers several public identities of a user at once, and may assert any of them (TS 24.229 5.4.1.7).
// The log-ons of such a set are kept at one of its SIP identities, and the others are associated with that one.

// maxAssociated bounds the identities that are associated with one.
const maxAssociated = 32

// associated returns the identities that the core has last named beside the one that has these log-ons.
func (all logons) associated() journal.Identities {
	if l := all.latest(func(l journal.Logon) bool { return l.Registered() && l.Core }); l != nil {
		return l.Associated
	}
	return ""
}

// registeredAs returns the SIP identity that an identity is associated with, or else the identity itself. An identity
// stays its own if the file says whose it is, if it has log-ons, or if two users claim it.
func (s *Server) registeredAs(id sip.Identity) sip.Identity {
	if s.directory.partners[id.Domain()] != nil || len(s.associations[id]) != 1 || s.logons[id] != nil || s.directory.listed[id] != nil {
		return id
	}
	if owner, _ := s.directory.ownerOf(id); owner == nil && !s.isSelf(id) {
		for identity := range s.associations[id] {
			return identity
		}
	}
	return id
}

// targetOf is registeredAs for a target. Tokens say more than a core does: a user who has logged on stays themselves,
// and a radio where someone has is not its own user.
func (s *Server) targetOf(id sip.Identity) sip.Identity {
	identity := s.registeredAs(id)
	if identity != id && (s.logonsOf[id] != nil || s.logons[identity].latest(journal.Logon.Proven) != nil) {
		return id
	}
	return identity
}

// allRegisteredAs is registeredAs for each of a sender's identities.
func (s *Server) allRegisteredAs(believed []sip.Identity) []sip.Identity {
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
func (s *Server) withAssociated(sender *party) *party {
	associated := s.logons[sender.identity].associated()
	if associated == "" {
		return sender
	}
	known := *sender
	known.associated = slices.DeleteFunc(associated.List(), func(id sip.Identity) bool { return s.registeredAs(id) != sender.identity })
	return &known
}

// identityFor returns where the log-ons of a registered set belong: where they are already, or else at the identity that
// is a user's here. A token says who the user is, so a radio that shows one keeps its own identity.
func (s *Server) identityFor(to sip.Identity, associated []sip.Identity, tokens bool) sip.Identity {
	if known := s.registeredAs(to); known != to && (len(associated) == 0 || slices.Contains(associated, known)) {
		return known
	}
	if tokens || s.logons[to].latest(journal.Logon.Proven) != nil {
		return to
	}
	users := slices.DeleteFunc(append([]sip.Identity{to}, associated...), func(id sip.Identity) bool {
		taken := id != to && s.logons[id] != nil && !s.associations[to][id] // by a set that lacks this identity
		return taken || s.directory.localUser(id) == nil
	})
	if holder := s.directory.holderOf(users); holder != nil {
		return users[slices.IndexFunc(users, func(id sip.Identity) bool { return slices.Contains(holder.IDs, id) })]
	}
	return to
}

// associatedBy returns the identities to keep with a log-on at an identity. A REGISTER that names none changes nothing.
func (a *authorisation) associatedBy(told sip.ThirdParty) journal.Identities {
	if len(told.Associated) == 0 {
		return a.before.associated()
	}
	to, _ := a.To()
	others := slices.DeleteFunc(append([]sip.Identity{to}, told.Associated...), func(id sip.Identity) bool { return id == a.identity })
	slices.Sort(others)
	others = slices.Compact(others)
	return journal.JoinIdentities(others[:min(len(others), maxAssociated)])
}

// usersNamed returns whom each identity stands for as a target, of those that a change of log-ons may affect.
func (s *Server) usersNamed(change *journal.Logons) map[sip.Identity]sip.Identity {
	users := map[sip.Identity]sip.Identity{}
	for _, l := range slices.Concat(s.logons[change.Identity], change.List) {
		users[l.User] = s.userNamed(l.User)
	}
	for _, id := range slices.Concat(s.logons[change.Identity].associated().List(), logons(change.List).associated().List(), []sip.Identity{change.Identity}) {
		users[id] = s.userNamed(id)
	}
	return users
}

func (s *Server) userNamed(id sip.Identity) sip.Identity {
	return s.directory.homeOf(s.targetOf(id))
}

// followAssociations has subscriptions, triggers and streams follow whom their targets stand for now.
func (s *Server) followAssociations(before map[sip.Identity]sip.Identity) {
	for id, user := range before {
		if s.userNamed(id) == user {
			continue
		}
		for _, sub := range slices.Collect(maps.Keys(s.watchers[user])) {
			if sub.audience.names(user, id) {
				sub.audience.reconsider(sub.subscriber)
				if sub.ours() {
					s.revokeTargets(sub)
				}
			}
		}
		for _, o := range slices.Collect(maps.Keys(s.ordersOn[user])) {
			if o.audience.names(user, id) {
				o.audience.reconsider(o.owner)
				if o.ours() {
					s.revokeOrder(o)
				}
			}
		}
		for st := range s.streams {
			if st.audience != nil && st.audience.names(user, id) {
				st.reconsider()
			}
		}
	}
}

// names reports whether a user is in the audience under an identity.
func (a *audience) names(user, id sip.Identity) bool {
	m := a.members[user]
	return m != nil && slices.ContainsFunc(m.as, func(v via) bool { return v.user == id })
}
