package explain

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

var identityHeaders = []string{
	"From", "To", "P-Asserted-Identity", "P-Preferred-Identity", "P-Called-Party-ID", "P-Served-User", "P-Associated-URI",
}

// shownHeaders are those that say what a message is for. The rest only route it.
var shownHeaders = slices.Concat(identityHeaders, []string{
	"Call-ID", "CSeq", "Contact", "P-Asserted-Service", "P-Preferred-Service", "Accept-Contact", "Event", "Expires",
	"Min-Expires", "Subscription-State", "SIP-ETag", "SIP-If-Match", "Warning", "Reason", "Retry-After", "Allow",
	"Allow-Events", "Require", "Unsupported", "Content-Encoding", "User-Agent", "Server",
	"Authorization", "Proxy-Authorization", "WWW-Authenticate", "Proxy-Authenticate",
})

// messageFields gives a group for the header, and one for each body.
func (r *reader) messageFields(m message) []Field {
	var head fields
	head.add("Request-URI", r.identity(xmlschema.URI(m.uri)))
	for _, name := range shownHeaders {
		for _, line := range m.header {
			if strings.EqualFold(line.Name, name) {
				head.add(name, r.headerValue(name, line.Value))
			}
		}
	}
	if m.status == int(sip.StatusUnsupportedMedia) {
		head.add("Accept", strings.Join(m.header.List("Accept"), ", "))
	}
	all := []Field{{Name: "header", Fields: head}}
	if coding := firstToken(m.header.Get("Content-Encoding")); coding != "" && coding != "identity" {
		r.fail("Content-Encoding: a body in " + strconv.Quote(coding) + " is not read")
		return all
	}
	return append(all, r.bodyFields(sip.Body{Type: m.header.Get("Content-Type"), Data: m.body})...)
}

func (r *reader) headerValue(name, value string) string {
	if slices.Contains(identityHeaders, name) {
		for _, address := range (sip.Header{{Name: name, Value: value}}).List(name) {
			r.identity(xmlschema.URI(uriIn(address)))
		}
	}
	if name == "Expires" || name == "Min-Expires" {
		switch seconds, err := strconv.ParseUint(value, 10, 32); {
		case value == forEver:
			return value + " (for ever)"
		case err == nil && seconds >= 60:
			return value + " (" + shortDuration(time.Duration(seconds)*time.Second) + ")"
		}
	}
	return string(Redact([]byte(name + ": " + value))[len(name)+2:])
}

// forEver is the Expires of affiliation, aliases and service authorisation.
const forEver = "4294967295"

var quotedText = regexp.MustCompile(`"(?:[^"\\]|\\.)*"`)

// splitAddress separates the URI of a From, To or Contact from the header's parameters.
func splitAddress(value string) (uri, parameters string) {
	value = quotedText.ReplaceAllString(value, "")
	if _, bracketed, found := strings.Cut(value, "<"); found {
		uri, parameters, _ = strings.Cut(bracketed, ">")
	} else {
		uri, parameters, _ = strings.Cut(value, ";")
	}
	return strings.TrimSpace(uri), parameters
}

func uriIn(value string) string {
	uri, _ := splitAddress(value)
	return uri
}

func tagIn(value string) string {
	_, parameters := splitAddress(value)
	return parameter(parameters, "tag")
}

func parameter(list, name string) string {
	for item := range strings.SplitSeq(list, ";") {
		if key, value, _ := strings.Cut(item, "="); strings.EqualFold(strings.TrimSpace(key), name) {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

func firstToken(value string) string {
	first, _, _ := strings.Cut(value, ";")
	return strings.ToLower(strings.TrimSpace(first))
}

func (m message) branch() string {
	if vias := m.header.List("Via"); len(vias) > 0 {
		return parameter(vias[0], "branch")
	}
	return ""
}
