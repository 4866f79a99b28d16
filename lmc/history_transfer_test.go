package lmc_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/lmc/track"
)

func TestHistoryFilters(t *testing.T) {
	t.Parallel()
	r := movingRadio(t, lmc.Config{Label: "cab"})
	r.configure("Update", onCellChange)
	for n, cell := range []string{"001-01-1", "001-01-2", "001-01-2", "001-01-3", "001-01-3"} {
		r.play(inCell(t, offline(n+1), cell))
	}
	r.play(place(6))
	r.expect(6)
	r.offered(5)
	const start, end, cell = ` start="2026-03-14T08:30:02Z"`, ` end="2026-03-14T08:30:04Z"`, `<event id="cell"/>`
	for _, c := range []struct{ attributes, events, want string }{
		{`count="2"`, "", "[5 4]"},
		{`count="0"`, "", "[]"},
		{start, "", "[5 4 3 2]"},
		{end, "", "[4 3 2 1]"},
		{"", cell, "[4 2]"},
		{"", `<event id="none"/>`, "[]"},
		{`count="1" end="2026-03-14T08:30:03Z"` + start, cell, "[2]"},
		{`count="9"`, cell + `<event id="far"/>`, "[5 4 3 2 1]"},
	} {
		equal(t, fmt.Sprint(placesIn(t, r.transfer(r.askHistory(c.attributes, c.events), 1))), c.want)
	}
	r.tell(200, profileType, own("history-request", `id="other"`, `<targets><user id="`+ana+`" label="handheld"/></targets>`))
	lacks(t, r.transfer("other", 1), "<Report")

	r.tell(200, profileType, own("history-status-request", `id="s1"`, toAna))
	contains(t, r.offered(5).Body, `id="s1"`, `<event id="cell"/>`, `<event id="far"/>`)
	r.finish()
}

// many is more fixes than two messages hold.
const many = 300

func TestLongTransferDoesNotHoldUpLiveReports(t *testing.T) {
	t.Parallel()
	r := radioBack(t, lmc.Config{Data: t.TempDir()}, many)
	id := r.askHistory("", "")
	first := r.Request("MESSAGE")
	lacks(t, first.Body, "last=")
	r.play(place(many + 2))
	r.expect(many+2, ">far<") // and no second message has come before it
	first.Reply(200)
	places := placesIn(t, first.Body+r.transfer(id, 2))
	slices.Reverse(places)
	equal(t, len(places), many)
	for i, n := range places {
		equal(t, n, i+1)
	}
	r.finish()
	equal(t, r.client.Stored(), lmc.Stored{Fixes: many})
}

func TestHistoryHoldsAnOlderReportThatIsStillInFlight(t *testing.T) {
	t.Parallel()
	r := movingRadio(t, lmc.Config{})
	r.play(place(1))
	inFlight := r.Request("MESSAGE")
	r.play(offline(2), place(3))
	r.recovered("", 2, 1)
	inFlight.Reply(200)
	r.expect(3)
	r.finish()
}

func TestCancelEndsAPacedTransfer(t *testing.T) {
	t.Parallel()
	r := radioBack(t, lmc.Config{}, many)
	id := r.askHistory(`interval="3600"`, "")
	sent := len(placesIn(t, r.Accept("MESSAGE").Body))
	r.tell(400, profileType, own("history-request", `id="`+id+`"`, toAna))
	r.tell(200, profileType, own("history-cancel", `id="`+id+`"`, toAna))
	last := r.transfer(id, 2)
	contains(t, last, `complete="false"`)
	lacks(t, last, "<Report")
	contains(t, r.Accept("MESSAGE").Body, "<history-cancel-response ", `id="`+id+`"`, status(ana, "ok"))
	equal(t, r.client.Stored().Waiting, many-sent)

	r.tell(200, profileType, own("history-cancel", `id="`+id+`"`, toAna))
	contains(t, r.Accept("MESSAGE").Body, "<history-cancel-response ", status(ana, "refused"))
}

func TestCancelWaitsForTheMessageInFlight(t *testing.T) {
	t.Parallel()
	r := radioBack(t, lmc.Config{}, many)
	id := r.askHistory("", "")
	first := r.Request("MESSAGE")
	r.tell(200, profileType, own("history-cancel", `id="`+id+`"`, toAna))
	first.Reply(200)
	lacks(t, r.transfer(id, 2), "<Report")
	contains(t, r.Accept("MESSAGE").Body, status(ana, "ok"))
}

func TestTransfersAreBounded(t *testing.T) {
	t.Parallel()
	r := radioBack(t, lmc.Config{}, many)
	for range 4 {
		r.askHistory(`interval="3600"`, "")
		r.Accept("MESSAGE")
	}
	r.tell(503, profileType, own("history-request", `id="fifth"`, toAna))
}

func TestFailedMessageIsRetriedAndThenOfferedAgain(t *testing.T) {
	t.Parallel()
	r := radioBack(t, lmc.Config{}, 1)
	id := r.askHistory("", "")
	for range 3 {
		m := r.Request("MESSAGE")
		contains(t, m.Body, `seq="1"`, stampOf(1))
		m.Reply(503)
	}
	contains(t, r.transfer(id, 1), `complete="false"`)
	r.offered(1)
	equal(t, r.client.Stored().Waiting, 1)
}

func TestTransferPausesWhileTheLinkIsDown(t *testing.T) {
	t.Parallel()
	r := radioBack(t, lmc.Config{}, many)
	r.configure("Full", "<TriggeringCriteria/>")
	r.askHistory("", "")
	first := r.Request("MESSAGE")
	r.client.SetLink(track.LinkDown)
	first.Reply(200)
	r.tell(480, profileType, own("history-status-request", `id="s1"`, toAna))
	equal(t, len(r.Requests()), 0)
	r.client.SetLink(track.LinkUp)
	contains(t, r.Request("MESSAGE").Body+r.Request("MESSAGE").Body, `seq="2"`, "<history-status ")
	r.Disconnect()
}

func TestClientThatDoesNotReportHasAnEmptyHistory(t *testing.T) {
	t.Parallel()
	s := newServer(t, "tcp", lmc.Config{})
	s.call(func() error { _, err := s.client.Locate(t.Context(), lmc.Query{Targets: users(ben)}); return err })
	s.register()
	s.Accept("MESSAGE")
	s.recovered("")
	s.tell(200, profileType, own("history-status-request", `id="s1"`, toAna))
	lacks(t, s.offered(0).Body, "oldest")
}
