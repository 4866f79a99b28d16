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

// readLocationInfo reads the root that a Report, a Request and a Configuration share.
func readLocationInfo(n node) Document {
	flows := 0
	for child := range n.children() {
		if name := child.name(); name == "Report" || name == "Request" || name == "Configuration" {
			flows++
		}
	}
	if flows > 1 {
		n.deviate("holds several flows, and only one is read")
	}
	if report := soleReport(n); report.present() {
		return readReport(report, n.service())
	}
	if request := n.child("Request"); request.present() {
		return readRequest(request, n.service())
	}
	if configuration := n.child("Configuration"); configuration.present() {
		if !configuration.child("TriggeringCriteria").present() { // a document of ours may leave it out
			configuration.deviate("TriggeringCriteria is missing")
		}
		return readConfiguration(configuration, n.service())
	}
	n.fail("holds no Configuration, Request or Report")
	return nil
}

// soleReport refuses a second Report, since to accept the message would be to lose a position silently.
func soleReport(info node) node {
	report := node{reader: info.reader}
	for next := range info.all("Report") {
		if report.present() {
			info.fail("holds more than one Report")
			break
		}
		report = next
	}
	return report
}

func readReport(n node, service Service) *Report {
	n.expectOrder("TriggerId", service.names().reportingURI, "CurrentLocation")
	r := &Report{
		Service:     service,
		ID:          RequestID(n.attr("ReportID").short()),
		Emergency:   oneOf(n.attr("ReportType").required(), "Emergency", "NonEmergency") == "Emergency",
		Reporter:    readReporter(n),
		Requester:   readUser(n.child("requester")),
		Affiliation: collect(n.child("affiliation"), "group", readID),
		History:     n.child("history-indicator").content().flag(),
	}
	for trigger := range n.all("TriggerId") {
		if id := trigger.content().short(); id != "" {
			r.Triggers = append(r.Triggers, TriggerID(id))
		}
	}
	for i := range namesByService {
		if user := n.child(namesByService[i].reportingURI); user.present() {
			r.User = identityIn(user, wrapsURI).uri()
			user.expectName(service.names().reportingURI)
			if r.User != "" && user.content().text == "" {
				user.deviate("the value should have no wrapper")
			}
		}
	}
	sets := 0
	for set := range n.all("CurrentLocation") {
		if sets++; sets == 1 {
			r.Location = readLocation(set)
		} else {
			r.Earlier = append(r.Earlier, readLocation(set))
		}
	}
	if sets > 1 {
		n.deviate("CurrentLocation is repeated, and all are read")
	} else if sets == 0 {
		n.deviate("CurrentLocation is missing")
	}
	for earlier := range n.all("earlier") {
		r.Earlier = append(r.Earlier, collect(earlier, "CurrentLocation", readLocation)...)
	}
	return r
}

// readReports reads the reports that a document of the project's namespace holds.
func readReports(parent node) []*Report {
	return collect(parent, "location-info", func(n node) *Report {
		report := soleReport(n)
		if !report.present() {
			n.fail("Report is missing")
			return nil
		}
		return readReport(report, n.service())
	})
}

func (r *Report) write(w *writer) {
	w.locationInfo(r.Service, func() {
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
			w.leaf(r.Service.names().reportingURI, string(r.User))
			r.Location.write(w)
			r.writeForeign(w)
		})
	})
}

func (r *Report) writeForeign(w *writer) {
	r.Reporter.write(w)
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
