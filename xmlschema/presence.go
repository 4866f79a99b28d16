package xmlschema

import (
	"cmp"
	"strings"
	"time"
)

// Presence is the RFC 3863 document that carries affiliations, functional aliases and group dynamic data
// (TS 23.280 10.1.5.6.1.3, TS 24.379 clauses 9 and 9A).
type Presence struct {
	Service      Service
	AboutAliases bool // it belongs to clause 9A, whose namespace differs
	Entity       URI  // the user, group or alias
	Tuples       []Tuple
	PublishID    string // p-id or p-id-fa

	GroupStatuses  []GroupStatus
	CallOngoing    bool
	BroadcastAlias URI
	RegroupAlias   URI
}

// Tuple is the state of one client of a user, one member of a group, or one alias.
type Tuple struct {
	ID           URI
	Affiliations []Affiliation
	Aliases      []AliasActivation
	TakeOver     bool
}

// Affiliation names a group in a user's document, and a client in a group's.
type Affiliation struct {
	Group   URI
	Client  ClientID
	State   MemberState
	Expires time.Time
}

// AliasActivation names an alias in a user's or a group's document, and a holder in an alias's.
type AliasActivation struct {
	Alias   URI
	User    URI
	State   MemberState
	Expires time.Time
}

// MemberState is the state of an affiliation or an activation. It is empty in a PUBLISH and in group data.
type MemberState string

// The states of an affiliation, then those of an activation.
const (
	Affiliating      MemberState = "affiliating"
	Affiliated       MemberState = "affiliated"
	Deaffiliating    MemberState = "deaffiliating"
	Activating       MemberState = "activating"
	Activated        MemberState = "activated"
	Deactivating     MemberState = "deactivating"
	TakeOverPossible MemberState = "take-over-possible"
)

var (
	affiliationStates = []MemberState{Affiliating, Affiliated, Deaffiliating}
	activationStates  = []MemberState{Activating, Activated, Deactivating, TakeOverPossible}
)

// GroupStatus is a group's emergency status, and who set it.
type GroupStatus struct {
	State      GroupState
	ModifiedBy URI
}

// GroupState is a state that a group is in.
type GroupState string

// The states of a group.
const (
	GroupEmergency GroupState = "emergency"
	GroupInPeril   GroupState = "in-peril"
)

// MediaType returns MediaTypePresence.
func (*Presence) MediaType() MediaType { return MediaTypePresence }

func readPresence(n node) Document {
	for _, extension := range []string{"p-id", "p-id-fa", "groupStatus", "additionalData"} {
		n.expectOrder("tuple", extension)
	}
	data := n.child("additionalData")
	p := &Presence{
		Entity:    n.attr("entity").uri(),
		Tuples:    collect(n, "tuple", readTuple),
		PublishID: cmp.Or(n.child("p-id").content().short(), n.child("p-id-fa").content().short()),
		GroupStatuses: collect(n, "groupStatus", func(status node) GroupStatus {
			return GroupStatus{oneOf(status.content(), GroupEmergency, GroupInPeril), status.attr("ModifiedBy").uri()}
		}),
		CallOngoing:    data.attr("groupCallOngoing").boolean(),
		BroadcastAlias: data.attr("groupBroadcastAlias").uri(),
		RegroupAlias:   data.attr("groupRegroupAlias").uri(),
	}
	ns := extensionNamespace(n)
	p.Service, _ = serviceIn(ns)
	p.AboutAliases = strings.Contains(ns, "PresInfoFA") || n.child("p-id-fa").present()
	return p
}

// extensionNamespace is that of the first 3GPP element, or else the first 3GPP namespace that the root declares.
func extensionNamespace(root node) string {
	var search func(node) string
	search = func(n node) string {
		for child := range n.children() {
			if ns := child.namespace(); strings.HasPrefix(ns, namespace3GPP) {
				return ns
			}
			if ns := search(child); ns != "" {
				return ns
			}
		}
		return ""
	}
	if ns := search(root); ns != "" {
		return ns
	}
	for _, attr := range root.source().Attr {
		if attr.Space == "xmlns" && strings.HasPrefix(attr.Value, namespace3GPP) {
			return attr.Value
		}
	}
	return ""
}

func readTuple(n node) Tuple {
	status := n.child("status")
	return Tuple{
		ID: n.attr("id").uri(),
		Affiliations: collect(status, "affiliation", func(a node) Affiliation {
			state := oneOf(a.attr("status"), affiliationStates...)
			return Affiliation{a.attr("group").uri(), ClientID(a.attr("client").short()), state, a.attr("expires").time()}
		}),
		Aliases: collect(status, "functionalAlias", func(a node) AliasActivation {
			state := oneOf(a.attr("status"), activationStates...)
			return AliasActivation{a.attr("functionalAliasID").uri(), a.attr("user").uri(), state, a.attr("expires").time()}
		}),
		TakeOver: status.child("take-over").content().flag(),
	}
}

func (p *Presence) write(w *writer) {
	schema, publishID := "PresInfo", "m:p-id"
	if p.AboutAliases {
		schema, publishID = "PresInfoFA", "m:p-id-fa"
	}
	w.root("presence", namespacePresence, func() {
		w.attr("xmlns:m", p.Service.namespace(schema))
		w.attr("entity", string(p.Entity))
		for _, tuple := range p.Tuples {
			w.element("tuple", func() {
				w.attr("id", string(tuple.ID))
				w.element("status", func() { tuple.writeStatus(w) })
			})
		}
		for _, status := range p.GroupStatuses {
			w.element("m:groupStatus", func() {
				w.attr("ModifiedBy", string(status.ModifiedBy))
				w.text(string(status.State))
			})
		}
		w.unlessEmpty("m:additionalData", func() {
			w.attr("groupCallOngoing", ifTrue(p.CallOngoing))
			w.attr("groupBroadcastAlias", string(p.BroadcastAlias))
			w.attr("groupRegroupAlias", string(p.RegroupAlias))
		})
		w.leaf(publishID, p.PublishID)
	})
}

func (t Tuple) writeStatus(w *writer) {
	for _, a := range t.Affiliations {
		w.element("m:affiliation", func() {
			w.attr("group", string(a.Group))
			w.attr("client", string(a.Client))
			w.attr("status", string(a.State))
			w.attr("expires", timestamp(a.Expires))
		})
	}
	for _, a := range t.Aliases {
		w.element("m:functionalAlias", func() {
			w.attr("functionalAliasID", string(a.Alias))
			w.attr("user", string(a.User))
			w.attr("status", string(a.State))
			w.attr("expires", timestamp(a.Expires))
		})
	}
	w.leaf("m:take-over", ifTrue(t.TakeOver))
}

func (p *Presence) validate() error {
	return first(
		p.Service.validate(),
		need("presence", "attribute entity", p.Entity),
		each(p.Tuples, Tuple.validate),
		each(p.GroupStatuses, func(s GroupStatus) error {
			return among("groupStatus", "the value", s.State, GroupEmergency, GroupInPeril)
		}),
	)
}

func (t Tuple) validate() error {
	member := func(place string, state MemberState, states []MemberState, expires time.Time) error {
		if state == "" {
			return inYears(place, expires)
		}
		return first(among(place, "status", state, states...), inYears(place, expires))
	}
	return first(
		need("tuple", "attribute id", t.ID),
		each(t.Affiliations, func(a Affiliation) error { return member("affiliation", a.State, affiliationStates, a.Expires) }),
		each(t.Aliases, func(a AliasActivation) error { return member("functionalAlias", a.State, activationStates, a.Expires) }),
	)
}
