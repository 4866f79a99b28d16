package lms

import (
	"slices"
	"testing"
	"time"
)

// restarts runs a test for each way in which state comes back: from a checkpoint, and from the log.
func restarts(t *testing.T, test func(t *testing.T, again func(r *rig, yaml string))) {
	t.Helper()
	for name, again := range map[string]func(*rig, string){
		"clean": (*rig).restart,
		"crash": (*rig).crash,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, again)
		})
	}
}

func TestFixesSurvive(t *testing.T) {
	t.Parallel()
	restarts(t, func(t *testing.T, again func(*rig, string)) {
		r := serve(t, usual)
		ana := r.agent("ana")
		ana.send(report(aged(1, time.Minute), label("cab")))
		ana.send(emergency(at(2), label("hand")))
		again(r, usual)
		r.holds("ana", "ana/cab 1", "ana/hand 2 emergency")

		ana.send(report(aged(3, time.Hour), label("cab")))
		ana.send(report(at(4), label("hand")))
		r.crash(usual)
		r.holds("ana", "ana/cab 1", "ana/hand 4")
		same(t, r.stored(), "1", "2", "3", "4")
	})
}

func TestRegistrationsSurvive(t *testing.T) {
	t.Parallel()
	restarts(t, func(t *testing.T, again func(*rig, string)) {
		r := serve(t, usual)
		ana, ben := r.agent("ana"), r.agent("ben")
		ana.register()
		ben.register()
		ben.askToRegister(200, "Expires: 0")
		again(r, usual)
		ana.isLeftAlone()
		ana.bound(ana)
		ben.bound()
	})
}

func TestSubscriptionGoesOnInItsDialog(t *testing.T) {
	t.Parallel()
	restarts(t, func(t *testing.T, again func(*rig, string)) {
		r := serve(t, usual)
		desk := r.agent("desk").subscribe(subscribeTo(0, "ana"))
		last := desk.told("ana ok")
		for range 2 {
			again(r, usual)
			next := desk.told("ana ok")
			for _, name := range []string{"Call-ID", "From", "To"} {
				same(t, next.Headers(name), last.Header(name))
			}
			if next.CSeq() <= last.CSeq() {
				t.Errorf("CSeq went from %d to %d", last.CSeq(), next.CSeq())
			}
			last = next
		}
		r.agent("ana").send(report(at(1)))
		desk.told("ana 1")
		r.delivered() // or the SUBSCRIBE, on a new connection, has that NOTIFY sent again
		desk.refresh(200, body{}, "Expires: 0")
		desk.told("terminated;reason=timeout")
		again(r, usual)
		desk.refresh(481, body{})
	})
}

func TestIntervalGoesOn(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	desk := r.agent("desk").subscribe(subscribeTo(30, "ana"))
	desk.told("ana ok")
	r.crash(usual)
	desk.told("ana ok")
	r.agent("ana").send(report(at(1)))
	for range 2 {
		r.skip(30 * time.Second)
		desk.told("ana 1")
	}
}

func TestUndeliveredReportsAreDelivered(t *testing.T) {
	t.Parallel()
	restarts(t, func(t *testing.T, again func(*rig, string)) {
		r, ana, desk := watched(t)
		ana.send(report(at(1)))
		desk.Request("NOTIFY")
		ana.send(emergency(at(2)))
		ana.send(report(at(3)))
		again(r, usual)
		desk.told("ana 1", "ana 2 emergency", "ana 3", "ana ok")

		r.delivered()
		r.restart(usual)
		desk.told("ana ok", "ana 3")
	})
}

func TestLateEmergencyDoesNotHaveTheLastWord(t *testing.T) {
	t.Parallel()
	restarts(t, func(t *testing.T, again func(*rig, string)) {
		r, ana, desk := watched(t)
		ana.send(report(at(1)))
		desk.Request("NOTIFY")
		ana.send(emergency(aged(2, time.Hour)))
		again(r, usual)
		got, _ := desk.take(4)
		same(t, slices.DeleteFunc(got, func(line string) bool { return line == "ana ok" }), "ana 1", "ana 2 emergency late", "ana 1")
	})
}

func TestCancelSurvives(t *testing.T) {
	t.Parallel()
	restarts(t, func(t *testing.T, again func(*rig, string)) {
		r := serve(t, usual)
		desk := r.agent("desk").subscribe(subscribeTo(0, "ana", "ben"))
		desk.Request("NOTIFY")
		r.agent("ana").send(report(at(1)))
		r.agent("desk").send(cancelOwn("ana"))
		again(r, usual)
		r.agent("ana").send(report(at(2)))
		r.agent("ben").send(report(at(3)))
		for lines := []string(nil); !slices.Contains(lines, "ben 3"); {
			m := desk.Accept("NOTIFY")
			lacks(t, m.Body, point(1), point(2))
			lines = gist(t, m)
		}
	})
}

func TestRevokedRightEndsTheSubscription(t *testing.T) {
	t.Parallel()
	restarts(t, func(t *testing.T, again func(*rig, string)) {
		r := serve(t, usual)
		desk := r.agent("desk").subscribe(subscribeTo(0, "ana", "ben"))
		desk.Request("NOTIFY")
		r.agent("ana").send(report(at(1)))
		again(r, usual+`users: [{identity: "sip:ana@mc.example.org", shares-with: []}]`)
		desk.told("ben ok", "ana refused")

		r.delivered()
		r.restart("")
		desk.told("ben refused", "terminated;reason=rejected")
		r.hasNoSubscription()
		has(t, r.log.String(), `"action":"subscribe","refused":["sip:ben@mc.example.org"]`)
	})
}
