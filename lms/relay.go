package lms

import (
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// The triggering event is mandatory towards a receiver, and optional in the standard's report.
const (
	eventOnDemand    xmlschema.TriggerID = "on-demand"
	eventUnspecified xmlschema.TriggerID = "unspecified"
)

// relay makes the report that an audience's requester gets about a member. It names each element that passes, so that
// a new one stays private until it is added here.
func (a *audience) relay(g sighting, about *member, service xmlschema.Service) *xmlschema.Report {
	stored := &g.fix.Report
	report := &xmlschema.Report{
		Service:     service,
		Emergency:   g.newest().Report.Emergency,
		Triggers:    stored.Triggers,
		User:        about.name(),
		Reporter:    about.reporter(stored.Reporter.Users),
		Affiliation: a.affiliation(about, stored.Affiliation),
		Location:    stored.Location,
		Earlier:     stored.Earlier,
		History:     g.late,
	}
	if g.later != nil && !g.later.Report.Location.Empty() {
		report.Earlier = slices.Concat([]xmlschema.Location{g.later.Report.Location}, stored.Earlier)
	}
	if a.requester.partner != nil {
		report.Reporter.Users = slices.DeleteFunc(slices.Clone(report.Reporter.Users), func(u xmlschema.User) bool {
			id, _ := sip.ParseIdentity(string(u.ID))
			return !a.server.directory.speaksFor(id)
		})
	}
	if !a.requester.Server {
		report.Reporter.Label = stored.Reporter.Label
	}
	return report
}

func eventsOf(fix *journal.Fix) []xmlschema.TriggerID {
	switch {
	case len(fix.Report.Triggers) > 0:
		return fix.Report.Triggers
	case fix.Report.ID != "":
		return []xmlschema.TriggerID{eventOnDemand}
	}
	return []xmlschema.TriggerID{eventUnspecified}
}

// relayHistory is relay for a history report (10.9.2.14), which tells of the past alone. The indicator is for a fix that
// a live criterion made (NOTE 2), which only the client knows of one that it stored.
func (a *audience) relayHistory(fix *journal.Fix, about *member, service xmlschema.Service) *xmlschema.Report {
	report := a.relay(sighting{fix: fix}, about, service)
	report.Triggers, report.Affiliation = eventsOf(fix), nil
	report.History = fix.Report.History || !fix.Recovered && len(fix.Report.Triggers) > 0
	return report
}

// relayNotified is relay for a notification (tables 10.9.2.7-1 and -2), which answers no request and tells an MC
// service server no alias.
func (a *audience) relayNotified(g sighting, about *member, service xmlschema.Service) *xmlschema.Report {
	report := a.relay(g, about, service)
	report.Triggers = eventsOf(g.fix)
	if a.requester.Server {
		report.Location.Alias = ""
		report.Earlier, report.Reporter.Users = slices.Clone(report.Earlier), slices.Clone(report.Reporter.Users)
		for i := range report.Earlier {
			report.Earlier[i].Alias = ""
		}
		for i := range report.Reporter.Users {
			report.Reporter.Users[i].Alias = ""
		}
	}
	return report
}

// reporter adds the targeted groups and aliases that a report answers to the identities that the client gave.
func (m *member) reporter(claimed []xmlschema.User) xmlschema.Reporter {
	const maxIdentities = 64 // in one report
	reporter := xmlschema.Reporter{Users: claimed}
	for _, via := range m.as {
		switch holder := (xmlschema.User{ID: xmlschema.URI(via.user), Alias: xmlschema.URI(via.ID)}); via.Kind {
		case journal.KindGroup:
			reporter.Groups = append(reporter.Groups, xmlschema.URI(via.ID))
		case journal.KindAlias:
			if !slices.Contains(reporter.Users, holder) {
				reporter.Users = slices.Concat([]xmlschema.User{holder}, reporter.Users)
			}
		case journal.KindUser:
		}
	}
	reporter.Users = reporter.Users[:min(len(reporter.Users), maxIdentities)]
	return reporter
}

// affiliation lists those of a user's groups that the requester may target. For a group that is followed the MC
// service server's word counts, and for any other the client's, or its own system's.
func (a *audience) affiliation(about *member, claimed []xmlschema.URI) (groups []xmlschema.URI) {
	const maxGroups = 64 // so that a report stays small
	s := a.server
	add := func(group sip.Identity) {
		if s.mayTarget(a.requester, policy.Request, group) || s.mayTarget(a.requester, policy.Subscribe, group) {
			groups = append(groups, xmlschema.URI(group))
		}
	}
	for _, id := range about.IDs {
		for r := range s.rostersOf[id] {
			if r.kind == journal.KindGroup {
				add(r.id)
			}
		}
	}
	for _, uri := range claimed[:min(len(claimed), maxGroups)] {
		id, _ := sip.ParseIdentity(string(uri))
		_, kind := s.directory.ownerOf(id)
		if kind == journal.KindGroup && s.rosters[id] == nil || about.partner != nil && about.partner.has(id) {
			add(id)
		}
	}
	slices.Sort(groups)
	groups = slices.Compact(groups)
	return groups[:min(len(groups), maxGroups)]
}
