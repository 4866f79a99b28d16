package pattern

import (
	"testing"

	"github.com/mcxloc/mcxloc/sip"
)

func TestPatterns(t *testing.T) {
	t.Parallel()
	for text, identities := range map[string]map[sip.Identity]bool{
		"*":                      {"sip:ana@mc.example.org": true, "tel:+15550100": true},
		"sip:ana@MC.example.org": {"sip:ana@mc.example.org": true, "sip:Ana@mc.example.org": false, "sip:ana@mc.example.org.net": false},
		"sip:*@mc.example.org": {
			"sip:ana@mc.example.org": true, "sip:ana@xmc.example.org": false, "sip:ana@mc.example.org.net": false,
			"sip:ana%40mc.example.org@other.example.net": false, "sips:ana@mc.example.org": false,
		},
		"sip:ab*ba@h":           {"sip:abba@h": true, "sip:aba@h": false},
		"sip:f-*@*.example.org": {"sip:f-1@mc.example.org": true, "sip:g-1@mc.example.org": false, "sip:f-1@example.org": false},
		"tel:+1-555-*":          {"tel:+15550100": true, "tel:+15560100": false},
	} {
		var pattern Pattern
		if err := pattern.UnmarshalText([]byte(text)); err != nil {
			t.Fatal(err)
		}
		for identity, want := range identities {
			if MatchAny([]Pattern{pattern}, identity) != want {
				t.Errorf("%s against %s: want %t", identity, text, want)
			}
		}
	}
}

func TestMalformedPatterns(t *testing.T) {
	t.Parallel()
	for _, text := range []string{"", "ana", "*@mc.example.org", "sip:ana@h, sip:ben@h", "sip:ana@h sip:ben@h", "sip:ana@h,sip:ben@h"} {
		var pattern Pattern
		if pattern.UnmarshalText([]byte(text)) == nil {
			t.Errorf("%q is read as %q", text, pattern)
		}
	}
}
