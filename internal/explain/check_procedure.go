package explain

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

var services = []xmlschema.Service{xmlschema.MCPTT, xmlschema.MCData, xmlschema.MCVideo}

// locationClauses is indexed by service.
var locationClauses = []string{"TS 24.379 clause 13", "TS 24.282 clause 17", "TS 24.281 clause 18"}

// checkProcedure applies the rules that tie a request's header to its bodies.
func (r *reader) checkProcedure(m message) {
	doc := mainDocument(r.docs)
	switch doc := doc.(type) {
	case nil, *xmlschema.Info, *xmlschema.ResourceLists:
	case *xmlschema.Report:
		// Reports also ride in the INVITE of an emergency call, which has its own rules.
		if m.method == "MESSAGE" {
			r.checkReportHeader(m, doc.Service)
		}
	case *xmlschema.Configuration:
		r.checkOrderHeader(m, doc.Service, false)
	case *xmlschema.Request:
		r.checkOrderHeader(m, doc.Service, doc.Targets.Len() > 0)
	case *xmlschema.Subscription:
		r.checkCarrier(m, string(mcsip.EventLocation), "SUBSCRIBE")
	case *xmlschema.Notification:
		r.checkCarrier(m, string(mcsip.EventLocation), "NOTIFY")
	case *xmlschema.Presence:
		r.checkCarrier(m, "presence", "PUBLISH", "NOTIFY")
	case *xmlschema.Filter:
		r.checkCarrier(m, "presence", "SUBSCRIBE")
	case *xmlschema.Settings:
		r.checkCarrier(m, "poc-settings", "PUBLISH", "NOTIFY")
	default:
		r.checkCarrier(m, "", "MESSAGE")
	}
	if m.method == "SUBSCRIBE" && m.event() == string(mcsip.EventLocation) && len(m.body) == 0 && tagIn(m.header.Get("To")) == "" {
		r.deviate("body", "the SUBSCRIBE that opens a location subscription needs a subscription document")
	}
	_, hasInfo := find[*xmlschema.Info](r.docs)
	if expires := m.header.Get("Expires"); hasInfo && m.event() == "presence" && m.method != "NOTIFY" && expires != forEver && expires != "0" {
		r.deviate("Expires", "must be "+forEver+" or 0, and anything else gets 423 (TS 24.379 clauses 9 and 9A)")
	}
}

func (r *reader) checkCarrier(m message, event string, methods ...string) {
	if !slices.Contains(methods, m.method) {
		r.deviate("start line", "this body travels in "+strings.Join(methods, " or "))
	} else if event != "" && m.event() != "" && m.event() != event {
		r.deviate("Event", "must be "+event+" for this body")
	}
}

// checkOrderHeader is for a configuration or a request, which a server sends to a client or a requester to a server.
func (r *reader) checkOrderHeader(m message, service xmlschema.Service, hasTargets bool) {
	clause := locationClauses[service]
	r.checkCarrier(m, "", "MESSAGE")
	r.checkService(m, service)
	info, hasInfo := find[*xmlschema.Info](r.docs)
	_, hasList := find[*xmlschema.ResourceLists](r.docs)
	betweenServers := hasList && hasInfo && info.CallingUser != ""
	switch accepted := strings.ToLower(strings.Join(m.header.List("Accept-Contact"), ",")); {
	case betweenServers:
	case accepted == "":
		r.demand(m, demand{"Accept-Contact", clause})
	case !strings.Contains(accepted, "+g.3gpp.icsi-ref"):
		r.deviate("Accept-Contact", "lacks +g.3gpp.icsi-ref with the service's ICSI ("+clause+")")
	case !strings.Contains(accepted, "require") || !strings.Contains(accepted, "explicit"):
		r.deviate("Accept-Contact", "lacks require or explicit ("+clause+")")
	}
	if m.serviceHeader() == "" {
		r.deviate("P-Asserted-Service", "is missing, and so is a client's P-Preferred-Service ("+clause+")")
	}
	toClient := !hasList && !hasTargets && hasInfo && info.RequestURI != "" && info.LocateAlias == ""
	if toClient && m.header.Get("P-Preferred-Service") == "" {
		r.demand(m, demand{"P-Asserted-Identity", clause})
	}
	if !hasList && !hasTargets && !hasInfo && len(r.roots) == 0 {
		r.deviate("body", "neither an info body nor a resource list names the target ("+clause+")")
	}
}

// checkReportHeader demands nothing, since the implementations that were compared differ on it.
func (r *reader) checkReportHeader(m message, service xmlschema.Service) {
	r.checkService(m, service)
	if m.serviceHeader() == "" && m.header.Get("Accept-Contact") == "" {
		r.note("neither Accept-Contact nor P-Preferred-Service names the service, so an IMS core may not route this report")
	}
	if _, hasInfo := find[*xmlschema.Info](r.docs); hasInfo {
		r.note("some servers take a report beside an info body for part of another procedure, such as an emergency alert")
	}
}

func (m message) serviceHeader() string {
	return cmp.Or(m.header.Get("P-Asserted-Service"), m.header.Get("P-Preferred-Service"))
}

func (r *reader) checkService(m message, service xmlschema.Service) {
	icsi := "urn:urn-7:3gpp-service.ims.icsi." + service.String()
	for _, name := range []string{"P-Asserted-Service", "P-Preferred-Service"} {
		if value := m.header.Get(name); value != "" && !strings.Contains(strings.ToLower(value), icsi) {
			r.deviate(name, fmt.Sprintf("must be %s, the service of the body (%s)", icsi, locationClauses[service]))
		}
	}
	accepted := strings.ToLower(strings.Join(m.header.List("Accept-Contact"), ","))
	if accepted != "" && !strings.Contains(accepted, "."+service.String()) {
		r.deviate("Accept-Contact", fmt.Sprintf("does not name %s, the service of the body (%s)", service, locationClauses[service]))
	}
	if info, found := find[*xmlschema.Info](r.docs); found && info.Service != service {
		r.deviate("body", fmt.Sprintf("the info body is of %s, and the location body of %s", info.Service, service))
	}
}

// checkTable applies the flow's table. One message does not tell its hop, so only what no hop allows is a deviation.
func (r *reader) checkTable(doc xmlschema.Document) {
	if report, ok := doc.(*xmlschema.Report); ok && report.Location.Time.IsZero() {
		// The standard body may leave the time out, and its receiver supplies it.
		dated := *report
		dated.Location.Time = time.Unix(0, 0)
		doc = &dated
	}
	var fault error
	for _, hop := range []xmlschema.Hop{xmlschema.LMSToLMS, xmlschema.LMCToLMS} {
		err := xmlschema.Check(doc, hop)
		if err == nil {
			return
		}
		fault = cmp.Or(fault, err)
	}
	place, reason, _ := strings.Cut(fault.Error(), ": ")
	r.deviate(place, reason+" ("+flowOf(doc).clause+")")
}
