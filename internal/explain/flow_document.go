package explain

import (
	"slices"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// flowOf names the flow of a document by what it holds.
func flowOf(doc xmlschema.Document) flow {
	f := flowsByRoot[rootName(doc)]
	inService := func(service xmlschema.Service, extended bool) {
		f.clause += ", " + locationClauses[service]
		if extended {
			f.encoding = Extended
		}
	}
	switch d := doc.(type) {
	case *xmlschema.Configuration:
		inService(d.Service, d.NotReporting != nil)
	case *xmlschema.Request:
		inService(d.Service, d.Targets.Len() > 0 || d.Requester != xmlschema.User{})
	case *xmlschema.Report:
		inService(d.Service, isExtended(d))
		f.title = when(d.Emergency, "emergency ") + f.title
	case *xmlschema.Notification:
		if len(d.Statuses) > 0 {
			f.title, f.name, f.clause = "status", "location information subscription response and notification", "TS 23.280 10.9.2.6, 10.9.2.7"
		} else if len(d.Changes) > 0 {
			f.title = "membership"
		}
		if len(d.Reports) > 0 {
			f.title = reportCount(len(d.Reports))
		}
	case *xmlschema.HistoryReport:
		f.title = "history, " + reportCount(len(d.Reports))
	case *xmlschema.Presence:
		return presenceFlow(d)
	}
	return f
}

func isExtended(r *xmlschema.Report) bool {
	return len(r.Reporter.Users)+len(r.Reporter.Groups)+len(r.Affiliation)+len(r.Earlier) > 0 || r.Reporter.Label != "" ||
		r.Requester != xmlschema.User{} || r.History || r.Location.TimeOfReceipt || len(r.Location.MBMSSAIs) > 1
}

func presenceFlow(p *xmlschema.Presence) flow {
	hasMembers := slices.ContainsFunc(p.Tuples, func(t xmlschema.Tuple) bool {
		return slices.ContainsFunc(t.Affiliations, func(a xmlschema.Affiliation) bool { return a.Group == "" })
	})
	switch {
	case p.AboutAliases:
		return standardFlow("aliases", "functional alias activation or status", "TS 24.379 clause 9A")
	case hasMembers, len(p.GroupStatuses) > 0, p.CallOngoing, p.BroadcastAlias != "", p.RegroupAlias != "":
		return standardFlow("group data", "group dynamic data", "TS 23.280 10.1.5.6.1.3, TS 24.379 clause 9")
	case len(p.Tuples) == 0:
		return flowsByRoot["presence"]
	}
	return standardFlow("affiliation", "affiliation change or status", "TS 24.379 clause 9")
}

func rootName(doc xmlschema.Document) string {
	switch doc.(type) {
	case *xmlschema.Configuration:
		return "configuration"
	case *xmlschema.Report:
		return "report"
	case *xmlschema.Request:
		return "request"
	case *xmlschema.Info:
		return "info"
	case *xmlschema.ResourceLists:
		return "resource-lists"
	case *xmlschema.Filter:
		return "filter-set"
	case *xmlschema.Settings:
		return "poc-settings"
	case *xmlschema.ReportingTrigger:
		return "reporting-trigger"
	case *xmlschema.Subscription:
		return "subscription"
	case *xmlschema.Notification:
		return "notification"
	case *xmlschema.CancelSubscription:
		return "cancel-subscription"
	case *xmlschema.CancelSubscriptionResponse:
		return "cancel-subscription-response"
	case *xmlschema.Outcome:
		return "outcome"
	case *xmlschema.HistoryStatusRequest:
		return "history-status-request"
	case *xmlschema.HistoryStatus:
		return "history-status"
	case *xmlschema.HistoryRequest:
		return "history-request"
	case *xmlschema.HistoryReport:
		return "history-report"
	case *xmlschema.HistoryCancel:
		return "history-cancel"
	case *xmlschema.HistoryCancelResponse:
		return "history-cancel-response"
	case *xmlschema.TemporaryConfiguration:
		return "temporary-configuration"
	case *xmlschema.TemporaryConfigurationResponse:
		return "temporary-configuration-response"
	case *xmlschema.TriggerOverride:
		return "trigger-override"
	}
	return "presence"
}
