package sip

import (
	"encoding/json"
	"strings"
	"testing"
)

// identitySamples maps a URI to its canonical form, or to "" if it is no identity.
var identitySamples = map[string]Identity{
	" SIP:Ana@MC.Example.ORG ":                  "sip:Ana@mc.example.org",
	"sip:ana@mc.example.org;transport=tcp?x=y":  "sip:ana@mc.example.org",
	"sip:ana:secret@mc.example.org:5060":        "sip:ana@mc.example.org:5060",
	"sips:ana@mc.example.org":                   "sips:ana@mc.example.org",
	"sip:mc.example.org":                        "sip:mc.example.org",
	"sip:%61n%61@mc.example.org":                "sip:ana@mc.example.org",
	"sip:a%3bb%40c@mc.example.org":              "sip:a%3Bb%40c@mc.example.org",
	"sip:a%0d%0a@mc.example.org":                "sip:a%0D%0A@mc.example.org",
	"sip:añ@mc.example.org":                     "sip:a%C3%B1@mc.example.org",
	"sip:ana@[2001:DB8:0::1]:5070;lr":           "sip:ana@[2001:db8::1]:5070",
	"sip:[::1]":                                 "sip:[::1]",
	"tel:+1-555-(0100);cpc=x":                   "tel:+15550100",
	"TEL:1002;Phone-Context=MC.Example.org":     "tel:1002;phone-context=mc.example.org",
	"tel:1002;phone-context=+1-555;ext=1-2":     "tel:1002;ext=12;phone-context=+1555",
	"":                                          "",
	"ana@mc.example.org":                        "",
	"mailto:ana@mc.example.org":                 "",
	"sip:":                                      "",
	"sip:@mc.example.org":                       "",
	"sip:ana@":                                  "",
	"sip:ana@a@b":                               "",
	"sip:a%4@mc.example.org":                    "",
	"sip:a>b@mc.example.org":                    "",
	"sip:ana@mc.example.org\r\nX: y":            "",
	"sip:ana@mc.example.org:70000":              "",
	"sip://ana@mc.example.org":                  "",
	"sip:ana@[mc.example.org]":                  "",
	"sip:ana@other[::1]":                        "",
	"sip:ana@[::1]other":                        "",
	"sip:ana[::1]":                              "",
	"sip:ana@[fe80::1%eth0]":                    "",
	"sip:ana@\u212Aelvin.example.org":           "",
	"sip:" + strings.Repeat("a", 600) + "@host": "",
	"tel:+":   "",
	"tel:ana": "",
}

func TestParseIdentity(t *testing.T) {
	for uri, want := range identitySamples {
		if got, err := ParseIdentity(uri); got != want || (err != nil) != (want == "") {
			t.Errorf("%.80q gives %q, %v; want %q", uri, got, err, want)
		}
	}
}

func TestIdentityParts(t *testing.T) {
	for identity, want := range map[Identity][2]string{
		"sip:ana@mc.example.org:5070": {"ana", "mc.example.org"},
		"sip:mc.example.org":          {"", "mc.example.org"},
		"sip:ana@[::1]":               {"ana", "[::1]"},
		"sip:ana@[::1]:5070":          {"ana", "[::1]"},
		"tel:+15550100":               {"+15550100", ""},
	} {
		equal(t, [2]string{identity.User(), identity.Domain()}, want)
	}
}

func TestIdentityFromText(t *testing.T) {
	var got []Identity
	must(t, json.Unmarshal([]byte(`["sip:ana@MC.example.org", ""]`), &got))
	equal(t, got, []Identity{"sip:ana@mc.example.org", ""})
	if json.Unmarshal([]byte(`["ana"]`), &got) == nil {
		t.Error("a bare name was taken")
	}
}

func FuzzIdentity(f *testing.F) {
	for uri := range identitySamples {
		f.Add(uri)
	}
	f.Fuzz(func(t *testing.T, uri string) {
		identity, err := ParseIdentity(uri)
		if err != nil {
			return
		}
		if again, err := ParseIdentity(string(identity)); again != identity {
			t.Fatalf("%q is not canonical: it gives %q, %v", identity, again, err)
		}
		address, err := parseNameAddr("<" + string(identity) + ">;tag=1")
		must(t, err)
		if again, err := address.identity(); again != identity || (party{text: address.text}).tag() != "1" {
			t.Fatalf("%q comes out of a header as %q, %v", identity, again, err)
		}
	})
}
