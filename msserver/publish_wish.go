package msserver

import (
	"fmt"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// wish is what a client asks for in a PUBLISH.
type wish struct {
	kind     kind
	client   xmlschema.ClientID
	ids      []sip.Identity // sorted; one that is no identity stays as it came, to be named in the answer
	takeOver bool
}

// wishIn reads a user's document. The publication is the one that SIP-If-Match named, or nil.
func wishIn(doc *xmlschema.Presence, matched *publication) (wish, error) {
	if len(doc.Tuples) != 1 {
		return wish{}, badRequest("the document must hold one tuple, whose id is the client ID")
	}
	// The client ID and the p-id go out again in documents.
	if _, err := xmlschema.Marshal(doc); err != nil {
		return wish{}, badRequest(err.Error())
	}
	tuple := doc.Tuples[0]
	w := wish{kind: ofGroups, client: xmlschema.ClientID(tuple.ID), ids: wantedIn(tuple), takeOver: tuple.TakeOver}
	listed := len(tuple.Affiliations) + len(tuple.Aliases)
	switch {
	case doc.AboutAliases:
		w.kind = ofAliases
	case listed == 0 && matched != nil: // an empty list need not have a namespace that tells
		w.kind = matched.Kind
	}
	switch {
	case w.kind == ofGroups && len(tuple.Aliases) > 0, w.kind == ofAliases && len(tuple.Affiliations) > 0:
		return wish{}, badRequest("a document lists either groups, or aliases in the PresInfoFA namespace")
	case len(w.client) > maxClientID:
		return wish{}, sip.Refuse(sip.StatusTooLarge, fmt.Sprintf("the client ID is longer than %d bytes", maxClientID))
	case listed > maxEntries && w.kind == ofGroups:
		return wish{}, sip.Refuse(sip.StatusForbidden, "102 too many simultaneous affiliations")
	case listed > maxEntries:
		return wish{}, sip.Refuse(sip.StatusTooLarge, fmt.Sprintf("the document lists more than %d %s", maxEntries, w.kind))
	case matched != nil && (matched.Kind != w.kind || matched.Client != w.client):
		return wish{}, errNoSuchTag
	}
	return w, nil
}

// wantedIn skips an entry that is marked as leaving, which a client may have copied from a NOTIFY.
func wantedIn(tuple xmlschema.Tuple) (ids []sip.Identity) {
	add := func(uri xmlschema.URI, state xmlschema.MemberState) {
		id, err := sip.ParseIdentity(string(uri))
		if err != nil {
			id = sip.Identity(uri)
		}
		if state != xmlschema.Deaffiliating && state != xmlschema.Deactivating {
			ids = append(ids, id)
		}
	}
	for _, a := range tuple.Affiliations {
		add(a.Group, a.State)
	}
	for _, a := range tuple.Aliases {
		add(a.Alias, a.State)
	}
	return sortedSet(ids)
}
