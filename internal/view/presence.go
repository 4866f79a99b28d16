package view

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mcxloc/mcxloc/xmlschema"
)

type states = map[xmlschema.URI]xmlschema.MemberState

// Affiliations prints all of a user's groups.
func (p *Printer) Affiliations(user xmlschema.URI, groups states) {
	p.list("affiliations", "no group", user, groups)
}

// Aliases prints all of a user's functional aliases.
func (p *Printer) Aliases(user xmlschema.URI, aliases states) {
	p.list("aliases", "no alias", user, aliases)
}

func (p *Printer) list(kind, none string, user xmlschema.URI, all states) {
	var texts []string
	for _, id := range slices.Sorted(maps.Keys(all)) {
		texts = append(texts, fmt.Sprintf("%s %s", all[id], id))
	}
	line(p, struct {
		Type   string        `json:"type"`
		User   xmlschema.URI `json:"user"`
		States states        `json:"states,omitempty"`
	}{kind, user, all}, "", fmt.Sprintf("%s: %s", user, cmp.Or(strings.Join(texts, ", "), none)))
}

// Holders prints who holds a functional alias.
func (p *Printer) Holders(alias xmlschema.URI, users []xmlschema.URI) {
	line(p, struct {
		Type    string          `json:"type"`
		Alias   xmlschema.URI   `json:"alias"`
		Holders []xmlschema.URI `json:"holders,omitempty"`
	}{"alias", alias, users}, "", fmt.Sprintf("%s: held by %s", alias, cmp.Or(join(users, " "), "nobody")))
}

type group struct {
	Type           string          `json:"type"`
	Group          xmlschema.URI   `json:"group"`
	Members        []xmlschema.URI `json:"members,omitempty"`
	EmergencyBy    xmlschema.URI   `json:"emergency_by,omitempty"`
	InPerilBy      xmlschema.URI   `json:"in_peril_by,omitempty"`
	CallOngoing    bool            `json:"call_ongoing,omitempty"`
	BroadcastAlias xmlschema.URI   `json:"broadcast_alias,omitempty"`
	RegroupAlias   xmlschema.URI   `json:"regroup_alias,omitempty"`
}

// Group prints a group's dynamic data.
func (p *Printer) Group(doc *xmlschema.Presence) {
	g := group{
		Type: "group", Group: doc.Entity, CallOngoing: doc.CallOngoing, BroadcastAlias: doc.BroadcastAlias, RegroupAlias: doc.RegroupAlias,
	}
	for _, tuple := range doc.Tuples {
		g.Members = append(g.Members, tuple.ID)
	}
	for _, status := range doc.GroupStatuses {
		if status.State == xmlschema.GroupEmergency {
			g.EmergencyBy = status.ModifiedBy
		} else {
			g.InPerilBy = status.ModifiedBy
		}
	}
	var n notes
	n.add(g.EmergencyBy != "", "EMERGENCY by "+string(g.EmergencyBy))
	n.add(g.InPerilBy != "", "IN PERIL by "+string(g.InPerilBy))
	n.add(g.CallOngoing, "in a call")
	n.add(g.BroadcastAlias != "", "broadcast by "+string(g.BroadcastAlias))
	n.add(g.RegroupAlias != "", "regrouped by "+string(g.RegroupAlias))
	n.add(true, "affiliated "+cmp.Or(join(g.Members, " "), "nobody"))
	line(p, g, "", fmt.Sprintf("%s: %s", g.Group, join(n, ", ")))
}
