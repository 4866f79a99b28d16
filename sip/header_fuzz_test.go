package sip

import (
	"net/netip"
	"strings"
	"testing"

	"github.com/icholy/digest"
)

func seed(f *testing.F, texts ...string) {
	f.Helper()
	for _, text := range texts {
		f.Add(text)
	}
}

func FuzzHeaderList(f *testing.F) {
	seed(f, `"a, \" b" <sip:a,b@c;x=1>;tag="q;", <tel:1>,,`, `;expires=60;+sip.instance="<urn:a>"`, `"open, <`, "a\r\nb\x7f")
	f.Fuzz(func(t *testing.T, value string) {
		items := Header{{"Route", value}}.List("Route")
		equal(t, Header{{"Route", strings.Join(items, ", ")}}.List("Route"), items)
		for _, item := range items {
			if found, ok := parameter(item, "tag"); item == "" || !strings.Contains(value, item) || ok && !strings.Contains(item, found) {
				t.Fatalf("%q gives the item %q with the tag %q", value, item, found)
			}
		}
		// Nothing in a quoted string is a separator, a parameter or the end of the line.
		quoted := "a;x=" + quote(value) + ";tag=1"
		tag, _ := parameter(quoted, "tag")
		equal(t, Header{{"To", quoted + ", b"}}.List("To"), []string{quoted, "b"})
		equal(t, []string{tag, quote(unquote(quote(value)))}, []string{"1", quote(value)})
		equal(t, strings.ContainsAny(quoted, "\r\n"), false)
	})
}

func FuzzVia(f *testing.F) {
	seed(f, "SIP / 2.0 / UDP a : 1 ;rport;branch=z", `SIP/2.0/TLS [::1];received=b;x="a;b"`, "SIP/2.0/WS x.invalid;RPORT=1", `SIP/2.0/UDP a;x="`)
	f.Fuzz(func(t *testing.T, text string) {
		v, ok := parseVia(text)
		if !ok {
			return
		}
		stamped := string(v.appendStamped(nil, netip.MustParseAddrPort("127.0.0.9:9")))
		again, ok := parseVia(stamped)
		if !ok || v.port == 0 || again.host != v.host || again.port != v.port {
			t.Fatalf("%+v is stamped as %+v", v, again)
		}
		if received, _ := parameter(stamped, "received"); received != "127.0.0.9" && (received != "" || v.host != "127.0.0.9") {
			t.Fatalf("%q does not tell the source", stamped)
		}
		if port, _ := parameter(stamped, "rport"); v.wantsSourcePort() && port != "9" {
			t.Fatalf("%q does not tell the port", stamped)
		}
	})
}

func FuzzNameAddr(f *testing.F) {
	seed(f, `"A; b" <sips:a:p@[::1]:5;transport=ws;lr?x=y>;tag=1`, "sip:a@b;tag=2", "<tel:+1-2;ext=3>", "<sip:mc.test;transport=TLS>")
	f.Fuzz(func(t *testing.T, text string) {
		n, err := parseNameAddr(text)
		if err != nil {
			return
		}
		address, err := n.address(UDP)
		if err != nil {
			return
		}
		if n.uri.Scheme == "sips" && !address.Transport.secure() {
			t.Fatalf("%q is reached at %s", text, address)
		}
		// A dialog stores both the URI and the address as text.
		stored, err := ParseAddress(address.String())
		must(t, err)
		equal(t, stored, address)
		target, err := parseNameAddr("<" + n.uri.String() + ">")
		must(t, err)
		stored, err = target.address(UDP)
		must(t, err)
		equal(t, stored, address)
	})
}

func FuzzAddress(f *testing.F) {
	seed(f, "udp://127.0.0.1:0", " TLS://mc.test ", "wss://[::1]", "tcp://[fe80::1%eth0]:1", "ws://localhost", "udp://[::1%>]")
	f.Fuzz(func(t *testing.T, text string) {
		address, err := ParseAddress(text)
		if err != nil {
			return
		}
		again, err := ParseAddress(address.String())
		must(t, err)
		equal(t, again, address)
		if strings.ContainsAny(address.String(), " \r\n<>;,\"@") {
			t.Fatalf("%q is not safe in a header", address)
		}
		if ip, err := netip.ParseAddr(address.Host); address.IsLoopback() && !strings.EqualFold(address.Host, "localhost") && (err != nil || !ip.IsLoopback()) {
			t.Fatalf("%q passes for loopback", address)
		}
	})
}

func FuzzDigest(f *testing.F) {
	seed(f,
		`Digest username="a", realm="r", nonce="NONCE", uri="sip:b", qop=auth, nc=00000001, cnonce="c", response="0", algorithm=MD5`,
		`Digest realm="r", nonce="n", qop="auth-int, auth", algorithm=SHA-256, stale=true, opaque="a\"b"`, `Digest nc=ffffffffffff,,realm=r`)
	passwords := NewAuthenticator("r")
	f.Fuzz(func(t *testing.T, value string) {
		nonce := challengedBy(t, passwords).nonce
		if verify(passwords, strings.ReplaceAll(value, "NONCE", nonce)) == nil {
			t.Fatal("a password was proved by one who does not know it")
		}
		config := Config{Identity: "sip:ana@mc.example.org", Password: "a password of our own", AKA: &AKAKeys{}}
		client := newChallenges(config)
		client.learn(Destination{}, Refuse(StatusUnauthorized, "", Field{"WWW-Authenticate", value}), 0)
		for _, field := range client.answer(Destination{}, Request{Method: Message, URI: "sip:b"}) {
			if _, err := digest.ParseCredentials(field.Value); err != nil || strings.Contains(field.Value, config.Password) {
				t.Fatalf("%q is answered with %q: %v", value, field.Value, err)
			}
		}
	})
}
