package sip

import "testing"

func TestContactsCompareAsRFC3261Does(t *testing.T) {
	const usual = "sip:ana@radio.example.org:5060;transport=tcp;line=a"
	for other, same := range map[string]bool{
		"SIP:%61na@Radio.Example.ORG:5060;Transport=TCP;line=A":          true,
		"sip:ana@radio.example.org:5060;line=a;transport=tcp":            true,
		"sip:ana@radio.example.org:5060;transport=tcp;ob":                true,
		"sip:Ana@radio.example.org:5060;transport=tcp;line=a":            false,
		"sips:ana@radio.example.org:5060;transport=tcp;line=a":           false,
		"sip:ana:x@radio.example.org:5060;transport=tcp;line=a":          false,
		"sip:ana@radio.example.org;transport=tcp;line=a":                 false,
		"sip:ana@radio.example.org:5060;line=a":                          false,
		"sip:ana@radio.example.org:5060;transport=tcp;line=b":            false,
		"sip:ana@radio.example.org:5060;transport=tcp;maddr=127.0.0.9":   false,
		"sip:ana@radio.example.org:5060;transport=tcp;line=a?subject=hi": false,
		"urn:uuid:1": false,
	} {
		a, b := Binding{URI: usual}, Binding{URI: other}
		if a.Same(b) != same || b.Same(a) != same {
			t.Errorf("%s: want %t", other, same)
		}
	}
}
