package sip

import (
	"net/netip"
	"testing"
)

func TestListSplitsOutsideQuotesAndBrackets(t *testing.T) {
	header := Header{{"route", `"a, \"b" <sip:c,d@e>;p="f,g", <sip:h>,`}, {"To", "x"}, {"ROUTE", "<sip:i>"}}
	equal(t, header.List("Route"), []string{`"a, \"b" <sip:c,d@e>;p="f,g"`, "<sip:h>", "<sip:i>"})
}

func TestTagIsAHeaderParameter(t *testing.T) {
	for value, want := range map[string]string{
		`"x;tag=name" <sip:a@b;tag=uri> ; TAG = 1`: "1",
		`sip:a@b;p="q";tag=2`:                      "2",
		`<sip:a@b;tag=uri>`:                        "",
	} {
		address, err := parseNameAddr(value)
		must(t, err)
		equal(t, party{text: address.text}.tag(), want)
	}
}

func TestViaIsStampedWithTheSource(t *testing.T) {
	for value, want := range map[string]string{
		"SIP/2.0/UDP 127.0.0.1:5070;branch=1":          "SIP/2.0/UDP 127.0.0.1:5070;branch=1",
		"SIP/2.0/UDP ue.invalid;branch=1":              "SIP/2.0/UDP ue.invalid;branch=1;received=127.0.0.1",
		"SIP/2.0/UDP 127.0.0.1;rport;branch=1":         "SIP/2.0/UDP 127.0.0.1;rport=9;branch=1;received=127.0.0.1",
		"SIP/2.0/UDP 127.0.0.1;received=::2;RPORT=1":   "SIP/2.0/UDP 127.0.0.1;rport=9;received=127.0.0.1",
		`SIP / 2.0 / UDP  127.0.0.1 : 5070 ; p="a, b"`: `SIP / 2.0 / UDP  127.0.0.1 : 5070 ; p="a, b"`,
	} {
		top, ok := parseVia(value)
		equal(t, ok, true)
		equal(t, string(top.appendStamped(nil, netip.MustParseAddrPort("127.0.0.1:9"))), want)
	}
}
