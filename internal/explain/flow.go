package explain

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// flow names what a message does.
type flow struct {
	title    string // after the method
	name     string // in the standard's words
	clause   string
	encoding Encoding
	document string // heads the body's fields
}

func standardFlow(title, name, clause string) flow {
	return flow{title, name, clause, Standard, title}
}

func profileFlow(title, name, number string) flow {
	return flow{title, name, "TS 23.280 " + number, Profile, title}
}

// flowsByRoot also names the flow of a document that cannot be read.
var flowsByRoot = map[string]flow{
	"configuration":  standardFlow("configuration", "location reporting configuration", "TS 23.280 10.9.2.1"),
	"report":         standardFlow("report", "location information report", "TS 23.280 10.9.2.2"),
	"request":        standardFlow("request", "location information request", "TS 23.280 10.9.2.3"),
	"info":           standardFlow("info", "service information", "TS 24.379 annex F.1"),
	"resource-lists": standardFlow("resource list", "list of targets", "RFC 4826"),
	"presence":       standardFlow("presence", "affiliation, alias or group data", "TS 24.379 clauses 9 and 9A"),
	"filter-set":     standardFlow("filter", "subscription filter", "RFC 4661"),
	"poc-settings":   standardFlow("settings", "service settings", "TS 24.379 7.3.3"),

	"reporting-trigger":            profileFlow("trigger", "location reporting trigger", "10.9.2.4"),
	"subscription":                 profileFlow("subscription", "location information subscription request", "10.9.2.5"),
	"notification":                 profileFlow("notification", "location information notification", "10.9.2.7"),
	"cancel-subscription":          profileFlow("cancel", "location information cancel subscription request", "10.9.2.8"),
	"cancel-subscription-response": profileFlow("cancel response", "location information cancel subscription response", "10.9.2.9"),
	"outcome":                      profileFlow("outcome", "the targets of a request that gave no answer", "10.9.2.10"),
	"history-status-request":       profileFlow("history status request", "location information history status request", "10.9.2.11"),
	"history-status":               profileFlow("history status", "location information history status report", "10.9.2.12"),
	"history-request":              profileFlow("history request", "location information history request", "10.9.2.13"),
	"history-report":               profileFlow("history report", "location information history report", "10.9.2.14"),
	"history-cancel":               profileFlow("history cancel", "location information history cancel request", "10.9.2.15"),
	"history-cancel-response":      profileFlow("history cancel response", "location information history cancel response", "10.9.2.16"),
	"temporary-configuration":      profileFlow("temporary configuration", "location reporting temporary configuration request", "10.9.2.17"),
	"temporary-configuration-response": profileFlow("temporary configuration response",
		"location reporting temporary configuration response", "10.9.2.18"),
	"trigger-override": profileFlow("override", "location reporting trigger override", "10.9.3.12"),
}

func isFlowRoot(root string) bool {
	// Other XML of the IMS has roots with the plain names.
	return flowsByRoot[root].encoding == Profile || slices.Contains([]string{"configuration", "report", "request"}, root)
}

// mainDocument returns the document that the others only accompany.
func mainDocument(docs []xmlschema.Document) xmlschema.Document {
	for _, doc := range docs {
		switch doc.(type) {
		case *xmlschema.Info, *xmlschema.ResourceLists:
		default:
			return doc
		}
	}
	if len(docs) == 0 {
		return nil
	}
	return docs[0]
}

// flow names a request, or a bare body if the message is empty.
func (r *reader) flow(m message) flow {
	doc := mainDocument(r.docs)
	r.Summary = r.summary(doc)
	if f, found := r.flowByHeader(m); found {
		return f
	}
	for _, root := range r.roots {
		if f, found := flowsByRoot[root]; found {
			return f
		}
	}
	if doc == nil {
		return flow{}
	}
	f := flowOf(doc)
	if _, hasList := find[*xmlschema.ResourceLists](r.docs); hasList && f.title == "configuration" {
		f.name, f.clause = "location reporting trigger", strings.Replace(f.clause, "10.9.2.1", "10.9.2.4", 1)
	}
	return f
}

func (r *reader) name(f flow) { r.Flow, r.Clause, r.Encoding = f.name, f.clause, f.encoding }

// flowByHeader is for the requests that the method and the event package tell apart better than the body.
func (r *reader) flowByHeader(m message) (flow, bool) {
	info, hasInfo := find[*xmlschema.Info](r.docs)
	hasToken, ends := hasInfo && info.AccessToken != "", m.header.Get("Expires") == "0"
	bodiless := len(r.docs)+len(r.roots) == 0
	switch event := m.event(); {
	case m.method == "REGISTER" && r.inner:
		return standardFlow("third-party", "service authorisation by third-party registration", "TS 24.379 7.3.2"), true
	case m.method == "REGISTER" && hasToken:
		return standardFlow("with token", "registration with service authorisation", "TS 24.379 clause 7"), true
	case m.method == "REGISTER":
		return standardFlow(when(ends, "end"), "registration", "RFC 3261 10"), true
	case m.method == "PUBLISH" && event == "poc-settings" && ends:
		return standardFlow("log-off", "end of service authorisation", "TS 24.379 clause 7"), true
	case m.method == "PUBLISH" && event == "poc-settings" && hasToken:
		return standardFlow("log-on", "service authorisation", "TS 24.379 7.3.3"), true
	case m.method == "SUBSCRIBE" && event == "presence" && hasInfo:
		return r.presenceSubscription(info), true
	case !bodiless || event == "":
		return flow{}, false
	}
	f := standardFlow("", "subscription to "+clip(m.event()), "RFC 6665")
	switch {
	case m.method == "PUBLISH":
		f.name, f.clause = "publication of "+clip(m.event()), "RFC 3903"
	case m.event() == string(mcsip.EventLocation) && m.method == "NOTIFY":
		f = flowsByRoot["notification"]
	case m.event() == string(mcsip.EventLocation):
		f = flowsByRoot["subscription"]
	}
	f.title = cmp.Or(clip(firstToken(m.header.Get("Subscription-State"))), when(ends, "end"), "refresh")
	return f, true
}

func (r *reader) presenceSubscription(info *xmlschema.Info) flow {
	filter, filtered := find[*xmlschema.Filter](r.docs)
	switch {
	case filtered && filter.Data != 0:
		return standardFlow("group data", "group dynamic data subscription", "TS 23.280 10.1.5.6.1.1, TS 24.379 9.2.1.6")
	case strings.HasPrefix(info.RequestType, "functional-alias"):
		return standardFlow("aliases", "subscription to a user's functional aliases", "TS 24.379 9A.2.1.3")
	case filtered && filter.Tuple != "" && !strings.HasPrefix(string(filter.Tuple), "urn:"):
		return standardFlow("alias holders", "subscription to the holders of a functional alias", "TS 24.379 9A.2.2")
	}
	return standardFlow("affiliations", "subscription to a user's affiliations", "TS 24.379 9.2.1.3")
}

func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

func reportCount(n int) string { return fmt.Sprintf("%d report%s", n, when(n != 1, "s")) }
