package explain

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// summary gives the chief values of the main document, with the targets that the other bodies name.
func (r *reader) summary(doc xmlschema.Document) string {
	switch d := doc.(type) {
	case nil:
		return ""
	case *xmlschema.Report:
		return phrase(cmp.Or(r.positions(), when(d.Location.HasPosition(), "encrypted position"), "no position"), labelled("answers", string(d.ID)))
	case *xmlschema.Configuration:
		var criteria []string
		for _, t := range d.Triggers {
			criteria = append(criteria, criterion(t))
		}
		return phrase(labelled("for", r.targetsBeside()), few(criteria), requestedInShort(d.NonEmergency), when(d.Empty() && !d.Update, "stop reporting"))
	case *xmlschema.Request:
		targets := cmp.Or(few(mcsip.NamesIn(d.Targets)), r.targetsBeside())
		return phrase(when(d.Refresh, "fresh ")+"location"+labelled(" of", targets), areaFilter(d.Filter))
	case *xmlschema.Notification:
		return cmp.Or(r.positions(), valuesOf(r.Fields, "status", "joined", "left"))
	case *xmlschema.HistoryReport:
		return phrase(fmt.Sprintf("part %d", d.Sequence), when(d.Last, "the last"), r.positions())
	case *xmlschema.Info:
		return phrase(labelled("from", string(d.CallingUser)), labelled("for", r.targetsBeside()), when(d.Emergency, "emergency"),
			valuesOf(r.Fields, "mcptt_id", "mcdata_id", "mcvideo_id"))
	case *xmlschema.Presence:
		return string(d.Entity) + ": " + cmp.Or(presenceSummary(d), "none")
	case *xmlschema.Filter:
		return phrase(r.targetsBeside(), groupData(d.Data))
	}
	return valuesOf(r.Fields, "target", "target user", "target group", "target alias", "status", "reporter", "stored", "mcptt_id")
}

// requestedInShort leaves a long list of elements to the fields.
func requestedInShort(q *xmlschema.Requested) string {
	if q == nil || bits.OnesCount16(uint16(q.Elements)) > 2 {
		return ""
	}
	return requested(q)
}

func presenceSummary(d *xmlschema.Presence) string {
	var items []string
	for _, status := range d.GroupStatuses {
		items = append(items, string(status.State))
	}
	for _, tuple := range d.Tuples {
		for _, a := range tuple.Affiliations {
			items = append(items, cmp.Or(string(a.State), "affiliation")+" "+string(cmp.Or(a.Group, tuple.ID)))
		}
		for _, a := range tuple.Aliases {
			items = append(items, cmp.Or(string(a.State), "alias")+" "+string(cmp.Or(a.Alias, a.User))+when(tuple.TakeOver, " with take-over"))
		}
	}
	return few(items)
}

func (r *reader) positions() string {
	if len(r.Locations) == 0 {
		return ""
	}
	first, more := r.Locations[0], len(r.Locations)-1
	return when(first.User != "", first.User+" at ") + fmt.Sprintf("%.5f, %.5f", first.Latitude, first.Longitude) +
		when(more > 0, fmt.Sprintf(" and %d more", more))
}

func (r *reader) targetsBeside() string {
	if list, found := find[*xmlschema.ResourceLists](r.docs); found {
		return few(list.URIs)
	}
	if info, found := find[*xmlschema.Info](r.docs); found {
		return string(cmp.Or(info.LocateAlias, info.RequestURI))
	}
	return ""
}

// valuesOf lists the first values of the fields with these names, at any depth.
func valuesOf(tree []Field, names ...string) string {
	var values []string
	var walk func([]Field)
	walk = func(level []Field) {
		for _, field := range level {
			if slices.Contains(names, field.Name) {
				values = append(values, when(field.Name == "joined" || field.Name == "left", field.Name+" ")+field.Value)
			}
			walk(field.Fields)
		}
	}
	walk(tree)
	return few(values)
}

func few[T ~string](items []T) string {
	const most = 3
	if len(items) <= most {
		return joined(items)
	}
	return fmt.Sprintf("%s and %d more", joined(items[:most]), len(items)-most)
}
