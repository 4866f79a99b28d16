package lms

import (
	"testing"
)

func TestTriggersOfSeveralRequestersMerge(t *testing.T) {
	t.Parallel()
	r, _ := grouped(t, "")
	r.watch("wall", "grp-fire")
	ana, desk, chief := r.radio("ana"), r.agent("desk"), r.agent("chief")
	desk.orders(triggerOn(onCellChange("c")+every("t", 60), "ana"), "ana ok")
	ana.runs(onCellChange("c"), every("t", 60))
	chief.orders(triggerOn(every("t", 5), "grp-fire"), "grp-fire ok")
	has(t, ana.configured().Body, onCellChange("c")+every("t~2", 5), every("t", 60))

	ana.send(fired("c", 1))
	ana.send(fired("t~2", 2))
	desk.told("ana 1", "ana 2")
	has(t, chief.told("ana 2").Body, "<TriggerId>t</TriggerId>")

	desk.send(cancelOwn("ana", "grp-fire"))
	desk.told(cancelResponse, "ana ok", "grp-fire refused")
	ana.runs(every("t", 5))
	ana.send(fired("t", 3))
	chief.told("ana 3")
}

func TestTriggerJoinsTheDefault(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "")
	r.restart(mcs.servers() + rights)
	ana, desk := r.radio("ana"), r.agent("desk")
	desk.orders(triggerOn(onCellChange("c"), "ana"), "ana ok")
	has(t, ana.configured().Body, onCellChange("c")+every("periodic", 30), onCellChange("c~2")+every("emergency-periodic", 5))
	ana.send(fired("periodic", 1))
	ana.send(fired("c", 2))
	desk.told("ana 2")
}

func TestTriggersOnTwoDevices(t *testing.T) {
	t.Parallel()
	r, _ := grouped(t, "")
	ana, desk := r.radio("ana"), r.agent("desk")
	desk.orders(triggerOn(every("t", 5), "ana/cab", "ana/hand"), "ana ok", "ana ok")
	ana.runs(every("t", 5))
	for i, device := range []string{"cab", "roof", "hand"} {
		ana.send(fired("t", i+1, label(device)))
	}
	desk.told("ana/cab 1", "ana/hand 3")

	desk.send(cancelOwn("ana/cab"))
	desk.told(cancelResponse, "ana ok")
	ana.send(fired("t", 4, label("cab")))
	ana.send(fired("t", 5, label("hand")))
	desk.told("ana/hand 5")
	desk.send(cancelOwn("ana"))
	desk.told(cancelResponse, "ana ok")
	ana.runs()
}

func TestTriggerOnTwoIDsOfOneUser(t *testing.T) {
	t.Parallel()
	r, _ := grouped(t, `users: [{identity: "sip:ana@mc.example.org", ids: ["sip:a1@mc.example.org"]}]`)
	ana, desk := r.radio("ana"), r.agent("desk")
	desk.orders(triggerOn(every("t", 5), "ana", "a1"), "ana ok", "a1 ok")
	ana.runs(every("t", 5))
	ana.send(fired("t", 1))
	desk.told("ana 1")
}

func TestOverride(t *testing.T) {
	t.Parallel()
	r, _ := grouped(t, "")
	ana, desk, chief, server := r.radio("ana"), r.agent("desk"), r.agent("chief"), r.agent("mcs")
	desk.orders(triggerOn(every("d", 5), "ana"), "ana ok")
	ana.runs(every("d", 5))
	server.send(multipart(list("ana"), configuration("Full", onCellChange("s"))))
	ana.runs(onCellChange("s"), every("d", 5))

	chief.orders(overrideOn(every("o", 60), "ana"), "ana ok")
	ana.runs(onCellChange("s"), every("o", 60))
	desk.orders(triggerOn(every("d", 7), "ana"), "ana ok")
	chief.send(cancelOwn("ana"))
	chief.told(cancelResponse, "ana refused")
	ana.send(fired("d", 1))
	ana.send(fired("o", 2))
	chief.told("ana 2")

	chief.orders(liftFrom("ana", "ben"), "ana ok", "ben refused")
	ana.runs(onCellChange("s"), every("d", 7))
	ana.send(fired("d", 3))
	desk.told("ana 3")
}

func TestOverrideOfAGroup(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "")
	r.watch("wall", "grp-empty")
	ana, chief := r.radio("ana"), r.agent("chief")
	r.agent("desk").orders(triggerOn(every("d", 5), "ana"), "ana ok")
	ana.runs(every("d", 5))
	chief.orders(overrideOn("", "grp-empty"), "grp-empty ok")
	mcs.set("grp-empty", "ana")
	ana.runs()

	chief.orders(overrideOn(every("o", 9), "ana"), "ana ok")
	ana.runs(every("o", 9))
	chief.orders(liftFrom("ana"), "ana ok")
	ana.runs()
	mcs.set("grp-empty")
	ana.runs(every("d", 5))
}
