package sip

import (
	"fmt"
	"regexp"
	"slices"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

// These tests hold what an IMS core sends or demands.

func TestAMergedRequestGets482(t *testing.T) {
	r, first, second := start(t, Config{}, nil), siptest.New(t, "udp"), siptest.New(t, "udp")
	forked := with(messageHead, "Call-ID: forked")
	first.Send(r.addr, forked, "position")
	in := next(t, r.incoming)
	second.Ask(r.addr, 482, forked, "position")
	in.Accept()
	first.Response(200)
	second.Ask(r.addr, 482, forked, "position")
	equal(t, len(r.incoming), 0)
}

func TestARefusedRequestMayComeAgainByAnotherWay(t *testing.T) {
	r, peer := start(t, Config{}, nil), siptest.New(t, "udp")
	retried := with(messageHead, "Call-ID: retried")
	peer.Send(r.addr, retried, "position")
	next(t, r.incoming).Refuse(Overloaded("busy"))
	peer.Response(503)
	peer.Send(r.addr, retried, "position")
	r.accept(t, "position")
	peer.Response(200)
}

func TestResourcePriorityMayBeRequired(t *testing.T) {
	r, peer := start(t, Config{}, acceptAll), siptest.New(t, "udp")
	peer.Ask(r.addr, 200, with(messageHead, "Require: Resource-Priority", "Resource-Priority: mcpttp.15"), "")
	equal(t, peer.Ask(r.addr, 420, with(messageHead, "Require: resource-priority, sec-agree"), "").Header("Unsupported"), "sec-agree")
}

func TestChargingVectorIsRepeatedOrMade(t *testing.T) {
	core, client := siptest.New(t, "udp"), siptest.New(t, "udp")
	n := newNotifying(t, Config{Network: "mc.example.org", Core: at(t, core).Address}, "position")
	answer := n.subscribe(core, `P-Charging-Vector: icid-value="a;b";icid-generated-at=127.0.0.9; orig-ioi=ims.example.org`)
	equal(t, answer.Header("P-Charging-Vector"), `icid-value="a;b";orig-ioi=ims.example.org;term-ioi=mc.example.org`)
	equal(t, core.Accept("NOTIFY").Headers("P-Charging-Vector"), []string{`icid-value="a;b";orig-ioi=mc.example.org`})

	made := func(peer *siptest.Peer) string {
		n.send(t, at(t, peer), "hello")
		return peer.Accept("MESSAGE").Header("P-Charging-Vector")
	}
	first := made(core)
	equal(t, regexp.MustCompile(`^icid-value=\w+;orig-ioi=mc.example.org$`).MatchString(first), true)
	equal(t, made(core) == first, false)
	equal(t, made(client), "")
}

func TestNestedMultipartIsFlattened(t *testing.T) {
	body := Body{"multipart/mixed;boundary=outer", []byte("--outer\r\nContent-Type: text/plain\r\n\r\none\r\n" +
		"--outer\r\nContent-Type: multipart/related;boundary=inner\r\n\r\n" +
		"--inner\r\nContent-Type: text/plain\r\n\r\ntwo\r\n--inner\r\nContent-Type: text/plain\r\n\r\nthree\r\n--inner--\r\n" +
		"--outer--\r\n")}
	parts, deviations, err := body.Split()
	must(t, err)
	equal(t, parts, []Body{text("one"), text("two"), text("three")})
	equal(t, len(deviations), 0)

	for range 3 {
		body = Multipart(text("more"), body)
	}
	_, err = body.Parts()
	contains(t, refusalIn(t, err, StatusTooLarge).Cause, "nested")
	twenty := Multipart(slices.Repeat([]Body{text("part")}, 20)...)
	_, err = Multipart(twenty, twenty).Parts()
	contains(t, refusalIn(t, err, StatusTooLarge).Cause, "32 parts")
}

func TestExtraHeaderLines(t *testing.T) {
	for line, cause := range map[string]string{
		"Subject": "Name: value", "A b: c": "not the name", "v: x": "Via is written", "Subject: a\r\nVia: b": "line break",
	} {
		_, err := ParseField(line)
		contains(t, fmt.Sprint(err), cause)
	}
	access, err := ParseField(" P-Access-Network-Info :3GPP-E-UTRAN-FDD; utran-cell-id-3gpp=00101 ")
	must(t, err)
	peer := siptest.New(t, "udp")
	to := at(t, peer)
	to.Route = "<sip:orig@127.0.0.9;lr>"
	start(t, Config{Header: Header{access, {"Route", "<sip:127.0.0.8;lr>"}}}, nil).send(t, to, "hello")
	m := peer.Accept("MESSAGE")
	equal(t, m.Header("P-Access-Network-Info"), "3GPP-E-UTRAN-FDD; utran-cell-id-3gpp=00101")
	equal(t, m.Headers("Route"), []string{"<sip:127.0.0.8;lr>", to.Route})
}
