package lms

import (
	"fmt"
	"slices"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

func TestAnotherNodeGoesOnInTheSameDialog(t *testing.T) {
	t.Parallel()
	c, a, b := pair(t, usual)
	desk, ana := b.agent("desk").subscribe(subscribeTo(0, "ana")), a.agent("ana")
	desk.told("ana ok")
	ana.send(report(at(1)))
	before := desk.told("ana 1")
	a.until("it knows what was delivered", func(s *Server) bool { return peek(s.subscriptions, "owing").Len() == 0 })

	// The node is cut off while a NOTIFY is out, and does not send it again, though the subscriber asks for that.
	ana.send(report(at(2)))
	unanswered := desk.next()
	c.Isolate("b")
	for code := 3; code <= 5; code++ {
		ana.send(report(at(code)))
	}
	b.owns()
	unanswered.Reply(500)
	after := desk.told("ana 2", "ana 3", "ana 4", "ana 5", "ana ok")
	has(t, after.Header("Contact"), a.addr)
	for _, name := range []string{"Call-ID", "From", "To"} {
		same(t, []string{after.Header(name)}, before.Header(name))
	}
	if after.CSeq() <= unanswered.CSeq() {
		t.Errorf("CSeq has gone from %d to %d", unanswered.CSeq(), after.CSeq())
	}

	c.Isolate("")
	b.owns("b")
	ana.send(report(at(6)))
	var last *siptest.Message
	for lines := []string{}; !slices.Contains(lines, "ana 6"); {
		lines, last = desk.take(1)
	}
	if has(t, last.Header("Contact"), b.addr); last.CSeq() <= after.CSeq() {
		t.Errorf("CSeq has gone from %d to %d", after.CSeq(), last.CSeq())
	}
}

func TestRollingRestartKeepsEveryReportAndSubscription(t *testing.T) {
	t.Parallel()
	c, a, b, o := groupedPair(t, "")
	desks := []*dialog{a.watch("desk", "grp-fire"), b.watch("chief", "grp-fire")}
	code := 0
	step := func(r *rig) {
		code++
		r.agent("ana").send(report(at(code)))
		for _, desk := range desks {
			desk.upTo(fmt.Sprint("ana ", code))
		}
	}
	a.stop()
	step(b)
	c.start("a")
	step(a)
	b.stop()
	step(a)
	c.start("b")
	step(b)
	a.owns("(common)", "a")
	o.serves("grp-fire")
	same(t, a.current().stored(), "1", "2", "3", "4")
}

func TestTriggersAndTimersOutliveTheirNode(t *testing.T) {
	t.Parallel()
	c, a, b, _ := groupedPair(t, "")
	ana, desk := a.radio("ana"), a.radio("desk")
	desk.orders(triggerOn(every("t", 5), "ana"), "ana ok")
	ana.runs(every("t", 5))
	wall := a.agent("wall").subscribe(subscribeTo(1, "ben"))
	wall.told("ben ok")

	c.Isolate("a")
	ana.at(b).send(fired("t", 1))
	b.agent("ben").send(report(at(7)))
	desk.told("ana 1")
	wall.upTo("ben 7")
	wall.told("ben 7") // the interval goes on
	desk.at(b).send(cancelOwn("ana"))
	ana.at(b).runs()
}

func TestRecordOfAnEndedTenureIsVoid(t *testing.T) {
	t.Parallel()
	c, a, b := pair(t, usual)
	desk := b.agent("desk").subscribe(subscribeTo(0, "ana"))
	desk.told("ana ok")
	late := &journal.Record{}
	b.server.rt.Locked(func() {
		late.Under = b.server.rt.Under("b")
		for id := range peek(b.server.subscriptions, "byID").Seq() {
			late.Ended = sip.DialogID(id.String())
		}
	})
	b.stop()
	a.owns("(common)", "a", "b")
	if err := a.server.rt.Await(late); err != nil {
		t.Fatal(err)
	}
	c.start("b").agent("ana").send(report(at(1)))
	desk.upTo("ana 1")
}
