package lms

import (
	"strings"
	"testing"
	"time"
)

const (
	triggersApplied  = "non-emergency-triggers applied"
	triggersRestored = "non-emergency-triggers restored"
)

func TestTemporaryConfigurationIsAdjustedToTheLimits(t *testing.T) {
	t.Parallel()
	r, _ := grouped(t, "temporary: {max-duration: 10m, min-period: 10s, min-distance: 50}")
	ana, desk := r.radio("ana"), r.agent("desk")
	desk.send(temporarily("", every("t", 2)+`<TravelledDistance TriggerId="d">5</TravelledDistance>`, "ana", "dan"))
	has(t, ana.adjusts("").Body, every("t", 10), `"d">50<`, `expires-in="600"`)
	desk.parameters("non-emergency-triggers adjusted", "expiry adjusted")
	desk.concluded("dan unreachable")

	desk.send(temporarily(`expires-in="600"`, every("t", 10), "ana"))
	ana.adjusts("")
	desk.parameters(triggersApplied, "expiry applied")
	desk.concluded()

	desk.send(temporarily(`expires-in="9"`, "", "ana"))
	lacks(t, ana.Accept("MESSAGE").Body, "expires", "<Configuration")
}

func TestTemporaryConfigurationIsRefused(t *testing.T) {
	t.Parallel()
	r, _ := grouped(t, "")
	ana, desk := r.radio("ana"), r.agent("desk")
	has(t, r.agent("wall").ask(403, "MESSAGE", temporarily("", every("t", 5), "ana")).Header("Warning"), `"194 `)
	desk.ask(400, "MESSAGE", temporarily(`expires-at="`+stamp(time.Now().Add(-time.Hour))+`"`, every("t", 5), "ana"))

	desk.send(temporarily("", every("t", 5), "ana"))
	id := idIn(t, ana.Accept("MESSAGE"))
	from := func(name string) body {
		return profile("temporary-configuration-response", `id="`+id+`"`,
			`<reporter><user id="`+uri(name)+`"/></reporter><parameter name="`+name+`" status="applied"/>`)
	}
	r.agent("ben").ask(403, "MESSAGE", from("ana"))
	r.agent("ben").ask(481, "MESSAGE", from("ben"))
	ana.send(from("ana"))
	desk.parameters("ana applied")
}

func TestLabelPicksTheDeviceToConfigure(t *testing.T) {
	t.Parallel()
	r, _ := grouped(t, "")
	cab, hand, desk := r.radio("ana"), r.radio("ana"), r.agent("desk")
	cab.send(report(label("cab"), at(1)))
	hand.send(report(label("hand"), at(2)))
	desk.send(temporarily("", every("t", 5), "ana/cab"))
	has(t, cab.adjusts("cab").Body, `label="cab"`)
	has(t, desk.parameters(triggersApplied, "expiry applied").Body, `label="cab"`)
	desk.concluded()

	desk.send(temporarily("", every("h", 6), "ana/hand"))
	hand.knowsOnlyTheStandard()
	hand.runs(every("h", 6))
	has(t, desk.parameters(triggersApplied).Body, `label="hand"`)
	cab.isLeftAlone()
}

func TestNoLabelOfAConfiguredDeviceGoesToAServer(t *testing.T) {
	t.Parallel()
	home, abroad := twoSystems(t, everything, "")
	mcs := home.agent("dispatch")
	for _, radio := range []*agent{home.radio("ana"), abroad.radio(bo)} {
		mcs.send(temporarily("", every("t", 5), radio.id))
		radio.adjusts("cab")
		lacks(t, mcs.parameters(triggersApplied, "expiry applied").Body, "label")
		mcs.concluded()
	}
}

func TestServerStandsInForAClientOfTheStandard(t *testing.T) {
	t.Parallel()
	r, _ := grouped(t, "")
	ana, desk := r.radio("ana"), r.agent("desk")
	desk.orders(triggerOn(every("o", 30), "ana"), "ana ok")
	ana.runs(every("o", 30))
	desk.send(temporarily(`expires-in="600"`, every("a", 5), "ana"))
	ana.knowsOnlyTheStandard()
	ana.runs(every("a", 5))
	if m := desk.parameters(triggersApplied, "expiry applied"); strings.Count(m.Body, "<parameter ") != 8 {
		t.Errorf("a parameter has no status:\n%s", m.Body)
	}
	desk.concluded()

	desk.send(temporarily("", every("b", 6), "ana"))
	ana.runs(every("b", 6))
	desk.parameters(triggersApplied)
	desk.concluded()
	desk.orders(triggerOn(every("o", 40), "ana"), "ana ok")
	desk.send(temporarily("", "", "ana"))
	ana.runs(every("o", 40))
	desk.parameters(triggersRestored)
	desk.concluded()

	desk.send(temporarily("", "", "ana"))
	ana.knowsOnlyTheStandard()
	desk.parameters()
}

func TestConfigurationThatTheClientRefusesIsNotApplied(t *testing.T) {
	t.Parallel()
	r, _ := grouped(t, "")
	ana, desk := r.radio("ana"), r.agent("desk")
	desk.send(temporarily("", every("a", 5), "ana"))
	ana.knowsOnlyTheStandard()
	ana.Request("MESSAGE").Reply(400)
	desk.parameters("non-emergency-triggers unsupported")
}

func TestOriginalReturnsAfterARestart(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "")
	ana, ben := r.radio("ana"), r.radio("ben")
	for _, c := range []struct {
		radio   *agent
		expires string
	}{{ben, `expires-in="600"`}, {ana, `expires-in="30"`}} {
		desk := r.agent("desk")
		desk.send(temporarily(c.expires, every("a", 5), c.radio.id))
		c.radio.knowsOnlyTheStandard()
		c.radio.runs(every("a", 5))
		desk.parameters(triggersApplied, "expiry applied")
	}
	r.crash(mcs.file())
	r.restart(mcs.file()) // from the log, and then from the checkpoint
	r.skip(30 * time.Second)
	ana.runs()

	desk := r.agent("desk")
	desk.send(temporarily("", "", "ben"))
	ben.runs()
	desk.parameters(triggersRestored)
}
