package token

import (
	"slices"
	"strings"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// Claims are what a token says of its holder, and of what it is for.
type Claims struct {
	Subject string `json:"sub"`
	MCPTT   string `json:"mcptt_id"`
	MCData  string `json:"mcdata_id"`
	MCVideo string `json:"mcvideo_id"`

	purpose
}

// ID returns the MC service ID for a service, or "".
func (c Claims) ID(service xmlschema.Service) string {
	return [...]string{xmlschema.MCPTT: c.MCPTT, xmlschema.MCData: c.MCData, xmlschema.MCVideo: c.MCVideo}[service]
}

// Person names the holder, for [Different]: by the subject, or else by the three IDs. It is "" if the claims name nobody.
func (c Claims) Person() string {
	if c.Subject != "" || c.MCPTT+c.MCData+c.MCVideo == "" {
		return c.Subject
	}
	return c.MCPTT + " " + c.MCData + " " + c.MCVideo
}

// Different reports whether two tokens are surely of different persons. TS 33.180 gives an access token no subject, and
// may give it the ID of one service alone, so two tokens of one person need have nothing in common.
func Different(a, b string) bool {
	x, y := idsIn(a), idsIn(b)
	if x == nil && y == nil {
		return a != b
	}
	for service := range min(len(x), len(y)) {
		if x[service] != "" && y[service] != "" && x[service] != y[service] {
			return true
		}
	}
	return false
}

// idsIn returns the three IDs that name a person, or nil if a subject does.
func idsIn(person string) []string {
	ids := strings.Split(person, " ")
	if len(ids) != 3 || slices.ContainsFunc(ids, func(id string) bool { return id != "" && !strings.Contains(id, ":") }) {
		return nil
	}
	return ids
}
