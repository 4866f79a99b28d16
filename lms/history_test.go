package lms

import (
	"strings"
	"testing"
)

func TestHistoryFilters(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ attributes, events, asked, want string }{
		{"", "", "..", "6 5 4 3 2 1"},
		{`count="1"`, "", ".. count=1", "6"},
		{`count="4"`, "", ".. count=4", "6 5 4 3"},
		{`count="9"`, "", ".. count=9", "6 5 4 3 2 1"},
		{startAt(4), "", "4..", "6 5 4"},
		{endAt(3), "", "..3", "3 2 1"},
		{startAt(3) + endAt(3), "", "3..3", "3"},
		{startAt(7), "", "7..", ""},
		{"", "odd", ".. odd", "5 3 1"},
		{"", "rare even", ".. rare even", "6 4 2"},
		{"", "rare", ".. rare", ""},
		{`count="2"` + startAt(2) + endAt(5), "even", "2..5 count=2 even", "4 2"},
		{`count="1"` + startAt(1) + endAt(4), "odd", "1..4 count=1 odd", "3"},
	} {
		t.Run(c.asked, func(t *testing.T) {
			t.Parallel()
			r, ana, desk := recorded(t, 1, 2, 3, 4, 5, 6)
			request, want := historyOf("ana", c.attributes, strings.Fields(c.events)...), c.want+" complete"
			desk.recalls(request, want, ana)
			ana.wasAsked(c.asked)

			desk.recalls(request, want, ana)
			r.crash(historyRights)
			desk.recalls(request, want, ana)
			ana.wasAsked()

			// With everything held, the filters are the server's alone to apply.
			desk.recalls(historyOf("ana", ""), "6 5 4 3 2 1 complete", ana)
			desk.recalls(request, want, ana)
		})
	}
}

func TestHistoryOfNoFixesAsksNobody(t *testing.T) {
	t.Parallel()
	_, ana, desk := recorded(t, 1)
	ana.live(pastFixes(2)...)
	desk.recalls(historyOf("ana", `count="0"`), "complete", ana)
	ana.wasAsked()
}

func TestHistoryForAClientAndAServer(t *testing.T) {
	t.Parallel()
	r := serve(t, historyRights)
	ana := r.recorder("cab", 1)
	ana.live(pastFixes(2)...)

	all := r.agent("desk").recalls(historyOf("ana", ""), "2 1 complete", ana)
	has(t, all.text(), `<requester id="sip:desk@mc.example.org"/>`, `<user id="sip:ana@mc.example.org"/>`,
		`<TriggerId>odd</TriggerId>`, `<locTimestamp>2024-03-01T08:00:01Z</locTimestamp>`)
	same(t, gist(t, all[0].message), "history-report", "ana/cab 2 late", "ana/cab 1")
	same(t, []string{all[0].message.Header("Content-Type")}, profileType)

	all = r.agent("mcs").recalls(historyOf("ana", ""), "2 1 complete", ana)
	has(t, all.text(), `<user id="sip:ana@mc.example.org"/>`)
	lacks(t, all.text(), "cab", "<requester")
}

func TestHistoryNeedsTheRightAndIsAudited(t *testing.T) {
	t.Parallel()
	r := serve(t, historyRights+`  - {who: ["sip:ben@mc.example.org"], may: [request, subscribe], targets: ["sip:*"]}
users: [{identity: "sip:ana@mc.example.org", shares-with: ["sip:desk@mc.example.org", "sip:ben@mc.example.org"]}]
`)
	ana, desk := r.recorder("", 1), r.agent("desk")
	for _, name := range []string{"ben", "chief"} { // one lacks the right, and the other is not on the list
		r.agent(name).ask(403, "MESSAGE", historyOf("ana", ""))
		r.agent(name).ask(403, "MESSAGE", historyStatusOf("ana"))
		has(t, r.log.String(), `"requester":"`+uri(name)+`","action":"history","refused":["sip:ana@mc.example.org"]`)
	}
	desk.ask(403, "MESSAGE", historyOf("sip:ana@elsewhere.example.org", ""))
	desk.ask(403, "MESSAGE", profile("history-request", `id="h1"`, `<requester id="sip:chief@mc.example.org"/>`+targets("ana")))

	desk.recalls(historyOf("ana", startAt(1)), "1 complete", ana)
	ana.wasAsked("1..")
	has(t, r.log.String(), `"requester":"sip:desk@mc.example.org","action":"history","allowed":["sip:ana@mc.example.org"]`)
}

func TestBadHistoryRequests(t *testing.T) {
	t.Parallel()
	_, _, desk := recorded(t)
	for attributes, want := range map[string]string{
		startAt(2) + endAt(1):        "start is after end",
		`count="-1"`:                 "count",
		`start="yesterday"`:          "start",
		`end="2024-13-01T08:00:00Z"`: "end",
		`interval="-1"`:              "interval",
	} {
		has(t, desk.ask(400, "MESSAGE", historyOf("ana", attributes)).Header("Warning"), want)
	}
	desk.send(historyOf("ana", ""))
	has(t, desk.ask(400, "MESSAGE", historyOf("ana", "")).Header("Warning"), "still being answered")
}

func TestHistoryCancelStopsTheDeviceOnlyWhenNobodyWaits(t *testing.T) {
	t.Parallel()
	r, ana, desk := recorded(t)
	chief := r.agent("chief")
	desk.send(historyOf("ana", ""))
	fetch := ana.takes("history-request")
	chief.send(historyOf("ana", ""))
	r.waitingForFetch(2)

	desk.send(historyCancel("ana"))
	desk.receives(1, "incomplete")
	desk.told("history-cancel-response", "ana ok")
	ana.send(ana.part(fetch.ID, 1, "", pastFixes(6, 5, 4)...))
	same(t, chief.takes("history-report").codes(), "6", "5")

	chief.send(historyCancel("ana"))
	chief.receives(2, "incomplete")
	chief.told("history-cancel-response", "ana ok")
	cancel := ana.takes("history-cancel")
	same(t, []string{cancel.ID}, fetch.ID)
	has(t, cancel.message.Body, `<user id="sip:ana@mc.example.org"/>`)
	ana.send(ana.part(fetch.ID, 2, lastPart+` complete="false"`))
	ana.send(profile("history-cancel-response", `id="`+fetch.ID+`"`, `<status target="sip:ana@mc.example.org" result="ok"/>`))

	ana.fixes = pastFixes(3, 4, 5, 6)
	desk.recalls(historyOf("ana", ""), "6 5 4 3 complete", ana)
	ana.wasAsked("..4")
}

func TestHistoryCancelIsOfOnesOwnTransfer(t *testing.T) {
	t.Parallel()
	r, ana, desk := recorded(t, 1)
	desk.send(historyOf("ana", ""))
	fetch := ana.takes("history-request")

	chief := r.agent("chief")
	chief.send(historyCancel("ana"))
	chief.told("history-cancel-response", "ana refused")
	desk.send(historyCancel("ben"))
	desk.told("history-cancel-response", "ben refused")

	ana.answer(fetch)
	desk.receives(1, "1 complete")
	desk.send(historyCancel("ana"))
	desk.told("history-cancel-response", "ana refused")
}

func TestFetchHistoryCollectsOnEachReturn(t *testing.T) {
	t.Parallel()
	r := serve(t, historyRights+"fetch-history: true\n")
	ana := &recorder{agent: r.agent("ana"), fixes: pastFixes(1, 2), page: 1}
	ana.askToRegister(200)
	for range 2 { // the configuration and the request, in either order
		m := ana.Accept("MESSAGE")
		if !strings.Contains(m.Body, "<Configuration") {
			ana.answer(readHistory(t, m, "history-request"))
		}
	}
	same(t, r.stored(), "2", "1")

	// The device comes back again before the fetch that it broke off has failed.
	ana.fixes = pastFixes(1, 2, 3)
	ana.send(ana.status("offer1"))
	broken := ana.Request("MESSAGE")
	ana.send(ana.status("offer2"))
	r.waitingForFetch(2)
	broken.Reply(480)
	ana.answer(ana.takes("history-request"))
	ana.wasAsked("..", "2+..")
	same(t, r.stored(), "2", "1", "3")
}

func TestNotReportingInTheFileReachesTheDevice(t *testing.T) {
	t.Parallel()
	r := serve(t, "reporting: {triggers: {kind: log-on}, not-reporting: {store: off-network, triggers: [{kind: distance, metres: 20}]}}\n")
	_, stored, _ := strings.Cut(r.agent("ana").register().Body, `not-reporting store="off-network"`)
	has(t, stored, `<TravelledDistance TriggerId="stored-distance">20</TravelledDistance>`)
}
