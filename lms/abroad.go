package lms

import (
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

var errUnasked = sip.Refuse(sip.StatusForbidden, "nobody has asked this partner for that")

// targetsAbroad is how a partner is asked about a member: its own groups and aliases go as they are, and a member of
// ours goes by its ID.
func (m *member) targetsAbroad() (targets []journal.Target) {
	for _, via := range m.as {
		target := journal.Target{ID: via.user, Label: via.Label, Abroad: true}
		if via.Abroad {
			target.Kind = via.Kind
		}
		if !slices.Contains(targets, target) {
			targets = append(targets, target)
		}
	}
	return targets
}

func documentTargets(targets []journal.Target) (named xmlschema.Targets) {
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

// userIn returns whom a partner's answer is about, and refuses one that speaks of anyone from another system.
func (p *partner) userIn(named xmlschema.URI, reporter xmlschema.Reporter) (user sip.Identity, err error) {
	uris := []xmlschema.URI{named}
	for _, u := range reporter.Users {
		uris = append(uris, u.ID)
	}
	for _, uri := range slices.Backward(slices.DeleteFunc(uris, func(uri xmlschema.URI) bool { return uri == "" })) {
		if user, err = sip.ParseIdentity(string(uri)); err != nil || !p.has(user) {
			return "", errThirdSystem
		}
	}
	if user == "" {
		return "", sip.Refuse(sip.StatusBadRequest, "the reporting user's ID is missing")
	}
	return user, nil
}

// answered returns the targets that an answer about a user says it is for: the user, and groups and aliases.
func answered(user sip.Identity, reporter xmlschema.Reporter) []journal.Target {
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

// memberAbroad returns a partner's user as a member, by name or by the partner's word that they are in one of its
// targeted groups or aliases, or nil. Such a user is checked against this system's policy too.
func (a *audience) memberAbroad(user sip.Identity, reporter xmlschema.Reporter) *member {
	var as []via
	for _, claim := range answered(user, reporter) {
		m := a.members[claim.ID]
		if m == nil {
			continue
		}
		for _, v := range m.as {
			if claim.ID != user {
				if !v.Abroad {
					continue
				}
				v.user, v.Kind = user, claim.Kind
			}
			as = append(as, v)
		}
	}
	if p := a.server.permittedUser(a.requester, a.action, user); p != nil && len(as) > 0 {
		return &member{party: p, as: as}
	}
	return nil
}

// sightingAbroad wraps a partner's report. Its own server has judged it, and here it only gets a time if it has none.
func sightingAbroad(user sip.Identity, report *xmlschema.Report) sighting {
	fix := &journal.Fix{User: user, Device: journal.DeviceID(report.Reporter.Label), Received: time.Now(), Report: *report}
	date := func(l *xmlschema.Location) {
		if l.Time.IsZero() {
			l.Time, l.TimeOfReceipt = fix.Received, true
		}
	}
	date(&fix.Report.Location)
	for i := range fix.Report.Earlier {
		date(&fix.Report.Earlier[i])
	}
	return sighting{fix: fix, late: report.History, abroad: true}
}

// reporterIn returns who a partner's answer says that it is about.
func reporterIn(answer xmlschema.Document) (xmlschema.URI, xmlschema.Reporter) {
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
