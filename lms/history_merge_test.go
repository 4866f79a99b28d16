package lms

import (
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestMergingHistoryIsIdempotent(t *testing.T) {
	t.Parallel()
	r := serve(t, historyRights)
	ana := r.recorder("cab", 1, 2, 3)
	ana.fixes = append(ana.fixes, pastFix{code: 3, second: 3, event: "alarm"}) // one place and time, and another event
	ana.live(pastFixes(2)...)
	for range 2 {
		ana.send(ana.part("unasked", 1, lastPart, pastFixes(3, 3, 2, 1)...))
	}
	same(t, r.stored(), "2", "3", "1")
	ana.live(pastFixes(1)...)
	r.agent("desk").recalls(historyOf("ana", ""), "3 3 2 1 complete", ana)
}

func TestHistoryIsNeitherLatestNorNotified(t *testing.T) {
	t.Parallel()
	r, ana, _ := recorded(t)
	ana.live(pastFixes(2)...)
	desk := r.agent("desk").subscribe(subscribeTo(0, "ana"))
	desk.told("ana ok", "ana 2")
	alarm := emergency("<TriggerId>alarm</TriggerId>", location(point(9), measured(second(9)))).text
	ana.send(profile("history-report", `id="unasked" seq="1"`, ana.reporter()+alarm+pastFixes(1)[0].report().text))
	same(t, r.stored(), "2", "9", "1")

	ana.live(pastFixes(3)...)
	desk.told("ana 3") // the next to be notified, and not late
	r.delivered()
	ana.send(ana.part("unasked", 2, lastPart, pastFixes(8)...))
	r.crash(historyRights)
	r.agent("chief").subscribe(subscribeTo(0, "ana"), "Expires: 0").told("ana ok", "ana 3", "terminated;reason=timeout")
}

func TestHistoryKeepsTheAliasOfItsTime(t *testing.T) {
	t.Parallel()
	_, ana, desk := recorded(t)
	as := func(alias string, code int) body {
		return report("<TriggerId>odd</TriggerId>", location(point(code),
			strings.Replace(measured(second(code)), "</anyExt>", "<FunctionalAlias>"+uri(alias)+"</FunctionalAlias></anyExt>", 1)))
	}
	ana.send(as("fa-guard", 3))
	ana.send(profile("history-report", `id="unasked" seq="1"`,
		`<reporter><user id="sip:ana@mc.example.org" alias="sip:fa-guard@mc.example.org"/></reporter>`+as("fa-driver", 1).text))
	text := desk.recalls(historyOf("ana", endAt(1)), "1 complete", ana).text()
	has(t, text, "<FunctionalAlias>sip:fa-driver@mc.example.org</FunctionalAlias>")
	lacks(t, text, "fa-guard")
}

// NOTE 2 of 10.9.2.14: the indicator, "late" in a gist, is on what a live criterion made.
func TestHistoryIndicator(t *testing.T) {
	t.Parallel()
	_, ana, desk := recorded(t, 1, 2)
	ana.fixes[1].more = `<history-indicator xmlns="urn:x-mcxloc:1"/>`
	ana.live(pastFixes(3)...)
	ana.send(answerTo("q1", location(point(4), measured(second(4)))))
	ana.send(report(at(5)))
	all := desk.recalls(historyOf("ana", ""), "5 4 3 2 1 complete", ana)
	same(t, gist(t, all[0].message), "history-report", "ana 5", "ana 4", "ana 3 late", "ana 2 late", "ana 1")
	desk.recalls(historyOf("ana", "", "on-demand"), "4 complete")
	desk.recalls(historyOf("ana", "", "unspecified"), "5 complete")
}

func TestHistoryHoldsAnEmergencyWithNoLocation(t *testing.T) {
	t.Parallel()
	_, ana, desk := recorded(t)
	ana.send(report(location()))
	ana.send(emergency(location()))
	same(t, gist(t, desk.recalls(historyOf("ana", ""), "- complete", ana)[0].message), "history-report", "ana - emergency")
}

func TestHistoryOfAnotherUserIsRefused(t *testing.T) {
	t.Parallel()
	r, ana, desk := recorded(t, 1)
	desk.send(historyOf("ana", ""))
	fetch := ana.takes("history-request")

	ben := &recorder{agent: r.agent("ben")}
	ben.ask(403, "MESSAGE", ana.part(fetch.ID, 1, lastPart, pastFixes(7)...))
	ben.ask(403, "MESSAGE", ben.part(fetch.ID, 1, lastPart, pastFixes(8)[0], pastFix{7, 7, "odd", ana.reporter()}))
	ben.ask(403, "MESSAGE", ana.status("offer"))
	r.agent("mcs").ask(403, "MESSAGE", ana.part(fetch.ID, 1, lastPart, pastFixes(7)...))
	ben.send(ben.part(fetch.ID, 1, lastPart, pastFixes(9)...)) // his own, which ends no fetch of hers

	ana.answer(fetch)
	desk.receives(1, "1 complete")
	same(t, r.stored(), "9", "1")
}

func TestHistoryPastRetentionIsNotServed(t *testing.T) {
	t.Parallel()
	r, ana, desk := recorded(t, 1)
	// Records of the present stand before this one in the log, so it is not deleted yet.
	err := r.server.rt.Await(&journal.Record{Fix: &journal.Fix{
		User: "sip:ana@mc.example.org", Received: time.Now().Add(-31 * 24 * time.Hour), Recovered: true,
		Report: xmlschema.Report{Location: xmlschema.Location{Time: second(2), Point: &xmlschema.Point{Latitude: 2}}},
	}})
	if err != nil {
		t.Fatal(err)
	}
	desk.recalls(historyOf("ana", ""), "1 complete", ana)
	same(t, r.stored(), "2", "1")

	r.restart(historyRights + "retention: 1ms\n")
	siptest.Eventually(t, "the fixes are deleted", func() bool { return len(r.stored()) == 0 })
	r.until("what was fetched is forgotten", func(s *Server) bool { return len(s.users.Known("sip:ana@mc.example.org").Coverage) == 0 })
}
