package lms

import (
	"errors"
	"sync"
	"testing"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
)

func TestAnswersWaitForOneSharedSync(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	ana := r.agent("ana")
	gate := make(chan struct{})
	open := sync.OnceFunc(func() { close(gate) })
	defer open()
	r.disk.beforeSync(func() error { <-gate; return nil })
	before := r.disk.syncs.Load()

	ana.burst(200)
	// Requests are handled in order, so every report now waits, and none was answered.
	has(t, ana.ask(200, "OPTIONS", body{}).Header("CSeq"), "OPTIONS")
	open()
	ana.accepted(200)
	if syncs := r.disk.syncs.Load() - before; syncs < 1 || syncs > 2 {
		t.Errorf("200 reports took %d syncs, want the one that was held up and at most one more", syncs)
	}
}

func TestEveryAcceptedReportWasSynced(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	ana := r.agent("ana")
	ana.burst(500)
	left := map[int]*disk{}
	for accepted := 1; accepted <= 500; accepted++ {
		if ana.Response(200); accepted%50 == 1 || accepted == 500 {
			left[accepted] = r.disk.afterCrash()
		}
	}
	for accepted, disk := range left {
		store, err := journal.Open(journal.Options{Dir: r.server.config.Data, FS: disk})
		if err != nil {
			t.Fatal(err)
		}
		stored := fixesIn(t, store)
		same(t, stored[:min(accepted, len(stored))], numbered("", 1, accepted)...)
		if err := store.Close(); err != nil {
			t.Fatal(err)
		}
	}
}

func TestJournalThatCannotCommit(t *testing.T) {
	t.Parallel()
	r, ana, desk := watched(t)
	ana.send(report(at(1)))
	desk.told("ana 1")
	r.disk.beforeSync(func() error { return errors.New("the disk is full") })

	has(t, ana.ask(503, "MESSAGE", report(at(2))).String(), "Retry-After: ", "the journal cannot commit")
	ana.ask(503, "MESSAGE", report(at(3)))
	ana.askToRegister(503)
	chief := r.agent("chief")
	chief.ask(503, "MESSAGE", request("ana")) // no location leaves without its audit entry
	chief.dialog().refresh(503, subscribeTo(0, "ana"))
	chief.ask(200, "OPTIONS", body{})
	if err := r.server.Close(); err == nil {
		t.Error("Close does not tell of the failure")
	}

	r.disk = r.disk.afterCrash()
	r.start(usual)
	r.holds("ana", "ana 1")
	ana.send(report(at(4)))
}
