package lms

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// flood commits a user's reports with the codes from first to last without SIP, which would take too long.
func (r *rig) flood(name string, first, last int) {
	r.t.Helper()
	for code := first; code <= last; code++ {
		now := time.Now()
		record := &journal.Record{Fix: &journal.Fix{
			User: sip.Identity(uri(name)), Device: fixes.NumberedDevice(1), Received: now,
			Report: xmlschema.Report{Location: xmlschema.Location{Time: now, Point: &xmlschema.Point{Latitude: xmlschema.Latitude(code)}}},
		}}
		if code < last {
			r.server.rt.Note(record)
		} else if err := r.server.rt.Await(record); err != nil {
			r.t.Fatal(err)
		}
	}
}

func TestLargeNotificationIsSplit(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	names := numbered("user-", 1, 1500)
	desk := r.agent("desk").subscribe(subscribeTo(0, names...))
	first := desk.Request("NOTIFY")
	r.flood("user-1", 1, 300)
	var want []string
	for _, name := range names {
		want = append(want, name+" ok")
	}
	want = append(want, numbered("user-1 ", 1, 300)...)

	first.Reply(200)
	got, sizes := gist(t, first), []int{len(first.Body)}
	for len(got) < len(want) {
		m := desk.Accept("NOTIFY")
		got, sizes = append(got, gist(t, m)...), append(sizes, len(m.Body))
	}
	same(t, got, want...)
	if largest := slices.Max(sizes); largest > 48<<10 || largest < 47<<10 {
		t.Errorf("the bodies have %v bytes, and should fill 48 KiB", sizes)
	}
}

func TestBacklogShrinks(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	ana, ben := r.agent("ana"), r.agent("ben")
	desk := r.agent("desk").subscribe(subscribeTo(0, "ana", "ben"))
	first := desk.Request("NOTIFY")
	ben.send(report(at(1)))
	ben.send(report(at(2)))
	ben.send(report(location(cell)))
	ana.send(emergency(at(3)))
	const queued = 4
	last := core.MaxBacklog + 1 - queued
	r.flood("ana", 1, last)
	first.Reply(200)
	desk.told(fmt.Sprint("skipped ", last), "ben 2", "ben -", "ana 3 emergency", fmt.Sprint("ana ", last))
	ana.send(report(at(4)))
	desk.told("ana 4")
}

func TestStalledSubscriberHoldsUpNobody(t *testing.T) {
	t.Parallel()
	r, ana, desk := watched(t)
	r.agent("chief").subscribe(subscribeTo(0, "ana")).Request("NOTIFY")
	ana.send(report(at(1)))
	desk.told("ana 1")
}

func TestFailedNotifyIsSentAgain(t *testing.T) {
	t.Parallel()
	_, ana, desk := watched(t)
	ana.send(report(at(1)))
	desk.Request("NOTIFY").Reply(500)
	ana.send(report(at(2)))
	desk.told("ana 1", "ana 2")
}

func TestSubscriberThatKnowsNoDialogIsDropped(t *testing.T) {
	t.Parallel()
	r, ana, desk := watched(t)
	ana.send(report(at(1)))
	desk.Request("NOTIFY").Reply(481)
	r.hasNoSubscription()
}

func TestReportThatCannotBeWrittenIsLostAlone(t *testing.T) {
	t.Parallel()
	// Escaping makes this identity longer than a document may hold.
	long := "é" + strings.Repeat("x", 490)
	r := serve(t, usual)
	ana := r.agent("ana")
	desk := r.agent("desk").subscribe(subscribeTo(0, "ana", long))
	first := desk.Request("NOTIFY")
	ana.send(report(at(1)))
	r.flood("%C3%A9"+strings.Repeat("x", 490), 2, 2)
	ana.send(report(at(3)))
	first.Reply(200)
	desk.told("ana 1", "ana 3")
	has(t, r.log.String(), "a notification cannot be written")
}
