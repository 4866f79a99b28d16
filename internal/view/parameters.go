package view

import (
	"fmt"
	"strconv"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// Parameters prints what a temporary configuration has done on one device.
func (p *Printer) Parameters(response *xmlschema.TemporaryConfigurationResponse) {
	user, label := response.Reporter.Users[0].ID, response.Reporter.Label
	statuses := map[xmlschema.ParameterName]xmlschema.ParameterStatus{}
	for _, parameter := range response.Parameters {
		statuses[parameter.Name] = parameter.Status
	}
	device := string(user)
	if label != "" {
		device += " " + strconv.Quote(string(label))
	}
	line(p, struct {
		Type       string                                                `json:"type"`
		User       xmlschema.URI                                         `json:"user"`
		Label      xmlschema.Label                                       `json:"label,omitempty"`
		Parameters map[xmlschema.ParameterName]xmlschema.ParameterStatus `json:"parameters"`
	}{"configured", user, label, statuses}, "", device+":")
	if !p.JSON {
		for _, parameter := range response.Parameters {
			line(p, parameter, "", fmt.Sprintf("  %-11s %s", parameter.Status, parameter.Name))
		}
	}
}
