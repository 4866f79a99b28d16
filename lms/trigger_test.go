package lms

import (
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/lms/internal/core"
)

func immediately(names ...string) body {
	return profile("reporting-trigger", `id="t1" immediate="true"`, targets(names...))
}

func TestImmediateTrigger(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "")
	ana, ben, desk := r.radio("ana"), r.radio("ben"), r.agent("desk")
	ana.send(report(at(1)))
	wall := r.watch("wall", "grp-fire")
	desk.send(immediately("ana", "dan", "grp-fire"))
	has(t, ana.answers(at(2)).Body, `refresh="true"`)
	has(t, desk.told("ana 2").Body, `ReportID="t1"`)
	ben.answers(at(3))
	desk.told("ben 3", "outcome", "ana ok", "grp-fire ok", "dan unreachable")
	wall.refresh(200, body{}, "Expires: 0")
	r.followsNothing(mcs)
}

func TestTriggerFollowsAGroup(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "")
	ana, cleo, desk := r.radio("ana"), r.radio("cleo"), r.agent("desk")
	wall := r.watch("wall", "grp-fire")
	desk.orders(triggerOn(every("t", 5), "grp-fire"), "grp-fire ok")
	wall.refresh(200, body{}, "Expires: 0")
	ana.runs(every("t", 5))
	ana.send(fired("t", 1))
	has(t, desk.told("ana 1").Body, "<TriggerId>t</TriggerId>", `<x:group id="`+uri("grp-fire"), `id="`+uri("desk"))

	mcs.set("grp-fire", "cleo")
	ana.runs()
	cleo.runs(every("t", 5))
	ana.send(fired("t", 2))
	cleo.send(fired("other", 3))
	cleo.send(emergency(at(4)))
	desk.told("cleo 4 emergency")

	desk.send(cancelOwn("grp-fire"))
	desk.told(cancelResponse, "grp-fire ok")
	cleo.runs()
	r.followsNothing(mcs)
}

func TestAliasTrigger(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "")
	ana, ben, desk := r.radio("ana"), r.radio("ben"), r.agent("desk")
	r.watch("wall", "fa-driver")
	holds := func(name string) string { return `<x:user id="` + uri(name) + `" alias="` + uri("fa-driver") + `"/>` }

	desk.send(immediately("fa-driver"))
	has(t, ana.answers(at(1)).Body, `<x:alias id="`+uri("fa-driver")+`"/>`)
	has(t, desk.told("ana 1").Body, holds("ana"))
	desk.told("outcome", "fa-driver ok")

	own := `id="` + uri("desk") + `" alias="` + uri("fa-control") + `"/>`
	desk.send(profile("reporting-trigger", `id="t2"`, "<requester "+own+targets("fa-driver")+configuration("Full", every("t", 5)).text))
	m := ana.Accept("MESSAGE")
	for ; !strings.Contains(m.Body, "<Request "); m = ana.Accept("MESSAGE") {
		has(t, m.Body, every("t", 5))
	}
	ana.send(answerTo(requestID.FindStringSubmatch(m.Body)[1], at(2)))
	desk.told("ana 2", "outcome", "fa-driver ok")

	mcs.set("fa-driver", "ben")
	ben.runs(every("t", 5))
	ana.send(fired("t", 3))
	ben.send(fired("t", 4))
	has(t, desk.told("ben 4").Body, holds("ben"), own)
}

func TestTriggerInTheStandardsForm(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "")
	ana, cleo, desk := r.radio("ana"), r.radio("cleo"), r.agent("desk")
	desk.send(multipart(list("ana", "grp-rescue"), configuration("Full", "<PeriodicReport>5</PeriodicReport>")))
	ana.runs(every("PeriodicReport", 5))
	cleo.runs(every("PeriodicReport", 5))
	cleo.send(fired("PeriodicReport", 1))
	desk.told("cleo 1")

	desk.send(multipart(list("ana", "grp-rescue"), configuration("Full", "")))
	ana.runs()
	cleo.runs()
	r.followsNothing(mcs)
	has(t, desk.ask(403, "MESSAGE", configuration("Full", every("t", 5))).Header("Warning"), `"192 `)
}

func TestUpdateKeepsWhatItDoesNotName(t *testing.T) {
	t.Parallel()
	r, _ := grouped(t, "")
	ana, desk := r.radio("ana"), r.agent("desk")
	desk.orders(triggerOn(onCellChange("c")+every("t", 5), "ana"), "ana ok")
	ana.runs(onCellChange("c"), every("t", 5))
	desk.orders(updateOn(every("t", 7), "ana"), "ana ok")
	ana.runs(onCellChange("c"), every("t", 7))

	var many strings.Builder
	for _, id := range numbered("n", 2, core.MaxCriteria) {
		many.WriteString(every(id, 9))
	}
	desk.ask(413, "MESSAGE", updateOn(many.String(), "ana"))
	desk.ask(413, "MESSAGE", triggerOn(many.String()+every("x", 9)+every("y", 9), "ana"))
	desk.orders(triggerOn(every("u", 8), "ana"), "ana ok")
	ana.runs(every("u", 8))
}

func TestTriggerNeedsTheRight(t *testing.T) {
	t.Parallel()
	r, _ := grouped(t, "")
	ana, ben, wall := r.radio("ana"), r.radio("ben"), r.agent("wall")
	for _, b := range []body{
		triggerOn(every("t", 5), "ana"), triggerOn(every("t", 5), "grp-fire"), overrideOn(every("t", 5), "ana"), liftFrom("ana"),
		multipart(list("ana"), configuration("Full", every("t", 5))),
	} {
		has(t, wall.ask(403, "MESSAGE", b).Header("Warning"), `"194 user not authorized to request location configuration changes"`)
	}
	has(t, r.agent("desk").ask(403, "MESSAGE", overrideOn(every("t", 5), "ana")).Header("Warning"), `"194 `)
	has(t, r.agent("fitter").ask(403, "MESSAGE", immediately("ana")).Header("Warning"), `"193 `)

	r.watch("wall", "grp-fire")
	r.agent("medic").orders(triggerOn(every("m", 6), "ben", "grp-fire"), "grp-fire ok", "ben refused")
	ana.runs(every("m", 6))
	ben.isLeftAlone()
}

func TestImmediateTriggerWithAConfigurationNeedsBothRights(t *testing.T) {
	t.Parallel()
	r, _ := grouped(t, "")
	cleo, clerk := r.radio("cleo"), r.agent("clerk")
	both := func(names ...string) body {
		return profile("reporting-trigger", `id="t1" immediate="true"`, targets(names...)+configuration("Full", every("t", 5)).text)
	}
	has(t, r.agent("fitter").ask(403, "MESSAGE", both("cleo")).Header("Warning"), `"193 `)
	clerk.orders(both("ana", "cleo"), "cleo refused", "ana unreachable")
	cleo.isLeftAlone()
}
