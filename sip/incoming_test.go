package sip

import (
	"fmt"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestAssertedIdentities(t *testing.T) {
	in := incomingFrom(t, siptest.New(t, "udp"), with(messageHead,
		`P-Asserted-Identity: "Ana, <sip:desk@mc.example.org>" <sip:ana@MC.example.org>, <tel:+1-555-0100>`,
		"P-Asserted-Identity: nobody, sip:ben@mc.example.org"))
	equal(t, in.Asserted(), []Identity{"sip:ana@mc.example.org", "tel:+15550100", "sip:ben@mc.example.org"})
}

func TestAccepts(t *testing.T) {
	in := &Incoming{Header: Header{{"Accept", "*/*, A/X;q=0.5"}}}
	equal(t, []bool{in.Accepts("a/x"), in.Accepts("a/y")}, []bool{true, false})
}

func TestAnswerGoesToTheViaPortUnlessRportAsks(t *testing.T) {
	r, sender, named := start(t, Config{}, nil), siptest.New(t, "udp"), siptest.New(t, "udp")
	via := fmt.Sprintf("SIP/2.0/UDP ue.invalid:%d;branch=z9hG4bK1", at(t, named).Address.Port)

	sender.Send(r.addr, with(messageHead, "Via: "+via), "")
	equal(t, r.accept(t, "").Sender(), at(t, named))
	equal(t, named.Response(200).Header("Via"), via+";received=127.0.0.1")

	sender.Send(r.addr, with(messageHead, "Via: "+via+";rport"), "")
	equal(t, r.accept(t, "").Sender(), at(t, sender))
	equal(t, sender.Response(200).Header("Via"), fmt.Sprintf("%s;rport=%d;received=127.0.0.1", via, at(t, sender).Address.Port))
}

func TestAnswerRepeatsEveryVia(t *testing.T) {
	peer := siptest.New(t, "udp")
	in := incomingFrom(t, peer, with(messageHead, "Via: [via], SIP/2.0/TCP b.invalid", "Via: SIP/2.0/UDP c.invalid:7"))
	in.Accept()
	equal(t, peer.Response(200).Headers("Via")[1:], []string{"SIP/2.0/TCP b.invalid", "SIP/2.0/UDP c.invalid:7"})
	equal(t, in.Origin(), "c.invalid:7")
}

func TestRefusalCannotInjectHeaders(t *testing.T) {
	peer := siptest.New(t, "udp")
	incomingFrom(t, peer, messageHead).Refuse(Refuse(StatusForbidden, "a\"\\\r\nInjected: 1\r\n\r\n\x00b", Field{"Note", "c\r\nInjected: 2"}))
	answer := peer.Response(403)
	equal(t, answer.Header("Warning"), `399 mc.example.org "a\"\\  Injected: 1     b"`)
	equal(t, answer.Header("Note"), "c  Injected: 2")
	equal(t, answer.Header("Injected")+answer.Body, "")
}

func TestOnlyTheFirstAnswerCounts(t *testing.T) {
	r, peer := start(t, Config{}, nil), siptest.New(t, "tcp")
	for range 2 {
		peer.Send(r.addr, messageHead, "")
		r.accept(t, "").Refuse(Overloaded("too late"))
		peer.Response(200)
	}
}
