package xmlschema

import "slices"

// otherNames has, for a name of the schema, the words that peers use in its place. The specification's prose differs
// from its schema, and implementers follow either.
var otherNames = map[string][]string{
	string(TriggerEnterArea):   {"EnterSpecificArea"},
	string(TriggerExitArea):    {"ExitSpecificArea"},
	string(TriggerAdaptive):    {"AdaptiveTrigger"},
	string(TriggerDistance):    {"TraveledDistance"},
	"GeographicalCoordinate":   {"GeographicalCordinate", "GeographicCoordinate"},
	"Center":                   {"Centre"},
	"CurrentServingEcgi":       {"ServingEcgi"},
	"CurrentServingNcgi":       {"ServingNcgi"},
	"NeighbouringEcgi":         {"NeighboringEcgi"},
	"NeighbouringNcgi":         {"NeighboringNcgi"},
	"CL_NeighbouringNcgi":      {"NeighbouringNcgi", "NeighboringNcgi"},
	"MbsfnArea":                {"MbsfnAreaId"},
	"CL_5GMbsfsaArea":          {"NR5GMbsfsaArea"},
	"CL_BearingAndSpeed":       {"BearingAndSpeed"},
	"R_BearingAndSpeed":        {"BearingAndSpeed"},
	"onebyteunsignedhalfrange": {"onebyte"},
}

// spells reports whether a word is some spelling of the schema's name.
func spells(word, name string) bool {
	return sameLetters(word, name) ||
		slices.ContainsFunc(otherNames[name], func(other string) bool { return sameLetters(word, other) })
}

// sameLetters compares two ASCII words without regard to letter case, hyphens and underscores.
func sameLetters(a, b string) bool {
	for {
		switch {
		case a != "" && (a[0] == '-' || a[0] == '_'):
			a = a[1:]
		case b != "" && (b[0] == '-' || b[0] == '_'):
			b = b[1:]
		case a == "" || b == "":
			return a == b
		case lower(a[0]) != lower(b[0]):
			return false
		default:
			a, b = a[1:], b[1:]
		}
	}
}

func lower(letter byte) byte {
	if letter >= 'A' && letter <= 'Z' {
		return letter + 'a' - 'A'
	}
	return letter
}
