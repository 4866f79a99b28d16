package explain

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/mcxloc/mcxloc/sip"
)

// demand is a header that a message must have, and who says so.
type demand struct{ name, source string }

var demandsByMethod = map[string][]demand{
	"SUBSCRIBE": {{"Event", "RFC 6665 3.1.2"}, {"Contact", "RFC 6665 8.1"}},
	"NOTIFY":    {{"Event", "RFC 6665 3.2.1"}, {"Subscription-State", "RFC 6665 4.2.2"}, {"Contact", "RFC 6665 8.1"}},
	"PUBLISH":   {{"Event", "RFC 3903 4.1"}},
}

var demandsByStatus = map[int]demand{
	401: {"WWW-Authenticate", "RFC 3261 21.4.2"},
	405: {"Allow", "RFC 3261 21.4.6"},
	407: {"Proxy-Authenticate", "RFC 3261 22.3"},
	420: {"Unsupported", "RFC 3261 21.4.15"},
	423: {"Min-Expires", "RFC 3261 20.23"},
}

// checkHeader applies the rules of SIP itself.
func (r *reader) checkHeader(m message) {
	for _, name := range []string{"Via", "From", "To", "Call-ID", "CSeq"} {
		r.demand(m, demand{name, "RFC 3261 8.1.1"})
	}
	for _, name := range []string{"From", "To", "Call-ID", "CSeq", "Content-Length", "Content-Type", "Event", "Expires"} {
		first := m.header.Get(name)
		if slices.ContainsFunc(m.header, func(f sip.Field) bool { return strings.EqualFold(f.Name, name) && f.Value != first }) {
			r.deviate(name, "occurs twice, with different values (RFC 3261 7.3.1)")
		}
	}
	for _, name := range []string{"From", "To", "P-Asserted-Identity"} {
		for _, address := range m.header.List(name) {
			r.checkURI(name, uriIn(address))
		}
	}
	if len(bytes.TrimSpace(m.body)) > 0 {
		r.demand(m, demand{"Content-Type", "RFC 3261 20.15"})
	}
	if expires := m.header.Get("Expires"); expires != "" && !isUint32(expires) {
		r.deviate("Expires", "must be seconds from 0 to "+forEver+" (RFC 3261 20.19)")
	}
	if number, method := m.cseq(); number != "" && (!isUint32(number) || method == "") {
		r.deviate("CSeq", "must be a 32-bit number and a method (RFC 3261 20.16)")
	}
	if m.status == 0 {
		r.checkRequest(m)
	} else {
		r.checkResponse(m)
	}
}

func (r *reader) checkRequest(m message) {
	r.checkURI("Request-URI", m.uri)
	r.demand(m, demand{"Max-Forwards", "RFC 3261 8.1.1"})
	r.demand(m, demandsByMethod[m.method]...)
	if _, method := m.cseq(); method != "" && method != m.method {
		r.deviate("CSeq", "must name the request's method, "+m.method+" (RFC 3261 8.1.1.5)")
	}
	if m.header.Get("Via") != "" && !strings.HasPrefix(m.branch(), "z9hG4bK") {
		r.deviate("Via", "needs a branch that starts with z9hG4bK (RFC 3261 8.1.1.7)")
	}
	r.demandTag(m, "From", "RFC 3261 8.1.1.3")
	if m.method == "NOTIFY" {
		r.demandTag(m, "To", "RFC 6665 4.4.1")
	}
}

func (r *reader) checkResponse(m message) {
	if d, found := demandsByStatus[m.status]; found {
		r.demand(m, d)
	}
	if m.status > 100 {
		r.demandTag(m, "To", "RFC 3261 8.2.6.2")
	}
	if m.status == 415 && m.header.Get("Accept-Encoding") == "" && m.header.Get("Accept-Language") == "" {
		r.demand(m, demand{"Accept", "RFC 3261 21.4.13"})
	}
	switch _, method := m.cseq(); {
	case m.status/100 != 2:
	case method == "SUBSCRIBE":
		r.demand(m, demand{"Expires", "RFC 6665 3.1.1"})
	case method == "PUBLISH" && m.header.Get("Expires") != "0":
		r.demand(m, demand{"Expires", "RFC 3903 6"}, demand{"SIP-ETag", "RFC 3903 6"})
	}
	r.checkWarnings(m)
}

func (r *reader) demand(m message, demands ...demand) {
	for _, d := range demands {
		if m.header.Get(d.name) == "" {
			r.deviate(d.name, "is missing ("+d.source+")")
		}
	}
}

func (r *reader) demandTag(m message, name, source string) {
	if value := m.header.Get(name); value != "" && tagIn(value) == "" {
		r.deviate(name, "has no tag ("+source+")")
	}
}

// checkURI lets through schemes that are no identities, such as urn.
func (r *reader) checkURI(place, uri string) {
	scheme, _, found := strings.Cut(strings.ToLower(uri), ":")
	foreign := found && headerName.MatchString(scheme) && !slices.Contains([]string{"sip", "sips", "tel"}, scheme)
	if _, err := sip.ParseIdentity(uri); err != nil && !foreign {
		r.deviate(place, "is not a well-formed URI (RFC 3261 19.1)")
	}
}

func isUint32(text string) bool {
	_, err := strconv.ParseUint(text, 10, 32)
	return err == nil
}
