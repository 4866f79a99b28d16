package sip

import (
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testcert"
)

func TestAddressOfAURI(t *testing.T) {
	for _, c := range []struct {
		uri   string
		usual Transport
		want  string
	}{
		{"sips:a@127.0.0.1", UDP, "tls://127.0.0.1:5061"},
		{"sips:a@127.0.0.1;transport=tcp", UDP, "tls://127.0.0.1:5061"},
		{"sips:a@127.0.0.1;transport=udp", TCP, ""},
		{"sips:a@127.0.0.1:8;transport=ws", UDP, "wss://127.0.0.1:8"},
		{"sip:a@[::1];transport=TLS", UDP, "tls://[::1]:5061"},
		{"sip:a@127.0.0.1;transport=ws", WSS, "wss://127.0.0.1:443"},
		{"sip:a@127.0.0.1;transport=wss", WS, "wss://127.0.0.1:443"},
		{"sip:mc.test;lr", TCP, "tcp://mc.test"},
		{"sip:mc.test:5060", UDP, "udp://mc.test:5060"},
		{"sip:a@127.0.0.1;transport=none", UDP, ""},
	} {
		uri, err := parseNameAddr("<" + c.uri + ">")
		must(t, err)
		got, _ := uri.address(c.usual)
		equal(t, c.uri+" "+got.String(), c.uri+" "+c.want)
	}
}

func TestContactGivenOverTLSHasNoPlainFallback(t *testing.T) {
	ca := testcert.New(t)
	r, peer := start(t, secured(ca), nil), siptest.NewTLS(t, "tls", ca.Config())
	for contact, want := range map[string]Address{"[contact]": at(t, peer).Address, "<sip:[local];transport=tcp>": {}} {
		peer.Send(r.addr, with(registerHead, "Contact: "+contact), "")
		in := next(t, r.incoming)
		bindings, _, err := registrar.Bindings(in)
		must(t, err)
		equal(t, bindings[0].Destination, Destination{Connection: in.Sender().Connection, Address: want})
	}
}

func TestNotifierKeepsTheCertificateThroughARefresh(t *testing.T) {
	ca := testcert.New(t)
	n := newNotifying(t, secured(ca))
	subscriber, other := siptest.NewTLS(t, "tls", ca.Config("a.example.org")), siptest.NewTLS(t, "tls", ca.Config("127.0.0.1"))
	n.subscribe(subscriber)
	subscriber.Accept("NOTIFY")
	n.dialog.Destination.Certificate = "a.example.org"
	n.subscribe(other)
	equal(t, n.dialog.Destination.Certificate, "a.example.org")
	n.subscribe(subscriber)
	subscriber.Accept("NOTIFY")
	equal(t, len(other.Requests()), 0)
}

func TestServerKnownByNameKeepsItAtItsIPAddress(t *testing.T) {
	contact := Address{TLS, "127.0.0.1", 1}
	for _, name := range []string{"mc.test", "localhost"} {
		moved, ok := Destination{Address: Address{TLS, name, 5061}}.movedTo(contact)
		equal(t, moved, Destination{Address: contact, Certificate: name})
		equal(t, ok, true)
	}
}
