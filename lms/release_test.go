package lms

import (
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/schematest"
)

const (
	anaOfRelease17 = `users: [{identity: "sip:ana@mc.example.org", release: 17}]` + "\n"
	onRATChange    = `<GeographicalAreaChange/><anyExt><RatTypeChange><AnyRatTypeChange TriggerId="rat"/></RatTypeChange></anyExt>`
	noSuchTrigger  = `399 mc.example.org "AnyRatTypeChange: Rel-17 has no such trigger"`
	velocity       = `<anyExt><CL_BearingAndSpeed><BearingAndSpeed>305A003200FFFF</BearingAndSpeed></CL_BearingAndSpeed></anyExt>`
)

// playRelease17 returns every body that a server of Rel-17 sends to ana and the desk. The chief has Rel-18.
func playRelease17(t *testing.T) (bodies []string) {
	r := serve(t, rights+`  - {who: ["sip:desk@mc.example.org"], may: [history], targets: ["sip:*@mc.example.org"]}
release: 17
users: [{identity: "sip:chief@mc.example.org", release: 18}]`)
	ana, desk := r.agent("ana"), r.agent("desk")
	bodies = append(bodies, ana.register().Body)
	wall, chief := r.agent("wall").subscribe(subscribeTo(0, "ana")), r.agent("chief").subscribe(subscribeTo(0, "ana"))
	wall.told("ana ok")
	chief.told("ana ok")

	desk.send(freshRequest("ana"))
	asked := ana.answers(location(point(1), velocity)).Body
	has(t, asked, "<mcptt-calling-user-id", uri("desk"))
	answer, notified := desk.Accept("MESSAGE").Body, wall.Accept("NOTIFY").Body
	for _, relayed := range []string{answer, notified} {
		has(t, relayed, `<x:reporter><x:user id="`+uri("ana")+`"/>`, point(1))
	}
	has(t, chief.Accept("NOTIFY").Body, about("ana"), "305A003200FFFF")

	desk.send(profile("history-request", `id="h1"`, targets("ana")))
	ana.Request("MESSAGE").Reply(415)
	history := desk.Accept("MESSAGE").Body
	has(t, history, "<history-report", point(1))
	return append(bodies, asked, answer, notified, history)
}

func TestRelease17IsWrittenToClients(t *testing.T) {
	t.Parallel()
	for _, body := range playRelease17(t) {
		lacks(t, body, "reporting-uri", "refresh", "Ncgi", "BearingAndSpeed", "NR5G", "</Request>")
	}
}

func TestRelease17FitsItsSchema(t *testing.T) {
	t.Parallel()
	schematest.Require(t)
	schematest.AssertValid(t, schematest.Rel17, schematest.BodiesIn(strings.Join(playRelease17(t), "")))
}

func TestReloadOfAReleaseSendsTheConfigurationAgain(t *testing.T) {
	t.Parallel()
	r := serve(t, rights)
	ana, ben := r.agent("ana"), r.radio("ben")
	has(t, ana.register().Body, "ServingNcgi")
	same(t, r.reloadFile(baseFile+rights+anaOfRelease17))
	lacks(t, ana.configured().Body, "ServingNcgi")
	ben.isLeftAlone()
	same(t, r.reloadFile(baseFile+rights+"release: 17\n"))
	lacks(t, ben.configured().Body, "ServingNcgi")
	ana.isLeftAlone()

	_, _, err := LoadConfig(writeFile(t, baseFile+"release: 16\n"))
	has(t, err.Error(), `unknown release "16": use 17, or 18`)
}

func TestRequesterIsToldOfATriggerThatRelease17Lacks(t *testing.T) {
	t.Parallel()
	r, _ := grouped(t, anaOfRelease17)
	ana, ben, desk := r.radio("ana"), r.radio("ben"), r.agent("desk")
	same(t, desk.ask(403, "MESSAGE", triggerOn(onRATChange, "ana")).Headers("Warning"), noSuchTrigger)
	same(t, desk.send(triggerOn(onRATChange, "ana", "ben")).Headers("Warning"), noSuchTrigger)
	desk.told("outcome", "ben ok", "ana refused")
	has(t, ben.configured().Body, "AnyRatTypeChange")
	desk.send(temporarily("", onRATChange, "ana"))
	desk.concluded("ana refused")
	desk.send(multipart(list("ana"), locationInfo(`<Request RequestId="q1"><anyExt><LocationFilter>`+
		`<AreaIdentifier>unknown</AreaIdentifier><AreaIn>true</AreaIn></LocationFilter></anyExt></Request>`)), wantOutcome)
	desk.told("outcome", "ana refused")
	ana.isLeftAlone()

	r.watch("wall", "grp-fire")
	same(t, desk.send(triggerOn(every("t", 5)+onRATChange, "grp-fire")).Headers("Warning"), noSuchTrigger)
	desk.told("outcome", "grp-fire ok", "ana refused")
	ana.runs(every("t", 5))
	has(t, r.log.String(), "triggers that Rel-17 does not have are left out")
}
