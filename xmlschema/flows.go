package xmlschema

// Flows is a location-info document that holds several flows, as the schema allows from Rel-18.
type Flows struct {
	Service        Service
	Reports        []*Report
	Configurations []*Configuration
	Requests       []*Request
}

const (
	maxReports    = 1_000 // in one document
	maxOtherFlows = 16
)

// MediaType returns the location type of the document's service.
func (f *Flows) MediaType() MediaType { return f.Service.LocationMediaType() }

// FlowsIn lists each flow of a [Flows], reports first. Any other document is its own list.
func FlowsIn(doc Document) []Document {
	f, several := doc.(*Flows)
	if !several {
		return []Document{doc}
	}
	var list []Document
	for _, report := range f.Reports {
		list = append(list, report)
	}
	for _, configuration := range f.Configurations {
		list = append(list, configuration)
	}
	for _, request := range f.Requests {
		list = append(list, request)
	}
	return list
}

// readLocationInfo reads the root that a Report, a Request and a Configuration share.
func readLocationInfo(n node) Document {
	service := n.service()
	var only Document
	var several *Flows
	add := func(flow Document) {
		if only == nil {
			only = flow
			return
		}
		if several == nil {
			several = &Flows{Service: service}
			several.add(only)
		}
		several.add(flow)
	}
	for report := range n.all("Report") {
		add(readReport(report, service))
	}
	for configuration := range n.all("Configuration") {
		add(readStandardConfiguration(configuration, service))
	}
	for request := range n.all("Request") {
		add(readRequest(request, service))
	}
	n.nameUnknown()
	if only == nil {
		n.fail("holds no Configuration, Request or Report")
	}
	if several != nil {
		return several
	}
	return only
}

func (f *Flows) add(flow Document) {
	switch flow := flow.(type) {
	case *Report:
		f.Reports = append(f.Reports, flow)
	case *Configuration:
		f.Configurations = append(f.Configurations, flow)
	case *Request:
		f.Requests = append(f.Requests, flow)
	}
}

func (f *Flows) write(w *writer) {
	w.require(unless(w.release != Release17, "location-info", "Rel-17 has room for one flow"))
	w.locationInfo(f.Service, func() {
		for _, report := range f.Reports {
			report.writeFlow(w)
		}
		for _, configuration := range f.Configurations {
			configuration.writeFlow(w)
		}
		for _, request := range f.Requests {
			request.writeFlow(w)
		}
	})
}

func (f *Flows) validate() error {
	const place = "location-info"
	flows := FlowsIn(f)
	return first(
		f.Service.validate(),
		unless(len(flows) > 1, place, "several flows are at least two"),
		atMost(place, "reports", len(f.Reports), maxReports),
		atMost(place, "configurations and requests", len(flows)-len(f.Reports), maxOtherFlows),
		each(flows, func(flow Document) error {
			return first(flow.validate(), unless(flow.MediaType() == f.MediaType(), place, "the flows are of different services"))
		}),
	)
}
