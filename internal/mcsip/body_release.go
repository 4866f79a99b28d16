package mcsip

import (
	"cmp"
	"slices"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// inRelease17 empties a Request as far as that keeps its meaning, since in Rel-17 it has nothing but its ID. The
// requester goes in the info body. A client needs no refresh, for it always answers with what it has now.
func inRelease17(hop xmlschema.Hop, docs []xmlschema.Document) []xmlschema.Document {
	last := len(docs) - 1
	original, isRequest := docs[last].(*xmlschema.Request)
	if !isRequest {
		return docs
	}
	request := *original
	request.Requester = xmlschema.User{}
	if hop == xmlschema.LMSToLMC {
		request.Refresh, request.Targets = false, xmlschema.Targets{}
	}
	docs = append(slices.Clone(docs[:last]), &request)
	if original.Requester.ID == "" {
		return docs
	}
	info := xmlschema.Info{Service: request.Service}
	if given, ok := docs[0].(*xmlschema.Info); ok {
		info, docs = *given, docs[1:]
	}
	info.CallingUser, info.Alias = cmp.Or(info.CallingUser, original.Requester.ID), original.Requester.Alias
	return append([]xmlschema.Document{&info}, docs...)
}
