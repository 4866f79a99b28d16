package lms

import (
	"strings"
	"testing"
)

func TestMembersAndOwedFixesSurvive(t *testing.T) {
	t.Parallel()
	restarts(t, func(t *testing.T, again func(*rig, string)) {
		r, mcs := grouped(t, "")
		desk := r.watch("desk", "grp-fire")
		r.reports("ana", "ben", "cleo")
		desk.Request("NOTIFY")
		mcs.answer("grp-fire", 0)
		mcs.locked(func() { mcs.members["grp-fire"] = []string{"ben", "cleo"} })
		again(r, mcs.file())
		desk.told("ana 1", "ben 2", "grp-fire pending", "ana joined grp-fire", "ben joined grp-fire")

		mcs.resume()
		desk.told("grp-fire ok", "cleo joined grp-fire", "ana left grp-fire", "cleo 3")
		r.reports("ana", "ben")
		desk.told("ben 2")
		desk.refresh(200, body{}, "Expires: 0")
		r.followsNothing(mcs)
	})
}

func TestUntoldDepartureSurvives(t *testing.T) {
	t.Parallel()
	restarts(t, func(t *testing.T, again func(*rig, string)) {
		r, mcs := grouped(t, "")
		desk := r.watch("desk", "grp-fire")
		r.reports("ana", "ben")
		desk.Request("NOTIFY")
		mcs.set("grp-fire", "ben")
		mcs.answer("grp-fire", 0)
		again(r, mcs.file())
		desk.told("ben 2", "ana left grp-fire", "grp-fire pending", "ben joined grp-fire")
	})
}

func TestMembersThatAreTooOldDoNotSurvive(t *testing.T) {
	t.Parallel()
	restarts(t, func(t *testing.T, again func(*rig, string)) {
		r, mcs := grouped(t, "")
		desk := r.watch("desk", "dan", "fa-driver")
		r.reports("ana")
		desk.Request("NOTIFY")
		mcs.answer("fa-driver", 0)
		again(r, mcs.file()+"membership-timeout: 1us\n")
		r.reports("ana", "dan")
		desk.told("ana left fa-driver", "dan ok", "fa-driver pending", "dan 2")
	})
}

func TestMembersOfADroppedGroupDoNotComeBack(t *testing.T) {
	t.Parallel()
	restarts(t, func(t *testing.T, again func(*rig, string)) {
		r, mcs := grouped(t, "")
		r.watch("wall", "grp-fire").refresh(200, body{}, "Expires: 0")
		r.followsNothing(mcs)
		mcs.answer("grp-fire", 0)
		desk := r.agent("desk").subscribe(subscribeTo(0, "dan", "grp-fire"))
		desk.told("dan ok", "grp-fire pending")
		r.reports("ana")
		again(r, mcs.file())
		r.reports("ben", "dan")
		desk.told("dan ok", "grp-fire pending", "dan 2")
	})
}

func TestNewFileRevokesAGroupOrAMember(t *testing.T) {
	t.Parallel()
	restarts(t, func(t *testing.T, again func(*rig, string)) {
		r, mcs := grouped(t, "")
		desk, medic := r.watch("desk", "grp-rescue"), r.watch("medic", "grp-fire")
		r.reports("ana", "ben", "cleo")
		desk.Request("NOTIFY")
		medic.Request("NOTIFY")
		mcs.answer("grp-rescue", 0)
		again(r, strings.Replace(mcs.file(), `, "sip:grp-fire@mc.example.org"`, "", 1)+
			`users: [{identity: "sip:ben@mc.example.org", shares-with: []}]`)
		medic.told("grp-fire refused", "terminated;reason=rejected")
		desk.told("cleo 3", "grp-rescue pending", "cleo joined grp-rescue")
		mcs.resume()
		desk.told("grp-rescue ok")
		mcs.serves("grp-rescue")

		r.delivered()
		again(r, rights)
		desk.told("grp-rescue refused", "terminated;reason=rejected")
		r.followsNothing(mcs)
	})
}

func TestTriggersAndOverridesSurvive(t *testing.T) {
	t.Parallel()
	restarts(t, func(t *testing.T, again func(*rig, string)) {
		r, mcs := grouped(t, "")
		wall := r.watch("wall", "grp-fire")
		ana, cleo, desk, chief := r.radio("ana"), r.radio("cleo"), r.radio("desk"), r.agent("chief")
		chief.orders(overrideOn(every("o", 9), "ana"), "ana ok")
		ana.runs(every("o", 9))
		desk.orders(triggerOn(onCellChange("c"), "grp-fire"), "grp-fire ok")
		desk.orders(updateOn(every("t", 5), "grp-fire"), "grp-fire ok")
		wall.refresh(200, body{}, "Expires: 0")
		mcs.locked(func() { mcs.members["grp-fire"] = []string{"ana", "cleo"} })
		again(r, mcs.file())

		cleo.runs(onCellChange("c"), every("t", 5))
		cleo.send(fired("c", 1))
		desk.told("cleo 1")
		chief.orders(liftFrom("ana"), "ana ok")
		ana.runs(onCellChange("c"), every("t", 5))

		again(r, strings.Replace(mcs.file(), "subscribe, configure", "subscribe", 1))
		for _, radio := range []*agent{ana, cleo} {
			radio.runs()
		}
		r.followsNothing(mcs)
		again(r, mcs.file())
		desk.send(cancelOwn("grp-fire"))
		desk.told(cancelResponse, "grp-fire refused")
	})
}
