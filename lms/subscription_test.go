package lms

import (
	"testing"
)

func TestSubscriberFollowsJoinsAndLeaves(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"grp-fire", "fa-driver"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r, mcs := grouped(t, "")
			mcs.set(name, "ana")
			r.reports("ana", "ben")
			r.watch("wall", name)
			desk := r.agent("desk").subscribe(subscribeTo(0, name))
			desk.told(name+" ok", "ana joined "+name, "ana 1")

			mcs.set(name, "ben", "cleo")
			desk.told("ben joined "+name, "cleo joined "+name, "ana left "+name, "ben 2")
			r.agent("ana").send(emergency(at(3)))
			r.agent("cleo").send(report(at(4)))
			desk.told("cleo 4")
		})
	}
}

func TestMemberStaysWhileAnyTargetHasThem(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "")
	desk, ben := r.watch("desk", "grp-fire", "grp-rescue"), r.agent("ben")
	ben.send(report(at(1)))
	mcs.set("grp-fire")
	ben.send(report(at(2)))
	mcs.set("grp-fire", "ben")
	ben.send(report(at(3)))
	desk.told("ben 1", "ana left grp-fire", "ben left grp-fire", "ben 2", "ben joined grp-fire", "ben 3")
}

func TestLeavingDropsQueuedFixesEvenOfOneWhoReturns(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "")
	desk, ana, ben := r.watch("desk", "grp-fire"), r.agent("ana"), r.agent("ben")
	ben.send(report(at(1)))
	held := desk.Request("NOTIFY")
	ana.send(emergency(at(2)))
	ben.send(report(at(3)))
	mcs.set("grp-fire", "ben")
	ana.send(report(at(4)))
	ana.send(report(at(5)))
	mcs.set("grp-fire", "ana", "ben")
	held.Reply(200)
	desk.told("ben 3", "ana left grp-fire", "ana joined grp-fire", "ana 5")
}

func TestJoiningWidensOneDeviceToAll(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "")
	desk, ana := r.watch("desk", "ana/cab", "grp-empty"), r.agent("ana")
	ana.send(report(at(1), label("hand")))
	mcs.set("grp-empty", "ana")
	desk.told("ana joined grp-empty", "ana/hand 1")
	mcs.set("grp-empty")
	ana.send(report(at(2), label("hand")))
	ana.send(report(at(3), label("cab")))
	desk.told("ana left grp-empty", "ana/cab 3")
}

func TestOnlyARefreshWithABodyRepeatsTheMembers(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "")
	r.reports("ana", "ben", "dan")
	desk := r.watch("desk", "dan", "grp-fire", "grp-rescue")
	desk.refresh(200, body{})
	desk.told("dan ok", "grp-fire ok", "grp-rescue ok", "dan 3")
	desk.refresh(200, subscribeTo(0, "grp-fire"))
	desk.told("grp-fire ok", "ana joined grp-fire", "ben joined grp-fire", "ana 1", "ben 2")
	mcs.serves("grp-fire")
	if seen := mcs.got(3); len(seen) != 3 {
		t.Errorf("the group that stays was asked for again:\n%s", seen[3])
	}
}

func TestLastNotifyHoldsNothingFromAfterTheEnd(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "")
	desk, ana := r.watch("desk", "fa-driver"), r.agent("ana")
	ana.send(report(at(1)))
	held := desk.Request("NOTIFY")
	desk.refresh(200, subscribeTo(0, "fa-driver"))
	desk.refresh(200, body{}, "Expires: 0")
	r.followsNothing(mcs)
	ana.send(report(at(2)))
	held.Reply(200)
	desk.told("fa-driver ok", "ana joined fa-driver", "terminated;reason=timeout")
}

func TestCancelOfGroupsAndAliases(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "")
	desk, canceller, chief := r.watch("desk", "ben", "grp-fire", "fa-driver"), r.agent("desk"), r.agent("chief")
	canceller.send(cancelOwn("ana", "grp-rescue", "fa-driver"))
	canceller.told(cancelResponse, "ana refused", "grp-rescue refused", "fa-driver ok")
	r.reports("ana")
	desk.told("fa-driver refused", "ana 1")
	mcs.serves("grp-fire")

	chief.send(cancelFor("desk", "grp-fire"))
	chief.told(cancelResponse, "grp-fire ok")
	r.reports("ana", "ben")
	desk.told("grp-fire refused", "ben 2")
	r.followsNothing(mcs)
}
