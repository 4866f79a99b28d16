package lms

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/core"
)

func TestRequestAcrossSystems(t *testing.T) {
	t.Parallel()
	home, abroad := twoSystems(t, everything, "")
	home.reports("ana")
	radio := abroad.radio(bo)
	radio.send(report(label("cab"), at(2)))
	abroad.agent(cy).send(report(at(3)))

	desk := home.agent("desk")
	desk.send(request("ana", bo, "sip:nobody@partner.example.net", tia), wantOutcome)
	desk.located([]string{"ana 1", bo + "/cab 2"}, tia+" refused", "sip:nobody@partner.example.net unreachable")
	desk.send(freshRequest(bo), wantOutcome)
	has(t, radio.answers(label("cab"), at(4)).Body, uri("desk"))
	has(t, desk.told(bo+"/cab 4").Body, `ReportID="q1"`)
	desk.concluded()

	desk.send(request(crew), wantOutcome)
	desk.located([]string{bo + "/cab 4", cy + " 3"})
	desk.send(request("grp-joint"), wantOutcome)
	desk.located([]string{"ana 1", bo + "/cab 4"})
	desk.send(locationInfo(`<Request RequestId="q1">`+targets(pilot)+`</Request>`), wantOutcome)
	has(t, desk.told(cy+" 3").Body, `alias="`+pilot)
	desk.concluded()

	mcs := home.agent("dispatch")
	mcs.send(request(bo))
	mcs.told(bo + " 4")

	theirs := abroad.agent(ops)
	theirs.send(request("ana"), wantOutcome)
	theirs.located([]string{"ana 1"})
	same(t, home.stored(), "1")
}

func TestSubscriptionAcrossSystems(t *testing.T) {
	t.Parallel()
	home, abroad := twoSystems(t, everything, "")
	home.reports("ana")
	radio := abroad.agent(bo)
	radio.send(report(at(2)))
	desk := home.agent("desk").subscribe(subscribeTo(0, "ana", bo))
	// The partner's answer may come before the first NOTIFY is drafted, and so before ana's position.
	got, _ := desk.take(5)
	same(t, slices.DeleteFunc(got, func(line string) bool { return line == "ana 1" }), "ana ok", bo+" pending", bo+" ok", bo+" 2")
	radio.burst(20)
	desk.told(numbered(bo+" ", 1, 20)...)

	other := home.agent("desk")
	other.send(cancelOwn(bo))
	other.told(cancelResponse, bo+" ok")
	desk.told(bo + " refused")
	abroad.until("the partner holds no subscription", func(s *Server) bool { return s.subscriptions.Stats().Subscriptions == 0 })

	abroad.agent(ops).subscribe(subscribeTo(0, "ana")).told("ana pending", "ana ok", "ana 1")
}

func TestTriggerAcrossSystems(t *testing.T) {
	t.Parallel()
	home, abroad := twoSystems(t, everything, "")
	radio, desk, chief := abroad.radio(bo), home.agent("desk"), home.agent("chief")
	desk.orders(triggerOn(every("t", 5), bo), bo+" ok")
	radio.runs(every("t", 5))
	radio.send(fired("t", 1))
	has(t, desk.told(bo+" 1").Body, "<TriggerId>t</TriggerId>")

	desk.send(immediately(bo))
	radio.answers(at(2))
	desk.told(bo+" 2", "outcome", bo+" ok")

	chief.orders(overrideOn(every("o", 9), bo), bo+" ok")
	radio.runs(every("o", 9))
	desk.orders(liftFrom(bo), bo+" ok")
	radio.runs(every("t", 5))

	desk.send(cancelOwn(bo))
	desk.told(cancelResponse, bo+" ok")
	radio.runs()
	home.exportedAll()

	abroad.watch(ops, crew)
	desk.orders(triggerOn(every("g", 6), crew), crew+" ok")
	radio.runs(every("g", 6))
	radio.send(fired("g", 3))
	has(t, desk.told(bo+" 3").Body, crew)
	desk.send(multipart(list(crew), configuration("Full", "")), wantOutcome)
	desk.concluded(crew + " ok")
	radio.runs()
	home.until("nothing came unasked", func(s *Server) bool { return s.rt.Counters()[core.CountUnasked] == 0 })
}

func TestHistoryAcrossSystems(t *testing.T) {
	t.Parallel()
	home, abroad := twoSystems(t, everything, "")
	radio, desk := abroad.radio(bo), home.agent("desk")
	own := `<reporter><user id="` + bo + `"/></reporter>`

	for _, target := range []string{bo, crew} {
		desk.send(profile("history-status-request", `id="s1"`, targets(target)))
		radio.send(profile("history-status", `count="7" id="`+idIn(t, radio.Accept("MESSAGE"))+`"`, own))
		has(t, desk.told("history-status").Body, `count="7"`, `id="s1"`, bo)
		if target == crew {
			desk.concluded(cy + " unreachable")
		} else {
			desk.concluded()
		}
	}

	desk.send(profile("history-request", `id="h1"`, targets(bo)))
	id := idIn(t, radio.Accept("MESSAGE"))
	radio.send(profile("history-report", `seq="1" last="true" id="`+id+`"`, own+report("<TriggerId>t</TriggerId>", aged(2, time.Minute)).text+report("<TriggerId>t</TriggerId>", aged(1, time.Hour)).text))
	var lines []string
	for last := false; !last; {
		m := desk.Accept("MESSAGE")
		lines, last = append(lines, gist(t, m)[1:]...), strings.Contains(m.Body, `last="true"`)
		lacks(t, m.Body, `complete="false"`)
	}
	same(t, lines, bo+" 2", bo+" 1")
}

func TestTemporaryConfigurationAcrossSystems(t *testing.T) {
	t.Parallel()
	home, abroad := twoSystems(t, everything, "temporary: {min-period: 10s}\n")
	radio, desk := abroad.radio(bo), home.agent("desk")
	desk.send(temporarily(`expires-in="600"`, every("t", 2), bo))
	has(t, radio.adjusts("cab").Body, every("t", 10), `expires-in="600"`, uri("desk"))
	has(t, desk.parameters("non-emergency-triggers adjusted", "expiry applied").Body, `id="tc1"`, `label="cab"`, bo)
	desk.concluded()

	desk.send(temporarily("", every("t", 20), crew))
	radio.knowsOnlyTheStandard()
	radio.runs(every("t", 20))
	desk.parameters("non-emergency-triggers applied")
	desk.concluded(cy + " unreachable")
	desk.send(temporarily("", "", bo))
	radio.runs()
	desk.parameters("non-emergency-triggers restored")
	desk.concluded()
}
