package target

import (
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// ErrUnasked refuses what a partner sends without having been asked.
var ErrUnasked = sip.Refuse(sip.StatusForbidden, "nobody has asked this partner for that")

// PartnerTargets is how a partner is asked about a member: its own groups and aliases go as they are, and a member of
// ours goes by its ID.
func (m *Member) PartnerTargets() (targets []journal.Target) {
	for _, via := range m.Via {
		target := journal.Target{ID: via.User, Label: via.Label, AtPartner: true}
		if via.AtPartner {
			target.Kind = via.Kind
		}
		if !slices.Contains(targets, target) {
			targets = append(targets, target)
		}
	}
	return targets
}

// DocumentTargets returns targets as a document names them.
func DocumentTargets(targets []journal.Target) (named xmlschema.Targets) {
	for _, target := range targets {
		switch uri := xmlschema.URI(target.ID); target.Kind {
		case journal.KindUser:
			named.Users = append(named.Users, xmlschema.TargetUser{ID: uri, Label: target.Label})
		case journal.KindGroup:
			named.Groups = append(named.Groups, uri)
		case journal.KindAlias:
			named.Aliases = append(named.Aliases, uri)
		}
	}
	return named
}

// Answered returns the targets that an answer about a user says it is for: the user, and groups and aliases.
func Answered(user sip.Identity, reporter xmlschema.Reporter) []journal.Target {
	targets := []journal.Target{{ID: user}}
	add := func(uri xmlschema.URI, kind journal.Kind) {
		if id, err := sip.ParseIdentity(string(uri)); err == nil && id.Domain() == user.Domain() {
			targets = append(targets, journal.Target{ID: id, Kind: kind})
		}
	}
	for _, group := range reporter.Groups {
		add(group, journal.KindGroup)
	}
	for _, u := range reporter.Users {
		add(u.Alias, journal.KindAlias)
	}
	return targets
}

// PartnerMember returns a partner's user as a member, by name or by the partner's word that they are in one of its
// targeted groups or aliases, or nil. Such a user is checked against this system's policy too.
func (set *Set) PartnerMember(user sip.Identity, reporter xmlschema.Reporter) *Member {
	var as []Via
	for _, claim := range Answered(user, reporter) {
		m := set.members[claim.ID]
		if m == nil {
			continue
		}
		for _, v := range m.Via {
			if claim.ID != user {
				if !v.AtPartner {
					continue
				}
				v.User, v.Kind = user, claim.Kind
			}
			as = append(as, v)
		}
	}
	if p := set.resolver.permittedUser(set.requester, set.action, user); p != nil && len(as) > 0 {
		return &Member{Party: p, Via: as}
	}
	return nil
}

// ReporterIn returns who a partner's answer says that it is about.
func ReporterIn(answer xmlschema.Document) (xmlschema.URI, xmlschema.Reporter) {
	switch answer := answer.(type) {
	case *xmlschema.Report:
		// The standard has room for the alias only beside the location.
		if holder := (xmlschema.User{ID: answer.User, Alias: answer.Location.Alias}); holder.ID != "" && holder.Alias != "" &&
			len(answer.Reporter.Users) == 0 {
			answer.Reporter.Users = []xmlschema.User{holder}
		}
		return answer.User, answer.Reporter
	case *xmlschema.HistoryReport:
		return "", answer.Reporter
	case *xmlschema.HistoryStatus:
		return "", answer.Reporter
	case *xmlschema.TemporaryConfigurationResponse:
		return "", answer.Reporter
	}
	return "", xmlschema.Reporter{}
}
