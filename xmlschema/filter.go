package xmlschema

import (
	"strings"
	"unicode"
)

// Filter is the RFC 4661 filter that carries the list of group dynamic data types (TS 23.280 10.1.5.6.1.1), or
// narrows a presence subscription to one tuple.
type Filter struct {
	Service Service
	Data    GroupData
	Tuple   URI
}

// GroupData is a set of group dynamic data types.
type GroupData uint8

// The types of group dynamic data.
const (
	GroupDataAffiliation GroupData = 1 << iota
	GroupDataEmergency
	GroupDataCall
	GroupDataBroadcast
	GroupDataRegroup
)

// The expressions put the pidf prefix on 3GPP elements, so real XPath would select nothing. They are compared as text.
var groupDataPaths = []struct {
	data GroupData
	path string
}{
	{GroupDataAffiliation, `//pidf:presence/pidf:tuple/pidf:status/pidf:affiliation/@pidf:client [@pidf:status="affiliated"]`},
	{GroupDataEmergency, `//pidf:presence/pidf:groupStatus/@pidf:ModifiedBy`},
	{GroupDataCall, `//pidf:presence/pidf:additionalData/@pidf:groupCallOngoing`},
	{GroupDataBroadcast, `//pidf:presence/pidf:additionalData/@pidf:groupBroadcastAlias`},
	{GroupDataRegroup, `//pidf:presence/pidf:additionalData/@pidf:groupRegroupAlias`},
}

const tuplePath = `//pidf:presence/pidf:tuple[@id="`

// MediaType returns MediaTypeFilter.
func (*Filter) MediaType() MediaType { return MediaTypeFilter }

func withoutSpace(text string) string { return strings.Join(strings.Fields(text), "") }

func readFilter(n node) Document {
	f := &Filter{}
	for binding := range n.child("ns-bindings").all("ns-binding") {
		if service, ok := serviceIn(binding.attr("urn").text); ok {
			f.Service = service
		}
	}
	for filter := range n.all("filter") {
		for include := range filter.child("what").all("include") {
			f.readInclude(include)
		}
	}
	return f
}

// readInclude ignores an expression that it does not know.
func (f *Filter) readInclude(n node) {
	path := withoutSpace(n.content().text)
	if id, ok := strings.CutPrefix(path, tuplePath); ok {
		tuple := URI(strings.TrimSuffix(id, `"]`))
		if f.Tuple != "" && f.Tuple != tuple {
			n.fail("selects a second tuple")
		}
		f.Tuple = tuple
		return
	}
	for _, known := range groupDataPaths {
		if path == withoutSpace(known.path) {
			f.Data |= known.data
			return
		}
	}
}

func (f *Filter) write(w *writer) {
	bind := func(prefix, urn string) {
		w.element("ns-binding", func() {
			w.attr("prefix", prefix)
			w.attr("urn", urn)
		})
	}
	w.root("filter-set", namespaceFilter, func() {
		w.element("ns-bindings", func() {
			bind("pidf", namespacePresence)
			bind(f.Service.String()+"PI10", f.Service.namespace("PresInfo"))
			if f.Tuple != "" {
				bind(f.Service.String()+"PIFA10", f.Service.namespace("PresInfoFA"))
			}
		})
		w.element("filter", func() {
			w.attr("id", "1")
			w.element("what", func() { f.writeIncludes(w) })
		})
	})
}

func (f *Filter) writeIncludes(w *writer) {
	for _, known := range groupDataPaths {
		if f.Data&known.data != 0 {
			w.leaf("include", known.path)
		}
	}
	if f.Tuple != "" {
		w.element("include", func() { w.unboundedText(tuplePath + string(f.Tuple) + `"]`) })
	}
}

func (f *Filter) validate() error {
	const place = "filter-set"
	outOfPlace := func(r rune) bool { return r == '"' || unicode.IsSpace(r) }
	return first(
		f.Service.validate(),
		unless(f.Data != 0 || f.Tuple != "", place, "selects no known type of data and no tuple"),
		unless(f.Data>>len(groupDataPaths) == 0, place, "selects an unknown type of data"),
		unless(!strings.ContainsFunc(string(f.Tuple), outOfPlace), place, "the tuple's id is not a URI"),
		atMost(place, "bytes in the tuple's id", len(f.Tuple), maxText),
	)
}
