package sip

import (
	"strings"
	"testing"
)

func FuzzPlainHeadAgreesWithTheGeneralReader(f *testing.F) {
	request := strings.ReplaceAll(messageHead, "\n", "\r\n") + "\r\n\r\n"
	if plainHead([]byte(request)) == nil {
		f.Fatal("an ordinary request is not plain")
	}
	for _, head := range []string{
		request, "SIP/2.0 200 OK\r\nv:  a \r\nl:0\r\nEmpty:\r\n\r\n", "MESSAGE sip:h:5060 SIP/2.0\r\nA: b\r\n c\r\n\r\n",
		"MESSAGE sip:h SIP/2.0\r\nA: b\nC: d\r\n\r\n", "MESSAGE sip:h SIP/2.0\r\nContent-Length: x\r\n\r\n", "A sip:h SIP/2.0\r\n\r\n",
	} {
		f.Add([]byte(head))
	}
	f.Fuzz(func(t *testing.T, head []byte) {
		if m := plainHead(head); m != nil {
			want, err := parseAnyHead(head)
			must(t, err)
			equal(t, m, want)
		}
	})
}

func FuzzPlainValuesAgreeWithTheGeneralReaders(f *testing.F) {
	for _, text := range []string{
		"sip:+1-5_a.B@mc.example.org:5061", "sip:h", "sip:@h", "sip:a@H", "sip:a@h:05", "sip:a@h:", "<sip:ana@mc.example.org>;tag=a", "<sip:h>x",
		"SIP/2.0/UDP 127.0.0.1:5060;branch=z9hG4bK1;rport", "SIP/2.0/TCP h", "SIP/2.0/TLS h", `SIP/2.0/UDP h;a="b`,
	} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if _, ok := plainURI(text); ok {
			want, err := parseAnyIdentity(text)
			must(t, err)
			equal(t, Identity(text), want)
		}
		if got, ok := plainNameAddr(text); ok {
			want, err := parseAnyNameAddr(text)
			must(t, err)
			equal(t, []string{got.uri.String(), got.canonical, got.uri.Host}, []string{want.uri.String(), want.uri.String(), want.uri.Host})
		}
		if got, ok := plainVia(text); ok {
			want, _ := parseAnyVia(text)
			equal(t, got, want)
		}
	})
}
