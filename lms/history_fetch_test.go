package lms

import (
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
)

func TestFetchIsAsTable2HasIt(t *testing.T) {
	t.Parallel()
	_, ana, desk := recorded(t)
	desk.send(historyOf("ana/cab", `count="2" interval="7"`+startAt(1)+endAt(5), "odd"))
	fetch := ana.takes("history-request")
	has(t, fetch.message.Start, "MESSAGE sip:", ana.Addr())
	same(t, []string{fetch.message.Header("Content-Type"), fetch.message.Header("To")}, profileType, "<sip:ana@mc.example.org>")
	has(t, fetch.message.Body, `count="2" start="2024-03-01T08:00:01Z" end="2024-03-01T08:00:05Z"`,
		`<targets><user id="sip:ana@mc.example.org"/></targets><event id="odd"/>`)
	lacks(t, fetch.message.String(), "desk", "interval", `"h1"`)
}

func TestOnlyWhatIsMissingIsFetched(t *testing.T) {
	t.Parallel()
	_, ana, desk := recorded(t, 1, 2, 3, 4, 5, 6, 7, 8, 9)
	desk.recalls(historyOf("ana", startAt(4)+endAt(5)), "5 4 complete", ana)
	desk.recalls(historyOf("ana", startAt(2)+endAt(7), "odd"), "7 5 3 complete", ana)
	ana.wasAsked("4..5", "5+..7 odd", "2..4- odd")
	desk.recalls(historyOf("ana", `count="2"`), "9 8 complete", ana)
	desk.recalls(historyOf("ana", ""), "9 8 7 6 5 4 3 2 1 complete", ana)
	ana.wasAsked("5+.. count=2", "5+..8", "..4-")
}

func TestThePresentIsFetchedAgain(t *testing.T) {
	t.Parallel()
	for name, news := range map[string]func(*recorder){
		"after an offer":           func(ana *recorder) { ana.send(ana.status("offer")) },
		"after a new registration": func(ana *recorder) { ana.register(ana.contact()) },
		"after a minute, though the device reports": func(ana *recorder) {
			ana.rig.skip(61 * time.Second)
			ana.live(pastFixes(1)...)
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			_, ana, desk := recorded(t, 1, 2)
			ana.send(ana.status("first"))
			desk.recalls(historyOf("ana", ""), "2 1 complete", ana)
			ana.fixes = pastFixes(1, 2, 3)
			news(ana)
			desk.recalls(historyOf("ana", ""), "3 2 1 complete", ana)
			ana.wasAsked("..", "2+..")
		})
	}
}

func TestAnOfferDuringAFetchHasTheDeviceAskedAgain(t *testing.T) {
	t.Parallel()
	_, ana, desk := recorded(t, 1, 2)
	desk.send(historyOf("ana", ""))
	fetch := ana.takes("history-request")
	ana.send(ana.status("offer"))
	ana.send(ana.part(fetch.ID, 1, lastPart, pastFixes(1)...))
	desk.receives(1, "2 1 complete", ana)
	ana.wasAsked("1+..")
}

func TestAnOfferShowsAClockThatWasPutBack(t *testing.T) {
	t.Parallel()
	_, ana, desk := recorded(t, 1, 3)
	ana.send(ana.status("offer1"))
	desk.recalls(historyOf("ana", ""), "3 1 complete", ana)
	ana.fixes = pastFixes(1, 3, 2)
	ana.send(ana.status("offer2"))
	desk.recalls(historyOf("ana", ""), "3 2 1 complete", ana)
}

func TestAFixDatedAheadHidesNoLaterOne(t *testing.T) {
	t.Parallel()
	_, ana, desk := recorded(t)
	from := func(wait time.Duration) int { return int(time.Now().Add(wait).Sub(second(0)) / time.Second) }
	ana.fixes = []pastFix{{code: 1, second: from(time.Hour), event: "odd"}}
	desk.recalls(historyOf("ana", ""), "1 complete", ana)
	ana.fixes = append(ana.fixes, pastFix{code: 2, second: from(2 * time.Second), event: "odd"})
	ana.send(ana.status("offer"))
	desk.recalls(historyOf("ana", ""), "1 2 complete", ana)
}

func TestACountIsNotUsedUpByEmptyFixes(t *testing.T) {
	t.Parallel()
	_, ana, desk := recorded(t, 1, 2)
	ana.fixes = append(ana.fixes, pastFix{second: 3, event: "odd"})
	desk.recalls(historyOf("ana", `count="1"`), "2 complete", ana)
}

func TestAnUndatedReportCountsTowardsTheDevicesCount(t *testing.T) {
	t.Parallel()
	_, ana, desk := recorded(t, 1, 2, 3)
	desk.send(historyOf("ana", `count="2"`))
	undated := report("<TriggerId>odd</TriggerId>", location()).text
	ana.send(profile("history-report", `id="`+ana.takes("history-request").ID+`" seq="1" `+lastPart,
		ana.reporter()+undated+ana.fixes[2].report().text))
	desk.receives(1, "3 2 complete", ana)
}

// Each device holds 1 to 5, of which 1 has also come live. The next request asks for all that is in doubt.
func TestAFailedFetchIsNeverComplete(t *testing.T) {
	t.Parallel()
	sends := func(ana *recorder, id string, seq int, attributes string, codes ...int) {
		ana.send(ana.part(id, seq, attributes, pastFixes(codes...)...))
	}
	for name, c := range map[string]struct {
		device      func(ana *recorder)
		want, asked string
	}{
		"415": {func(ana *recorder) { ana.Request("MESSAGE").Reply(415) }, "1", ".."},
		"a skipped seq": {func(ana *recorder) {
			id := ana.takes("history-request").ID
			sends(ana, id, 1, "", 5, 4)
			sends(ana, id, 3, lastPart, 2, 1)
		}, "5 4 2 1", "..4"},
		"the device gives up": {func(ana *recorder) {
			id := ana.takes("history-request").ID
			sends(ana, id, 1, "", 5, 4)
			sends(ana, id, 2, lastPart+` complete="false"`)
		}, "5 4 1", "..4"},
		"oldest first, in part": {func(ana *recorder) {
			id := ana.takes("history-request").ID
			sends(ana, id, 1, "", 2)
			sends(ana, id, 2, lastPart+` complete="false"`)
		}, "2 1", ".."},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			_, ana, desk := recorded(t, 1, 2, 3, 4, 5)
			ana.live(pastFixes(1)...)
			desk.send(historyOf("ana", ""))
			c.device(ana)
			desk.receives(1, c.want+" incomplete")
			desk.recalls(historyOf("ana", ""), "5 4 3 2 1 complete", ana)
			ana.wasAsked(c.asked)
		})
	}
}

func TestADeviceThatCannotBeAsked(t *testing.T) {
	t.Parallel()
	for name, vanish := range map[string]func(*recorder){
		"dead":         func(ana *recorder) { ana.Close() },
		"unregistered": (*recorder).leave,
		"silent":       func(ana *recorder) { ana.rig.restart(historyRights + "request-timeout: 50ms\n") },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			_, ana, desk := recorded(t, 1, 2, 3)
			desk.recalls(historyOf("ana", endAt(2)), "2 1 complete", ana)
			ana.live(pastFixes(4)...)
			vanish(ana)
			desk.recalls(historyOf("ana", ""), "4 2 1 incomplete")
			desk.recalls(historyOf("ana", `count="1"`), "4 incomplete")
			desk.recalls(historyOf("ana", `count="1"`+endAt(4)), "4 complete")
			desk.recalls(historyOf("ana", endAt(2)), "2 1 complete")
			desk.recalls(historyOf("ben", ""), "incomplete")
		})
	}
}

func TestAStalledFetchIsCancelled(t *testing.T) {
	t.Parallel()
	r := serve(t, historyRights+"request-timeout: 2s\n")
	ana, desk := r.recorder("", 2, 3, 4), r.agent("desk")
	ana.live(pastFixes(1)...)
	desk.send(historyOf("ana", ""))
	fetch := ana.takes("history-request")
	ana.send(ana.part(fetch.ID, 1, "", pastFixes(4, 3)...))
	r.skip(2 * time.Second)
	desk.receives(1, "4 3 1 incomplete")
	same(t, []string{ana.takes("history-cancel").ID}, fetch.ID)
	desk.recalls(historyOf("ana", ""), "4 3 2 1 complete", ana)
	ana.wasAsked("..3")
}

func TestADeviceThatSendsOldestFirst(t *testing.T) {
	t.Parallel()
	for _, page := range []int{1, 2} {
		_, ana, desk := recorded(t)
		ana.live(pastFixes(2, 4)...)
		desk.send(historyOf("ana", ""))
		id, seq := ana.takes("history-request").ID, 1
		for fixes := range slices.Chunk(pastFixes(1, 3, 5, 7), page) {
			ana.send(ana.part(id, seq, "", fixes...))
			seq++
		}
		ana.send(ana.part(id, seq, lastPart))
		desk.receives(1, "7 5 4 3 2 1 complete")
	}
}

func TestAnOrderThatBreaksLateVoidsWhatItProved(t *testing.T) {
	t.Parallel()
	r, ana, desk := recorded(t, 1, 2, 3, 4)
	desk.send(historyOf("ana", ""))
	id := ana.takes("history-request").ID
	ana.send(ana.part(id, 1, "", pastFixes(4, 1)...))
	same(t, desk.takes("history-report").codes(), "4")
	ana.send(ana.part(id, 2, "", pastFixes(3)...))
	r.crash(historyRights)
	desk = r.agent("desk")
	desk.recalls(historyOf("ana", ""), "4 3 2 1 complete", ana)
	ana.wasAsked("..")
}

func TestAFixThatComesAfterItsTurnMakesTheTransferIncomplete(t *testing.T) {
	t.Parallel()
	_, ana, desk := recorded(t)
	desk.send(historyOf("ana", ""))
	id := ana.takes("history-request").ID
	ana.send(ana.part(id, 1, "", pastFixes(2, 1)...))
	same(t, desk.takes("history-report").codes(), "2")
	ana.send(ana.part(id, 2, lastPart, pastFixes(4, 3)...))
	desk.receives(2, "1 incomplete")
	desk.recalls(historyOf("ana", ""), "4 3 2 1 complete")
}

// crowdedJournal refuses entries while it is full.
type crowdedJournal struct {
	journal.Journal
	full atomic.Bool
}

func (j *crowdedJournal) Append(entry journal.Entry) error {
	if j.full.Load() {
		return journal.ErrFull
	}
	return j.Journal.Append(entry)
}

func TestAMessageThatWasNotStoredIsMissing(t *testing.T) {
	t.Parallel()
	r, crowded := serve(t, historyRights), &crowdedJournal{}
	r.server.rt.Locked(func() { crowded.Journal, r.server.rt.Journal = r.server.rt.Journal, crowded })
	ana, desk := r.recorder("", 1, 2, 3), r.agent("desk")
	desk.send(historyOf("ana", ""))
	id := ana.takes("history-request").ID
	crowded.full.Store(true)
	ana.ask(503, "MESSAGE", ana.part(id, 1, "", pastFixes(3, 2)...))
	crowded.full.Store(false)
	ana.send(ana.part(id, 2, lastPart, pastFixes(1)...))
	desk.receives(1, "1 incomplete")
	desk.recalls(historyOf("ana", ""), "3 2 1 complete", ana)
}

func TestARepeatedMessageDoesNotBreakAFetch(t *testing.T) {
	t.Parallel()
	r, ana, desk := recorded(t)
	desk.send(historyOf("ana", ""))
	id := ana.takes("history-request").ID
	for range 2 {
		ana.send(ana.part(id, 1, "", pastFixes(3, 2)...))
	}
	ana.send(ana.part(id, 2, lastPart, pastFixes(1)...))
	desk.receives(1, "3 2 1 complete")
	same(t, r.stored(), "3", "2", "1")
}
