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

func isAnonymous(report *xmlschema.Report) bool {
	return report.User == "" && len(report.Reporter.Users) == 0
}
