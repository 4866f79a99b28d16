package lms

import (
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testtoken"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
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
	ana.ask(503, "NOTIFY", body{}, "To: <"+uri("lms")+">;tag=none") // a 481 might end a dialog of the other node's
	if _, err := b.server.Reload(b.server.config); err == nil {
		t.Error("a reload is taken that cannot commit what it revokes")
	}
	ana.at(a).send(report(at(1)), "Call-ID: one")
	ana.at(a).send(report(at(2)))

	c.Isolate("") // the first try may get through only now
	b.ready()
	ana.send(report(at(3)))
	same(t, b.stored(), "1", "2", "3")
	has(t, b.get(200, "/metrics"), "mcxloc_ready 1", "mcxloc_reports_total 3", "mcxloc_cluster_position")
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

func TestLogOnThatGot503DoesNotDisplaceALaterOne(t *testing.T) {
	t.Parallel()
	signer := testtoken.New(t)
	_, a, b := pair(t, usual+"tokens: {keys: "+signer.KeyFile()+", required: true}\n")
	logOn := func(r *rig, name string) {
		r.agent("radio").publishes(200, multipart(tokenInfo(signer.For(uri(name)), name), settings(name)))
	}
	logOn(a, "ana")
	late := &journal.Logons{Identity: sip.Identity(uri("radio"))}
	a.server.rt.Locked(func() { late.List, late.Seen = logonsAt(a.server, late.Identity), a.server.rt.Applied() })
	logOn(b, "ben")
	if err := a.server.rt.Await(&journal.Record{Logons: late}); err != nil || !late.Overtaken {
		t.Fatal("the record is not void: ", err)
	}
	b.agent("radio").send(report(at(1), about("ben")))
}

func TestNodeThatCatchesUpKeepsTheSubscriptionOfARenewedLogOn(t *testing.T) {
	t.Parallel()
	signer := testtoken.New(t)
	c, a, b := pair(t, usual+"tokens: {keys: "+signer.KeyFile()+"}\n")
	radio := b.agent("radio")
	logOn := func(expires string) {
		radio.at(a).publishes(200, multipart(tokenInfo(signer.For(uri("desk")), "desk"), settings("desk")), "Expires: "+expires)
	}
	logOn("600")
	radio.at(a).configured()
	radio.subscribe(subscribeTo(0, "ana")).told("ana ok")
	b.stop()
	logOn("3")
	lapses := time.Now().Add(3 * time.Second)
	logOn("600")
	siptest.Eventually(t, "the brief log-on would have lapsed", func() bool { return time.Now().After(lapses) })
	c.start("b").agent("ana").send(report(at(1)))
	radio.upTo("ana 1")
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
	c.start("a").owns("a")
	medic.upTo("terminated;reason=rejected")
}
