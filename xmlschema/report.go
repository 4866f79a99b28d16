package xmlschema

// TriggerID names a triggering criterion in a configuration, and the triggering event in a report.
type TriggerID string

// Report is a location information report (TS 23.280 10.9.2.2). Several of them make up a location report response
// (10.9.2.10).
type Report struct {
	Service   Service
	ID        RequestID // of the request that this answers, which is then the triggering event
	Emergency bool
	Triggers  []TriggerID

	User        URI // the reporting user; a client may leave it out, being the authenticated sender
	Reporter    Reporter
	Requester   User  // who asked, if a user did
	Affiliation []URI // the reporter's current groups

	Location Location
	Earlier  []Location // further sets
	History  bool       // the history report indicator of 10.9.2.14
}

// MediaType returns the location type of the report's service.
func (r *Report) MediaType() MediaType { return r.Service.LocationMediaType() }

func readReport(n node, service Service) *Report {
	n.expectOrder("TriggerId", service.names().reportingURI, "CurrentLocation")
	r := &Report{
		Service:   service,
		ID:        RequestID(n.attr("ReportID").short()),
		Emergency: oneOf(n.attr("ReportType").required(), "Emergency", "NonEmergency") == "Emergency",
		User:      readReportingURI(n, service),
		Reporter:  readReporter(n),
		History:   n.child("history-indicator").content().flag(),
	}
	n.reader.emergency = r.Emergency
	r.Requester = orIgnore(n, func() User { return readUser(n.child("requester")) })
	r.Affiliation = orIgnore(n, func() []URI { return collect(n.child("affiliation"), "group", readID) })
	for trigger := range n.all("TriggerId") {
		if id := orIgnore(n, func() string { return trigger.content().short() }); id != "" {
			r.Triggers = append(r.Triggers, TriggerID(id))
		}
	}
	r.Triggers = withinLimit(n, r.Triggers, maxRepeats, "triggering events")
	r.readSets(n)
	return r
}

func readReportingURI(report node, service Service) (uri URI) {
	for i := range namesByService {
		if user := report.child(namesByService[i].reportingURI); user.present() {
			uri = identityIn(user, wrapsURI).uri()
			user.expectName(service.names().reportingURI)
			if uri != "" && user.content().text == "" {
				user.deviate("the value should have no wrapper")
			}
		}
	}
	return uri
}

func (r *Report) readSets(n node) {
	sets := 0
	for set := range n.all("CurrentLocation") {
		sets++
		if sets == 1 {
			r.Location = readLocation(set)
			continue
		}
		r.Earlier = append(r.Earlier, readLocation(set))
		n.remark(set.onPlace(), "CurrentLocation is repeated, and all are read")
	}
	if sets == 0 {
		n.deviate("CurrentLocation is missing")
	}
	for earlier := range n.all("earlier") {
		r.Earlier = append(r.Earlier, collect(earlier, "CurrentLocation", readLocation)...)
	}
}

// withinLimit cuts a list of an emergency report short, where any other report is refused.
func withinLimit[T any](n node, list []T, limit int, what string) []T {
	if len(list) <= limit || !n.reader.emergency {
		return list
	}
	n.ignore(tolerated, "holds too many "+what+", and the last are ignored")
	return list[:limit]
}

// readReports reads the reports that a document of the project's namespace holds.
func readReports(parent node) (reports []*Report) {
	for info := range parent.all("location-info") {
		before := len(reports)
		for report := range info.all("Report") {
			reports = append(reports, readReport(report, info.service()))
		}
		info.nameUnknown()
		if len(reports) == before {
			info.fail("Report is missing")
		}
	}
	return reports
}

func (r *Report) write(w *writer) { w.locationInfo(r.Service, func() { r.writeFlow(w) }) }

func (r *Report) writeFlow(w *writer) {
	w.element("Report", func() {
		w.attr("ReportID", string(r.ID))
		if r.Emergency {
			w.attr("ReportType", "Emergency")
		} else {
			w.attr("ReportType", "NonEmergency")
		}
		for _, trigger := range r.Triggers {
			w.leaf("TriggerId", string(trigger))
		}
		reporter := r.Reporter
		if w.release == Release17 { // which has no reporting URI
			reporter = reporter.ledBy(r.User)
		} else {
			w.leaf(r.Service.names().reportingURI, string(r.User))
		}
		r.Location.write(w)
		reporter.write(w)
		r.writeForeign(w)
	})
}

func (r *Report) writeForeign(w *writer) {
	r.Requester.write(w, "requester")
	if len(r.Affiliation) > 0 {
		w.own("affiliation", func() { writeIDs(w, "group", r.Affiliation) })
	}
	if len(r.Earlier) > 0 {
		w.own("earlier", func() {
			for i := range r.Earlier {
				r.Earlier[i].write(w)
			}
		})
	}
	if r.History {
		w.own("history-indicator", nothing)
	}
}

func (r *Report) validate() error {
	return first(
		r.Service.validate(),
		atMost("Report", "triggering events", len(r.Triggers), maxRepeats),
		atMost("Report", "location sets", 1+len(r.Earlier), maxSets),
		validateIDs("TriggerId", r.Triggers),
		r.Reporter.validate(),
		r.Requester.validate("Report"),
		atMost("affiliation", "groups", len(r.Affiliation), maxTargets),
		validateIDs("affiliation", r.Affiliation),
		r.Location.validate(),
		each(r.Earlier, Location.validate),
	)
}
