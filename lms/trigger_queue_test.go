package lms

import (
	"strings"
	"testing"
	"time"
)

// carriedAll waits until every triggered report has been answered or dropped.
func (r *rig) carriedAll() {
	r.t.Helper()
	r.until("no triggered report waits", func(s *Server) bool { return !s.triggers.Busy() })
}

func TestTriggeredReportNeedsTheRightToRequest(t *testing.T) {
	t.Parallel()
	r, _ := grouped(t, `users: [{identity: "sip:ana@mc.example.org", shares-with: ["sip:c*", "sip:fitter@mc.example.org"]}]`)
	r.watch("wall", "grp-fire")
	// The fitter may request nobody, the clerk not the group, and ana does not share with the desk.
	barred, chief := []*agent{r.agent("fitter"), r.agent("clerk"), r.agent("desk")}, r.agent("chief")
	for _, requester := range append(barred, chief) {
		requester.orders(triggerOn(every("t", 5), "grp-fire"), "grp-fire ok")
	}
	ana := r.agent("ana")
	ana.send(fired("t", 1))
	ana.send(emergency(at(2)))
	chief.told("ana 1", "ana 2 emergency")
	for _, requester := range barred {
		requester.send(cancelOwn("ben"))
		requester.told(cancelResponse, "ben refused")
	}
	r.carriedAll()
}

func TestSubscriberGetsATriggeredReportOnce(t *testing.T) {
	t.Parallel()
	r, _ := grouped(t, "")
	ana, watcher, desk := r.agent("ana"), r.watch("desk", "grp-fire"), r.agent("desk")
	desk.orders(triggerOn(every("t", 5), "ana"), "ana ok")
	ana.send(fired("t", 1))
	watcher.told("ana 1")
	watcher.refresh(200, body{}, "Expires: 0")
	ana.send(fired("t", 2))
	desk.told("ana 2")
}

func TestWaitingTriggeredReports(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "")
	r.watch("wall", "grp-fire")
	ana, ben, desk := r.agent("ana"), r.agent("ben"), r.agent("desk")
	desk.orders(triggerOn(every("t", 5), "grp-fire"), "grp-fire ok")
	ben.send(fired("t", 1))
	held := desk.Request("MESSAGE")
	ana.send(fired("t", 2))
	ben.send(fired("t", 3))
	mcs.set("grp-fire", "ben")
	mcs.set("grp-fire", "ana", "ben")
	ana.send(fired("t", 4))
	held.Reply(200)
	held = desk.Request("MESSAGE")
	same(t, gist(t, held), "ben 3")

	desk.orders(updateOn(every("t", 6), "grp-fire"), "grp-fire ok")
	held.Reply(200)
	held = desk.Request("MESSAGE")
	same(t, gist(t, held), "ana 4")

	ben.send(fired("t", 5))
	desk.send(cancelOwn("grp-fire"))
	desk.told(cancelResponse, "grp-fire ok")
	held.Reply(200)
	r.carriedAll()
}

func TestTriggerWithoutTheRightToRequestHidesNoOther(t *testing.T) {
	t.Parallel()
	const nurse = `  - {who: ["sip:nurse@*"], may: [configure], targets: ["sip:*"]}
  - {who: ["sip:nurse@*"], may: [request], targets: ["sip:ana@*", "` + bo + `"]}
`
	home, abroad := twoSystems(t, everything, "")
	home.stop()
	home.startFile(strings.Replace(home.file, "policy:\n", "policy:\n"+nurse, 1))
	home.watch("chief", "grp-joint")
	requester := home.agent("nurse")
	requester.orders(triggerOn(every("g", 5), "grp-joint"), "grp-joint ok")
	requester.orders(triggerOn(every("u", 6), "ana", bo), "ana ok", bo+" ok")
	home.agent("ana").send(emergency(at(1)))
	requester.told("ana 1 emergency")
	abroad.agent(bo).send(emergency(at(2)))
	requester.told(bo + " 2 emergency")
}

func TestLatestFixFollowsALateEmergencyToATriggersOwner(t *testing.T) {
	t.Parallel()
	home, abroad := twoSystems(t, everything, "")
	desk := home.agent("desk")
	desk.orders(triggerOn(every("t", 5), "ana", bo), "ana ok", bo+" ok")
	for _, radio := range []*agent{home.agent("ana"), abroad.agent(bo)} {
		radio.send(fired("resumed", 2))
		radio.send(emergency(aged(1, time.Hour)))
		desk.told(shortName(radio.id)+" 1 emergency late", shortName(radio.id)+" 2")
	}
}
