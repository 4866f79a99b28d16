package view

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// Parameters prints what a temporary configuration has done on one device.
func (p *Printer) Parameters(response *xmlschema.TemporaryConfigurationResponse) {
	user, label := response.Reporter.Users[0].ID, response.Reporter.Label
	statuses := map[string]xmlschema.ParameterStatus{}
	var texts []string
	for _, parameter := range response.Parameters {
		name := fmt.Sprint(parameter.Name)
		statuses[name], texts = parameter.Status, append(texts, name+" "+string(parameter.Status))
	}
	device := string(user)
	if label != "" {
		device += " " + strconv.Quote(string(label))
	}
	line(p, struct {
		Type       string                               `json:"type"`
		User       xmlschema.URI                        `json:"user"`
		Label      xmlschema.Label                      `json:"label,omitempty"`
		Parameters map[string]xmlschema.ParameterStatus `json:"parameters"`
	}{"configured", user, label, statuses}, "", device+": "+strings.Join(texts, ", "))
}
