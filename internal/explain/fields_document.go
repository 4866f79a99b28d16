package explain

import (
	"fmt"
	"strconv"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// documentFields gives every value of a document.
func (r *reader) documentFields(doc xmlschema.Document) (f fields) {
	switch d := doc.(type) {
	case *xmlschema.Report:
		return r.report(d, r.sender)
	case *xmlschema.Configuration:
		return r.configuration(d)
	case *xmlschema.Request:
		return r.request(d)
	case *xmlschema.Info:
		return r.info(d)
	case *xmlschema.Presence:
		return r.presence(d)
	case *xmlschema.Filter:
		return r.filter(d)
	case *xmlschema.Notification:
		return r.notification(d)
	case *xmlschema.ResourceLists:
		r.uris(&f, "target", d.URIs)
	case *xmlschema.Settings:
		f.add("client", string(d.Client))
		if d.ProfileIndex != nil {
			f.add("user profile", strconv.Itoa(*d.ProfileIndex))
		}
	case *xmlschema.Subscription:
		f.add("requester", r.user(d.Requester))
		r.targets(&f, d.Targets)
		f.add("interval", duration(d.Interval)+when(d.Interval == 0, " (each report at once)"))
	default:
		return r.exchangeFields(doc)
	}
	return f
}

func (r *reader) request(d *xmlschema.Request) (f fields) {
	f.add("ID", string(d.ID))
	f.add("refresh", when(d.Refresh, "yes: a fresh location")+when(!d.Refresh, "no: a stored location will do"))
	f.add("requester", r.user(d.Requester))
	r.targets(&f, d.Targets)
	f.add("filter", areaFilter(d.Filter))
	return f
}

func areaFilter(filter *xmlschema.AreaFilter) string {
	if filter == nil {
		return ""
	}
	return fmt.Sprintf("only if %s area %s", when(filter.Inside, "inside")+when(!filter.Inside, "outside"), filter.Area)
}

func (r *reader) info(d *xmlschema.Info) (f fields) {
	r.token(&f, d.AccessToken)
	f.add("request URI", r.identity(d.RequestURI))
	f.add("calling user", r.identity(d.CallingUser))
	f.add("calling group", r.identity(d.CallingGroup))
	f.flag("emergency", d.Emergency)
	f.flag("alert", d.Alert)
	f.flag("imminent peril", d.ImminentPeril)
	f.add("client", string(d.ClientID))
	f.add("caller's alias", r.identity(d.Alias))
	f.add("alias to locate", r.identity(d.LocateAlias))
	f.add("request type", d.RequestType)
	return f
}

func (r *reader) notification(d *xmlschema.Notification) (f fields) {
	f.add("subscriber", r.identity(d.Subscriber))
	f.add("skipped", when(d.Skipped > 0, reportCount(d.Skipped)+", since the subscriber fell behind"))
	r.statuses(&f, d.Statuses...)
	for _, change := range d.Changes {
		f.add(when(change.Left, "left")+when(!change.Left, "joined"), r.identity(change.Target)+": "+r.identity(change.User))
	}
	r.reports(&f, d.Reports, "")
	return f
}

func (r *reader) presence(d *xmlschema.Presence) (f fields) {
	f.add("entity", r.identity(d.Entity))
	f.add("service", d.Service.String())
	for _, tuple := range d.Tuples {
		var t fields
		for _, a := range tuple.Affiliations {
			t.add("affiliation", phrase(r.identity(a.Group), labelled("client", string(a.Client)), string(a.State), labelled("until", moment(a.Expires))))
		}
		for _, a := range tuple.Aliases {
			t.add("alias", phrase(r.identity(a.Alias), labelled("held by", r.identity(a.User)), string(a.State), labelled("until", moment(a.Expires))))
		}
		t.flag("take-over", tuple.TakeOver)
		f.group("tuple", r.identity(tuple.ID), t)
	}
	for _, status := range d.GroupStatuses {
		f.add("group status", phrase(string(status.State), labelled("set by", r.identity(status.ModifiedBy))))
	}
	f.flag("call ongoing", d.CallOngoing)
	f.add("broadcast alias", r.identity(d.BroadcastAlias))
	f.add("regroup alias", r.identity(d.RegroupAlias))
	f.add("publication ID", d.PublishID)
	return f
}

func (r *reader) filter(d *xmlschema.Filter) (f fields) {
	f.add("group data", groupData(d.Data))
	f.add("only tuple", r.identity(d.Tuple))
	return f
}

func groupData(data xmlschema.GroupData) string {
	return phrase(
		when(data&xmlschema.GroupDataAffiliation != 0, "affiliated members"),
		when(data&xmlschema.GroupDataEmergency != 0, "emergency state"),
		when(data&xmlschema.GroupDataCall != 0, "call ongoing"),
		when(data&xmlschema.GroupDataBroadcast != 0, "broadcast alias"),
		when(data&xmlschema.GroupDataRegroup != 0, "regroup alias"),
	)
}
