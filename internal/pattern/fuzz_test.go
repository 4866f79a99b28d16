package pattern

import (
	"regexp"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/sip"
)

func FuzzPattern(f *testing.F) {
	f.Add("sip:f-*@*.EXAMPLE.org", "sip:f-1@mc.example.org")
	f.Add("sip:ab*ba*a@h;x=y", "sip:aba%61@h:5060")
	f.Add("tel:+1-555-*", "tel:+15550100")
	f.Add("sip:%2A@h", "sip:ana@h")
	f.Add("sip:0abcdef0fedcba0@h", "sip:ana@h")
	f.Add("*", "sips:[::1]")
	f.Fuzz(func(t *testing.T, text, uri string) {
		var pattern Pattern
		if pattern.UnmarshalText([]byte(text)) != nil {
			return
		}
		stars := strings.Count(string(pattern), "*")
		if stars > strings.Count(text, "*") {
			t.Fatalf("%q permits more than it says, as %q", text, pattern)
		}
		if itself, err := sip.ParseIdentity(text); err == nil && !strings.Contains(text, "*") && !MatchAny([]Pattern{pattern}, itself) {
			t.Fatalf("%q does not match itself", text)
		}
		identity, err := sip.ParseIdentity(uri)
		if err != nil {
			return
		}
		reference := regexp.MustCompile("^" + strings.ReplaceAll(regexp.QuoteMeta(string(pattern)), `\*`, ".*") + "$")
		if got := MatchAny([]Pattern{pattern}, identity); got != reference.MatchString(string(identity)) {
			t.Fatalf("%q against %q gives %t", pattern, identity, got)
		}
	})
}
