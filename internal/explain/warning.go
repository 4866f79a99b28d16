package explain

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

var warningValue = regexp.MustCompile(`^(\d{3}) +\S+ +"((?:[^"\\]|\\.)*)"$`)

// The statuses of the other warnings are unverified, so only their codes are checked.
var (
	locationWarnings = []mcsip.Warning{mcsip.UnknownUser, mcsip.NoTarget, mcsip.MayNotRequest, mcsip.MayNotConfigure}
	logOnWarnings    = []mcsip.Warning{mcsip.NotAuthorised, mcsip.TooManyLogons}
)

// warningText returns the text of the first Warning.
func (m message) warningText() string {
	values := m.header.List("Warning")
	if len(values) == 0 {
		return ""
	}
	if part := warningValue.FindStringSubmatch(values[0]); part != nil {
		return strings.NewReplacer(`\"`, `"`, `\\`, `\`).Replace(part[2])
	}
	return values[0]
}

func (r *reader) checkWarnings(m message) {
	for _, value := range m.header.List("Warning") {
		if !warningValue.MatchString(value) {
			r.deviate("Warning", `must be a code, a host and a quoted text, as in 399 host "141 …" (RFC 3261 20.43)`)
		}
	}
	text := m.warningText()
	if reason := warningFault(text, services); reason != "" {
		r.deviate("Warning", reason)
	}
	for _, warning := range locationWarnings {
		if refusal := warning.In(xmlschema.MCPTT); sameWording(text, refusal) && int(refusal.Status) != m.status {
			r.deviate("start line", fmt.Sprintf("this warning goes with %s", refusal.Status))
		}
	}
}

// warningFault says what is wrong with the code before a standard text, if the request was of one of these services.
func warningFault(text string, possible []xmlschema.Service) string {
	var proper []string
	for _, warning := range append(locationWarnings, logOnWarnings...) {
		for _, service := range possible {
			refusal := warning.In(service)
			if strings.EqualFold(text, refusal.Cause) {
				return ""
			}
			if sameWording(text, refusal) {
				code, _, _ := strings.Cut(refusal.Cause, " ")
				proper = append(proper, code+" in "+service.String())
			}
		}
	}
	if len(proper) == 0 {
		return ""
	}
	return "the code before this text must be " + strings.Join(proper, ", ")
}

func sameWording(text string, refusal *sip.Refusal) bool {
	return strings.EqualFold(strings.TrimLeft(text, "0123456789 "), strings.TrimLeft(refusal.Cause, "0123456789 "))
}

func (r *reader) nameResponse(m message) {
	r.Title = strings.TrimSpace(strconv.Itoa(m.status) + " " + m.phrase)
	r.Summary = string(Redact([]byte(m.warningText())))
	r.transaction.warning = r.Summary
	if r.Method != "" {
		r.Flow = "answer to " + r.Method
	}
}
