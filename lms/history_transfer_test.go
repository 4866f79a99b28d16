package lms

import (
	"slices"
	"strings"
	"testing"
)

// longHistory has so many fixes, which also give the gist of their transfer.
func longHistory(count int) (codes []int, want []string) {
	for code := 1; code <= count; code++ {
		codes = append(codes, code)
	}
	want = numbered("", 1, count)
	slices.Reverse(want)
	return codes, want
}

func TestALongHistoryIsSplit(t *testing.T) {
	t.Parallel()
	codes, want := longHistory(200)
	_, ana, desk := recorded(t, codes...)
	ana.page = 200
	all := desk.recalls(historyOf("ana", `count="190"`), strings.Join(want[:190], " ")+" complete", ana)
	for i, doc := range all {
		if size := len(doc.message.Body); size > 48<<10 || size < 40<<10 && !doc.Last {
			t.Errorf("message %d of %d has %d bytes", i+1, len(all), size)
		}
	}
	ana.wasAsked(".. count=190")
}

func TestTheIntervalPacesOnlyTheRequester(t *testing.T) {
	t.Parallel()
	r, ana, desk := recorded(t, 1, 2, 3)
	desk.send(historyOf("ana", `interval="3600"`))
	id := ana.takes("history-request").ID
	ana.send(ana.part(id, 1, "", pastFixes(3, 2)...))
	same(t, desk.takes("history-report").codes(), "3")
	ana.send(ana.part(id, 2, lastPart, pastFixes(1)...))
	r.agent("chief").recalls(historyOf("ana", ""), "3 2 1 complete")

	desk.send(historyCancel("ana"))
	desk.receives(2, "incomplete")
	desk.told("history-cancel-response", "ana ok")
}

func TestARequesterThatRefusesStopsTheDevice(t *testing.T) {
	t.Parallel()
	_, ana, desk := recorded(t)
	desk.send(historyOf("ana", ""))
	fetch := ana.takes("history-request")
	ana.send(ana.part(fetch.ID, 1, "", pastFixes(3, 2)...))
	desk.Request("MESSAGE").Reply(481)
	same(t, []string{ana.takes("history-cancel").ID}, fetch.ID)
	desk.recalls(historyOf("ana", startAt(3)), "3 complete") // the id is free again
}

// While the transfer waits for its requester, the device comes back and sends a fix that the transfer has passed.
func TestALaterFetchDoesNotMakeATransferComplete(t *testing.T) {
	t.Parallel()
	codes, want := longHistory(150)
	r, ana, desk := recorded(t, 151)
	ana.send(ana.part("unasked", 1, lastPart, pastFixes(codes...)...))
	ana.leave()
	desk.send(historyOf("ana", ""))
	first := readHistory(t, desk.Request("MESSAGE"), "history-report")

	ana.register(ana.contact())
	r.agent("chief").recalls(historyOf("ana", `count="2"`), "151 150 complete", ana)
	first.message.Reply(200)
	desk.receives(2, strings.Join(want[len(first.Reports):], " ")+" incomplete")
}
