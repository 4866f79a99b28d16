package target

import (
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/policy"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// The triggering event is mandatory towards a receiver, and optional in the standard's report.
const (
	EventOnDemand    xmlschema.TriggerID = "on-demand"
	EventUnspecified xmlschema.TriggerID = "unspecified"
)

// Relay makes the report that a target set's requester gets about a member. It names each element that passes, so that
// a new one stays private until it is added here.
func (set *Set) Relay(out fixes.Outgoing, about *Member, service xmlschema.Service) *xmlschema.Report {
	stored := &out.Fix.Report
	report := &xmlschema.Report{
		Service:     service,
		Emergency:   out.Newest().Report.Emergency,
		Triggers:    stored.Triggers,
		User:        about.Name(),
		Reporter:    about.Reporter(stored.Reporter.Users),
		Affiliation: set.affiliation(about, stored.Affiliation),
		Location:    stored.Location,
		Earlier:     stored.Earlier,
		History:     out.Late,
	}
	if out.Later != nil && !out.Later.Report.Location.Empty() {
		report.Earlier = slices.Concat([]xmlschema.Location{out.Later.Report.Location}, stored.Earlier)
	}
	if set.requester.Partner != nil {
		report.Reporter.Users = slices.DeleteFunc(slices.Clone(report.Reporter.Users), func(u xmlschema.User) bool {
			id, _ := sip.ParseIdentity(string(u.ID))
			return !set.resolver.rules.Load().SpeaksFor(id)
		})
	}
	if !set.requester.Server {
		report.Reporter.Label = stored.Reporter.Label
	}
	return report
}

// EventsOf returns the triggering events of a fix, of which there is at least one.
func EventsOf(fix *journal.Fix) []xmlschema.TriggerID {
	switch {
	case len(fix.Report.Triggers) > 0:
		return fix.Report.Triggers
	case fix.Report.ID != "":
		return []xmlschema.TriggerID{EventOnDemand}
	}
	return []xmlschema.TriggerID{EventUnspecified}
}

// RelayHistory is relay for a history report (10.9.2.14), which tells of the past alone. The indicator is for a fix that
// a live criterion made (NOTE 2), which only the client knows of one that it stored.
func (set *Set) RelayHistory(fix *journal.Fix, about *Member, service xmlschema.Service) *xmlschema.Report {
	report := set.Relay(fixes.Outgoing{Fix: fix}, about, service)
	report.Triggers, report.Affiliation = EventsOf(fix), nil
	report.History = fix.Report.History || !fix.Recovered && len(fix.Report.Triggers) > 0
	return report
}

// RelayNotified is relay for a notification (tables 10.9.2.7-1 and -2), which answers no request and tells an MC
// service server no alias.
func (set *Set) RelayNotified(out fixes.Outgoing, about *Member, service xmlschema.Service) *xmlschema.Report {
	report := set.Relay(out, about, service)
	report.Triggers = EventsOf(out.Fix)
	if set.requester.Server {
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

// Reporter adds the targeted groups and aliases that a report answers to the identities that the client gave.
func (m *Member) Reporter(claimed []xmlschema.User) xmlschema.Reporter {
	const maxIdentities = 64 // in one report
	reporter := xmlschema.Reporter{Users: claimed}
	for _, via := range m.Via {
		switch holder := (xmlschema.User{ID: xmlschema.URI(via.User), Alias: xmlschema.URI(via.ID)}); via.Kind {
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
func (set *Set) affiliation(about *Member, claimed []xmlschema.URI) (groups []xmlschema.URI) {
	const maxGroups = 64 // so that a report stays small
	s := set.resolver
	add := func(group sip.Identity) {
		if s.mayTarget(set.requester, policy.Request, group) || s.mayTarget(set.requester, policy.Subscribe, group) {
			groups = append(groups, xmlschema.URI(group))
		}
	}
	for _, id := range about.IDs {
		for g := range s.groups.byMember[id] {
			if g.kind == journal.KindGroup {
				add(g.id)
			}
		}
	}
	for _, uri := range claimed[:min(len(claimed), maxGroups)] {
		id, _ := sip.ParseIdentity(string(uri))
		_, kind := s.rules.Load().OwnerOf(id)
		if kind == journal.KindGroup && s.groups.byID[id] == nil || about.Partner != nil && about.Partner.Has(id) {
			add(id)
		}
	}
	slices.Sort(groups)
	groups = slices.Compact(groups)
	return groups[:min(len(groups), maxGroups)]
}
