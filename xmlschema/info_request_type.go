package xmlschema

import (
	"slices"
	"strings"
)

const requestType = "request-type"

// requestTypes are the values that MCPTT and MCVideo enumerate for the element in anyExt. MCData has it as a plain
// string among its parameters (TS 24.282 annex D.1).
var requestTypes = map[Service][]string{
	MCPTT: strings.Fields(`functional-alias-status-determination fa-group-binding-req group-selection-change-request
		private-call-call-back-request private-call-call-back-cancel-request transfer-private-call-request
		remotely-initiated-group-call-request remotely-initiated-private-call-request
		forward-private-call-request forward-private-call-settings-request forward-private-call-settings-response`),
	MCVideo: {"fa-group-binding-req", "group-selection-change-request"},
}

func readRequestType(params node, service Service) string {
	if service == MCData {
		return params.child(requestType).content().short()
	}
	n := params.ext(requestType)
	text := n.content().short()
	if n.present() && n.namespace() != namespaceOwn && !slices.Contains(requestTypes[service], text) {
		n.deviate("the value is not a request type of " + service.String())
	}
	return text
}

// writeRequestTypeInExt puts a value that the service does not enumerate into the project's namespace.
func (i *Info) writeRequestTypeInExt(w *writer) {
	switch {
	case i.RequestType == "" || i.Service == MCData:
	case slices.Contains(requestTypes[i.Service], i.RequestType):
		w.leaf(requestType, i.RequestType)
	default:
		w.root(requestType, namespaceOwn, func() { w.text(i.RequestType) })
	}
}
