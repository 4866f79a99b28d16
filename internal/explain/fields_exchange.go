package explain

import (
	"strconv"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// exchangeFields is for the profile's flows in MESSAGE.
func (r *reader) exchangeFields(doc xmlschema.Document) (f fields) {
	open := func(e xmlschema.Exchange, targets xmlschema.Targets) {
		f.add("ID", string(e.ID))
		f.add("requester", r.user(e.Requester))
		r.targets(&f, targets)
	}
	var none xmlschema.Targets
	switch d := doc.(type) {
	case *xmlschema.ReportingTrigger:
		open(d.Exchange, d.Targets)
		f.flag("report at once", d.Immediate)
		r.innerConfiguration(&f, d.Configuration, "")
	case *xmlschema.TriggerOverride:
		open(d.Exchange, d.Targets)
		r.innerConfiguration(&f, d.Configuration, "none: lifts the override")
	case *xmlschema.CancelSubscription:
		open(d.Exchange, d.Targets)
		f.add("owner", r.identity(d.Owner))
	case *xmlschema.CancelSubscriptionResponse:
		open(d.Exchange, none)
		r.statuses(&f, d.Statuses...)
	case *xmlschema.Outcome:
		open(d.Exchange, none)
		r.statuses(&f, d.Statuses...)
	case *xmlschema.HistoryStatusRequest:
		open(d.Exchange, d.Targets)
	case *xmlschema.HistoryStatus:
		open(d.Exchange, none)
		r.reporter(&f, d.Reporter)
		f.add("stored", reportCount(d.Count))
		f.add("oldest", moment(d.Oldest))
		f.add("newest", moment(d.Newest))
		f.add("events", joined(d.Events))
	case *xmlschema.HistoryRequest:
		open(d.Exchange, d.Targets)
		historyFilter(&f, d)
	case *xmlschema.HistoryReport:
		open(d.Exchange, none)
		r.historyReport(&f, d)
	case *xmlschema.HistoryCancel:
		open(d.Exchange, d.Targets)
	case *xmlschema.HistoryCancelResponse:
		open(d.Exchange, none)
		r.statuses(&f, d.Status)
	case *xmlschema.TemporaryConfiguration:
		open(d.Exchange, d.Targets)
		f.add("expires in", when(d.ExpiresIn > 0, duration(d.ExpiresIn)))
		f.add("expires at", moment(d.ExpiresAt))
		if d.Restores() {
			f.add("configuration", "none: restores the original")
		} else {
			r.innerConfiguration(&f, d.Configuration, "")
		}
	case *xmlschema.TemporaryConfigurationResponse:
		open(d.Exchange, none)
		r.reporter(&f, d.Reporter)
		for _, p := range d.Parameters {
			f.add("parameter", string(p.Name)+": "+string(p.Status))
		}
	}
	return f
}

func (r *reader) innerConfiguration(f *fields, c *xmlschema.Configuration, ifAbsent string) {
	if c == nil {
		f.add("configuration", ifAbsent)
	} else {
		f.group("configuration", c.Service.String(), r.configuration(c))
	}
}

func historyFilter(f *fields, d *xmlschema.HistoryRequest) {
	if d.Count != nil {
		f.add("at most", "the newest "+strconv.Itoa(*d.Count))
	}
	f.add("start", moment(d.Start))
	f.add("end", moment(d.End))
	f.add("events", joined(d.Events))
	f.add("at least apart", when(d.Interval > 0, duration(d.Interval)))
}

func (r *reader) historyReport(f *fields, d *xmlschema.HistoryReport) {
	f.add("sequence", phrase(strconv.Itoa(d.Sequence), when(d.Last, "the last")))
	f.add("incomplete", when(d.Incomplete, "yes: the client could not be asked"))
	r.reporter(f, d.Reporter)
	user := r.sender
	if len(d.Reporter.Users) > 0 {
		user = string(d.Reporter.Users[0].ID)
	}
	r.reports(f, d.Reports, user)
	for i := 1; i < len(d.Reports); i++ {
		if before := d.Reports[i-1].Location.Time; !before.IsZero() && d.Reports[i].Location.Time.After(before) {
			r.deviate("/history-report", "the reports must stand newest first, and report "+strconv.Itoa(i+1)+" is newer than the one before")
			break
		}
	}
}
