package requester

import (
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Canonical makes the spellings of an identity equal, since a server need not repeat the caller's.
func Canonical(name xmlschema.URI) xmlschema.URI {
	if id, err := sip.ParseIdentity(string(name)); err == nil {
		return xmlschema.URI(id)
	}
	return name
}

// usersIn returns the canonical IDs of a report's user.
func usersIn(report *xmlschema.Report) []xmlschema.URI {
	names := []xmlschema.URI{Canonical(report.User)}
	for _, user := range report.Reporter.Users {
		names = append(names, Canonical(user.ID))
	}
	return names
}

// setsIn returns the canonical groups and aliases that a report can answer for.
func setsIn(report *xmlschema.Report) []xmlschema.URI {
	names := []xmlschema.URI{Canonical(report.Location.Alias)}
	for _, group := range report.Reporter.Groups {
		names = append(names, Canonical(group))
	}
	for _, user := range report.Reporter.Users {
		names = append(names, Canonical(user.Alias))
	}
	return names
}
