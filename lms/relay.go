package lms

import (
	"slices"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// The triggering event is mandatory towards a receiver, and optional in the standard's report.
const (
	eventOnDemand    xmlschema.TriggerID = "on-demand"
	eventUnspecified xmlschema.TriggerID = "unspecified"
)

// relay makes the report that a receiver gets about a member. It names each element that passes, so that a new one
// stays private until it is added here.
func relay(g sighting, about *member, to *party, service xmlschema.Service) *xmlschema.Report {
	stored := &g.fix.Report
	report := &xmlschema.Report{
		Service:   service,
		Emergency: g.newest().Report.Emergency,
		Triggers:  stored.Triggers,
		User:      about.name(),
		Reporter:  xmlschema.Reporter{Users: stored.Reporter.Users},
		Location:  stored.Location,
		Earlier:   stored.Earlier,
		History:   g.late,
	}
	if g.later != nil && !g.later.Report.Location.Empty() {
		report.Earlier = slices.Concat([]xmlschema.Location{g.later.Report.Location}, stored.Earlier)
	}
	if !to.Server {
		report.Reporter.Label = stored.Reporter.Label
	}
	return report
}

// relayNotified is relay for a notification (tables 10.9.2.7-1 and -2), which answers no request and tells an MC
// service server no alias.
func relayNotified(g sighting, about *member, to *party, service xmlschema.Service) *xmlschema.Report {
	report := relay(g, about, to, service)
	if len(report.Triggers) == 0 {
		report.Triggers = []xmlschema.TriggerID{eventUnspecified}
		if g.fix.Report.ID != "" {
			report.Triggers[0] = eventOnDemand
		}
	}
	if to.Server {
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
