package lms

import (
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testtoken"
)

func TestAnyNodeTakesAnyRequest(t *testing.T) {
	t.Parallel()
	_, a, b := pair(t, usual)
	desk := b.agent("desk").subscribe(subscribeTo(0, "ana"))
	desk.told("ana ok")

	ana := a.agent("ana")
	for code := 1; code <= 40; code++ {
		ana.at([]*rig{a, b}[code%2]).send(report(at(code)))
	}
	desk.told(numbered("ana ", 1, 40)...)
	a.holds("ana", "ana 40")
	b.holds("ana", "ana 40")
	same(t, a.stored(), numbered("", 1, 40)...)
	same(t, b.stored(), a.stored()...)

	// The dialog's node answers for a refresh and an end that come to the other.
	desk.agent = desk.at(a)
	desk.refresh(200, subscribeTo(0, "ben"))
	desk.told("ben ok")
	desk.refresh(200, body{}, "Expires: 0")
	desk.told("terminated;reason=timeout")
	desk.agent = desk.at(b)
	desk.refresh(481, body{})
}

func TestReportThatAProxyRetriesCountsOnce(t *testing.T) {
	t.Parallel()
	c, a, b := pair(t, usual)
	desk := a.agent("desk").subscribe(subscribeTo(0, "ana"))
	desk.told("ana ok")
	ana := a.agent("ana")
	ana.send(report(at(1)), "Call-ID: one")
	ana.at(b).send(report(at(1)), "Call-ID: one")
	b.stop()
	c.start("b") // which must remember it too
	ana.at(b).send(report(at(1)), "Call-ID: one")
	ana.at(b).send(report(at(1)), "Call-ID: one", "CSeq: 2 MESSAGE")
	ana.send(report(at(2)), "Call-ID: one")
	desk.told("ana 1", "ana 1", "ana 2")
	same(t, a.stored(), "1", "1", "2")
	same(t, b.current().stored(), "1", "1", "2")
}

func TestNodeWithoutAQuorumRefusesAndRecovers(t *testing.T) {
	t.Parallel()
	c, a, b := pair(t, usual+"http: 127.0.0.1:0\n")
	ana := b.agent("ana")
	b.get(200, "/readyz")
	c.Isolate("b")
	refused := ana.ask(503, "MESSAGE", report(at(1)), "Call-ID: one")
	has(t, refused.Header("Warning")+refused.Header("Retry-After"), "no quorum", `"2`)
	has(t, b.get(503, "/readyz"), "cluster is unavailable")
	b.get(200, "/healthz")
	ana.ask(503, "OPTIONS", body{})
	ana.at(a).send(report(at(1)), "Call-ID: one")
	ana.at(a).send(report(at(2)))

	c.Isolate("") // the first try may get through only now
	b.ready()
	ana.send(report(at(3)))
	same(t, b.stored(), "1", "2", "3")
	has(t, b.get(200, "/metrics"), "mcxloc_ready 1", "mcxloc_reports_total 3", "mcxloc_cluster_position")
}

func TestChangeLargerThanANATSMessageIsCommitted(t *testing.T) {
	t.Parallel()
	_, a, b := pair(t, usual)
	names := numbered(strings.Repeat("long", 12), 1, maxTargets)
	b.agent("desk").subscribe(subscribeTo(0, names...))
	a.current().until("the other node has it", func(s *Server) bool { return len(s.watchers) == len(names) })
}

func TestLogOnAtOneNodeCountsAtOnceAtAnother(t *testing.T) {
	t.Parallel()
	signer := testtoken.New(t)
	_, a, b := pair(t, usual+"tokens: {keys: "+signer.KeyFile()+", required: true}\n")
	radio := a.agent("radio")
	for i, name := range []string{"ana", "ben", "cleo", "dan"} {
		radio.publishes(200, multipart(tokenInfo(signer.For(uri(name)), name), settings(name)))
		radio.at(b).send(report(at(i+1), about(name)))
	}
}

func TestRightThatOneNodeLearnsLaterIsNotRevoked(t *testing.T) {
	t.Parallel()
	c, a, b := pair(t, usual)
	c.yaml += `  - {who: ["sip:medic@mc.example.org"], may: [subscribe], targets: ["sip:ana@mc.example.org"]}` + "\n"
	a.reload(c.file("a"))
	medic := a.agent("medic").subscribe(subscribeTo(0, "ana"))
	medic.told("ana ok")
	b.current().reload(c.file("b"))
	a.stop()
	medic.told("ana ok")
	b.agent("ana").send(report(at(1)))
	medic.upTo("ana 1")

	c.yaml = usual
	c.start("a").sits("a")
	medic.upTo("terminated;reason=rejected")
}
