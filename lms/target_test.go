package lms

import (
	"testing"
)

func TestWhatNoRuleAllowsIsRefused(t *testing.T) {
	t.Parallel()
	r := serve(t, `policy:
  - {who: ["sip:desk@mc.example.org"], may: [request], targets: ["sip:fire-*@mc.example.org"]}
  - {who: ["sip:wall@mc.example.org"], may: [subscribe], targets: ["sip:fire-*@mc.example.org"]}
`)
	fire, ana, desk, wall := r.agent("fire-1"), r.agent("ana"), r.agent("desk"), r.agent("wall")
	fire.send(report(at(1)))
	ana.send(report(at(2)))
	ana.ask(403, "MESSAGE", request("fire-1"))
	ana.ask(403, "MESSAGE", request("ana"))
	wall.ask(403, "MESSAGE", request("fire-1"))
	desk.dialog().refresh(403, subscribeTo(0, "fire-1"))
	desk.dialog().refresh(403, subscribeTo(0, "fire-1"), "Expires: 0")

	desk.send(request("ana", "fire-1"), wantOutcome)
	desk.located([]string{"fire-1 1"}, "ana refused")
	wall.subscribe(subscribeTo(0, "ana", "fire-1"))
	wall.told("fire-1 ok", "ana refused", "fire-1 1")
	ana.send(emergency(at(3)))
	fire.send(report(at(4)))
	wall.told("fire-1 4")
}

func TestSharingLists(t *testing.T) {
	t.Parallel()
	r := serve(t, usual+`users:
  - {identity: "sip:cleo@mc.example.org", ids: ["sip:c2@mc.example.org"], shares-with: ["sip:chief@mc.example.org", "sip:ben@mc.example.org"]}
  - {identity: "sip:hermit@mc.example.org", shares-with: []}
`)
	r.agent("cleo").send(report(at(1)))
	r.agent("hermit").send(report(at(2)))
	for _, name := range []string{"cleo", "c2", "hermit", "mcs"} {
		r.agent("desk").ask(403, "MESSAGE", request(name))
		r.agent("desk").dialog().refresh(403, subscribeTo(0, name))
	}
	r.agent("ben").ask(403, "MESSAGE", request("cleo")) // sharing gives no right of its own

	chief, mcs := r.agent("chief"), r.agent("mcs")
	chief.send(request("cleo", "hermit"), wantOutcome)
	chief.located([]string{"cleo 1"}, "hermit refused")
	mcs.send(request("cleo", "hermit"), wantOutcome)
	mcs.located([]string{"cleo 1", "hermit 2"})
}
