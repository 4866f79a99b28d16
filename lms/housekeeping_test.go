package lms

import (
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestRetentionCountsFromReceipt(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	received := time.Now().Add(-31 * 24 * time.Hour)
	err := r.server.rt.Await(&journal.Record{Fix: &journal.Fix{
		User: "sip:ana@mc.example.org", Device: fixes.NumberedDevice(1), Received: received,
		Report: xmlschema.Report{Location: xmlschema.Location{Time: received, Point: &xmlschema.Point{Latitude: 1}}},
	}})
	if err != nil {
		t.Fatal(err)
	}
	r.agent("ben").send(report(aged(2, 40*24*time.Hour)))
	r.agent("desk").subscribe(subscribeTo(0, "ana", "ben"), "Expires: 0").
		told("ana ok", "ben ok", "ben 2", "terminated;reason=timeout")

	r.restart(usual)
	siptest.Eventually(t, "the old fix is deleted", func() bool { return len(r.stored()) < 2 })
	same(t, r.stored(), "2")
	r.restart(usual + "retention: 365d\n")
	r.agent("desk").subscribe(subscribeTo(0, "ana", "ben"), "Expires: 0").
		told("ana ok", "ben ok", "ben 2", "terminated;reason=timeout")
}

func TestWhatIsInForceOutlivesItsRecord(t *testing.T) {
	t.Parallel()
	r := serve(t, usual+"retention: 100ms\n")
	desk := r.agent("desk").subscribe(subscribeTo(0, "ana"))
	desk.told("ana ok")
	ana := r.agent("ana")
	ana.register()
	r.agent("ben").send(report(at(1)))
	siptest.Eventually(t, "the log is empty, audit entry and all", func() bool {
		records := 0
		return r.server.store.Records(0, func(*journal.Record) error { records++; return nil }) == nil && records == 0
	})
	r.until("ben is forgotten", func(s *Server) bool { return !s.users.Has("sip:ben@mc.example.org") })

	r.restart(usual)
	desk.told("ana ok")
	ana.bound(ana)
	ana.send(report(at(2)))
	r.crash(usual)
	r.holds("ana", "ana 2")
}
