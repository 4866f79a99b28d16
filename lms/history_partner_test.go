package lms

import (
	"strconv"
	"testing"
)

func partOfHistory(id string, seq int, user string, code int) body {
	return profile("history-report", `id="`+id+`" seq="`+strconv.Itoa(seq)+`"`,
		`<reporter><user id="`+bo+`"/></reporter>`+report("<TriggerId>t</TriggerId>", about(user), aged(code, 0)).text)
}

func TestHistoryCancelReachesThePartner(t *testing.T) {
	t.Parallel()
	home, partner, third := withLiteralPartners(t, "")
	desk := home.agent("desk")
	desk.send(profile("history-request", `id="h1"`, targets(bo)))
	id, _ := partner.takesOn()
	partner.ask(403, "MESSAGE", partOfHistory(id, 1, cy, 9))
	partner.ask(403, "MESSAGE", partOfHistory(id, 1, tia, 9))
	third.ask(403, "MESSAGE", partOfHistory(id, 1, bo, 9))
	partner.post(partOfHistory(id, 1, bo, 1))
	desk.told("history-report", bo+" 1")
	partner.accepted(1)

	desk.send(profile("history-cancel", `id="h1"`, targets(bo)))
	has(t, desk.told("history-report").Body, `last="true"`, `complete="false"`)
	has(t, partner.Accept("MESSAGE").Body, "<history-cancel ", id, bo)
	partner.send(profile("history-cancel-response", `id="`+id+`"`, statusLine(bo, "ok")))
	desk.told("history-cancel-response", bo+" ok")
}

func TestPartnersHistoryWithAGapIsIncomplete(t *testing.T) {
	t.Parallel()
	home, partner, _ := withLiteralPartners(t, "")
	desk := home.agent("desk")
	desk.send(profile("history-request", `id="h1"`, targets(bo)))
	id, _ := partner.takesOn()
	partner.send(partOfHistory(id, 2, bo, 1))
	has(t, desk.told("history-report").Body, `last="true"`, `complete="false"`)
	has(t, partner.Accept("MESSAGE").Body, "<history-cancel ")
}
