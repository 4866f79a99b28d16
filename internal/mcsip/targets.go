package mcsip

import (
	"slices"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// WithTargets names the targets as TS 24.379 13.3.3.2 does where it can, so that any server understands.
func WithTargets(request *xmlschema.Request, targets xmlschema.Targets) []xmlschema.Document {
	labelled := slices.ContainsFunc(targets.Users, func(u xmlschema.TargetUser) bool { return u.Label != "" })
	switch {
	case labelled, len(targets.Aliases) > 0 && targets.Len() > 1:
		request.Targets = targets
		return []xmlschema.Document{request}
	case len(targets.Aliases) == 1:
		return []xmlschema.Document{&xmlschema.Info{Service: request.Service, LocateAlias: targets.Aliases[0]}, request}
	}
	return []xmlschema.Document{&xmlschema.ResourceLists{URIs: NamesIn(targets)}, request}
}

// NamesIn lists every target, of whatever kind.
func NamesIn(targets xmlschema.Targets) []xmlschema.URI {
	var names []xmlschema.URI
	for _, user := range targets.Users {
		names = append(names, user.ID)
	}
	return slices.Concat(names, targets.Groups, targets.Aliases)
}
