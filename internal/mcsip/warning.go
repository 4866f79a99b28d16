package mcsip

import (
	"fmt"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Warning is a refusal whose code and text are constants of TS 24.379, 24.282 and 24.281.
type Warning struct {
	status sip.Status
	codes  [3]int // for MCPTT, MCData and MCVideo
	texts  [3]string
}

func sameText(text string) [3]string { return [3]string{text, text, text} }

// The warnings of the location procedures.
var (
	UnknownUser = Warning{sip.StatusNotFound, [3]int{141, 141, 141}, sameText("user unknown to the participating function")}
	NoTarget    = Warning{sip.StatusForbidden, [3]int{192, 244, 191}, [3]string{
		"invalid location request target client list",
		"Invalid location request target client list",
		"Invalid location request target client list",
	}}
	MayNotRequest = Warning{sip.StatusForbidden, [3]int{193, 245, 192},
		sameText("user not authorized to request location information")}
	MayNotConfigure = Warning{sip.StatusForbidden, [3]int{194, 246, 193},
		sameText("user not authorized to request location configuration changes")}
	NotAuthorised = Warning{sip.StatusForbidden, [3]int{101, 101, 101}, sameText("service authorisation failed")}
	TooManyLogons = Warning{sip.StatusBusy, [3]int{164, 228, 164}, sameText("maximum number of service authorizations reached")}

	undecryptable = Warning{sip.StatusForbidden, [3]int{140, 140, 140}, sameText("unable to decrypt XML content")}
)

// In returns the refusal as a service words it.
func (w Warning) In(service xmlschema.Service) *sip.Refusal {
	return sip.Refuse(w.status, fmt.Sprintf("%d %s", w.codes[service], w.texts[service]))
}
