package sip

import (
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

const registerHead = `REGISTER sip:mc.example.org SIP/2.0
Via: [via]
From: <sip:ana@mc.example.org>;tag=a
To: <sip:ana@mc.example.org>
Call-ID: registration
CSeq: 5 REGISTER`

var registrar = Expiry{Min: time.Minute, Max: time.Hour}

func TestBindingsAreReadAndConfirmed(t *testing.T) {
	peer := siptest.New(t, "udp")
	in := incomingFrom(t, peer, with(registerHead, "Expires: 120",
		`Contact: <sip:ana@[local]>;+sip.instance="<urn:uuid:AB>";expires=4294967295, sip:ana@UE.invalid`))
	before := time.Now()
	bindings, removeAll, err := registrar.Bindings(in)
	must(t, err)
	after := time.Now()
	equal(t, removeAll, false)
	equal(t, bindings, []Binding{
		{"sip:ana@" + peer.Addr(), "urn:uuid:ab", at(t, peer), peer.Addr(), "registration", 5, bindings[0].Expires},
		{"sip:ana@ue.invalid", "", at(t, peer), peer.Addr(), "registration", 5, bindings[1].Expires},
	})
	for i, granted := range []time.Duration{time.Hour, 2 * time.Minute} {
		within(t, granted, bindings[i].Expires.Sub(after), bindings[i].Expires.Sub(before))
	}
	in.ConfirmBindings(bindings)
	want := `^<sip:ana@` + peer.Addr() + `>;expires=3\d\d\d;\+sip.instance="<urn:uuid:ab>" <sip:ana@ue.invalid>;expires=\d+$`
	if got := strings.Join(peer.Response(200).Headers("Contact"), " "); !regexp.MustCompile(want).MatchString(got) {
		t.Errorf("got %s", got)
	}
}

func TestBindingDestination(t *testing.T) {
	const proxied = "Via: [via], SIP/2.0/UDP 192.0.2.1"
	for _, c := range []struct {
		name, transport, via, contact, want string
	}{
		{"behind NAT", "udp", "Via: SIP/2.0/UDP 192.0.2.1:5070;rport", "sip:a@192.0.2.1:5070", "sender"},
		{"unspecified", "udp", "Via: [via]", "sip:a@0.0.0.0", "sender"},
		{"elsewhere", "udp", "Via: [via]", "sip:a@[::1]:5070;transport=TCP", "tcp://[::1]:5070"},
		{"proxied", "tcp", proxied, "sip:a@ue.invalid", "udp://ue.invalid"},
		{"connection alone", "tcp", "Via: [via]", "sip:a@ue.invalid", "sender"},
		{"connection first", "tcp", "Via: [via]", "sip:a@192.0.2.1", "tcp://192.0.2.1:5060"},
	} {
		t.Run(c.name, func(t *testing.T) {
			in := incomingFrom(t, siptest.New(t, c.transport), with(registerHead, c.via, "Contact: <"+c.contact+">"))
			bindings, _, err := registrar.Bindings(in)
			must(t, err)
			want := in.Sender()
			if c.want != "sender" {
				must(t, want.Address.UnmarshalText([]byte(c.want)))
			}
			if c.via == proxied {
				want.Connection = 0
			}
			equal(t, bindings[0].Destination, want)
		})
	}
}

func TestBindingsRefused(t *testing.T) {
	for lines, status := range map[string]Status{
		"Contact: *":                                 StatusBadRequest,
		"Contact: *, [contact]\nExpires: 0":          StatusBadRequest,
		"Contact: <tel:1002>":                        StatusBadRequest,
		"Contact: <sip:a@ue.invalid;transport=sctp>": StatusBadRequest,
		"Contact: nobody\nExpires: 0":                StatusBadRequest,
		"Contact: [contact];expires=59":              StatusIntervalTooBrief,
	} {
		_, _, err := registrar.Bindings(incomingFrom(t, siptest.New(t, "udp"), registerHead+"\n"+lines))
		wantRefusal(t, err, status)
	}
}

func TestRemovalAndQuery(t *testing.T) {
	read := func(lines ...string) ([]Binding, bool) {
		bindings, removeAll, err := registrar.Bindings(incomingFrom(t, siptest.New(t, "udp"), with(registerHead, lines...)))
		must(t, err)
		return bindings, removeAll
	}
	bindings, _ := read("Contact: <sip:a@ue.invalid;transport=sctp>;expires=0")
	equal(t, bindings[0].URI, "sip:a@ue.invalid;transport=sctp")
	equal(t, bindings[0].Expires, time.Time{})
	_, removeAll := read("Contact: *", "Expires: 0")
	equal(t, removeAll, true)
	bindings, removeAll = read()
	equal(t, len(bindings) > 0 || removeAll, false)
}

func TestBindingsCompare(t *testing.T) {
	old := Binding{URI: "sip:a@x", Instance: "urn:1", CallID: "c", CSeq: 5}
	equal(t, Binding{URI: "sip:a@y", Instance: "urn:1"}.Same(old), true)
	equal(t, Binding{URI: "sip:a@x", Instance: "urn:2"}.Same(old), false)
	equal(t, Binding{URI: "sip:a@x"}.Same(old), true)
	equal(t, Binding{CallID: "c", CSeq: 5}.Supersedes(old), false)
	equal(t, Binding{CallID: "c", CSeq: 6}.Supersedes(old), true)
	equal(t, Binding{CallID: "d", CSeq: 1}.Supersedes(old), true)
}
