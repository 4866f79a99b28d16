package lms

import (
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestTriggersReachAPartnerThatWasDown(t *testing.T) {
	t.Parallel()
	home, abroad := twoSystems(t, everything, "")
	home.watch("chief", "grp-joint")
	boRadio, cyRadio, desk := abroad.radio(bo), abroad.radio(cy), home.agent("desk")
	desk.orders(triggerOn(every("t", 5), cy), cy+" ok")
	cyRadio.runs(every("t", 5))
	home.exportedAll()

	abroad.kill()
	desk.orders(triggerOn(every("g", 6), "grp-joint"), "grp-joint ok", bo+" pending")
	desk.orders(triggerOn(every("t", 7), cy), cy+" pending")
	desk.send(cancelOwn(cy))
	desk.told(cancelResponse, cy+" ok")
	home.kill()
	home.revive()
	abroad.revive()
	cyRadio.runs()
	boRadio.runs(every("g", 6))

	home.knowsItsMembers()
	home.mcs.set("grp-joint", cy)
	boRadio.runs()
	cyRadio.runs(every("g", 6))
}

func TestTakingBackOneDeviceKeepsTheOthers(t *testing.T) {
	t.Parallel()
	home, abroad := twoSystems(t, everything, "")
	desk := home.agent("desk")
	desk.orders(triggerOn(every("c", 5), bo+"/cab"), bo+" ok")
	desk.orders(triggerOn(every("h", 6), bo+"/hand"), bo+" ok")
	radio := abroad.agent(bo)
	radio.send(fired("h", 1, label("hand")))
	desk.told(bo + "/hand 1")

	desk.send(cancelOwn(bo + "/cab"))
	desk.told(cancelResponse, bo+" ok")
	home.exportedAll()
	radio.send(fired("c", 2, label("cab")))
	radio.send(fired("h", 3, label("hand")))
	desk.told(bo + "/hand 3")
}

func TestRepeatedTriggerIsSentAgain(t *testing.T) {
	t.Parallel()
	home, partner, third := withLiteralPartners(t, "")
	desk := home.agent("desk")
	for range 2 {
		desk.send(triggerOn(every("t", 5), bo))
		id, _ := partner.takesOn()
		partner.send(outcomeOf(id, statusLine(bo, "ok")))
		desk.concluded(bo + " ok")
	}
	partner.ask(403, "MESSAGE", report(about(bo), askedBy("chief"), at(9)))
	partner.ask(403, "MESSAGE", report(about(cy), askedBy("desk"), at(9)))
	third.ask(403, "MESSAGE", report(about(bo), askedBy("desk"), at(9)))
	partner.send(report(about(bo), askedBy("desk"), at(1)))
	desk.told(bo + " 1")
}

func TestOlderOverrideReturnsAtThePartner(t *testing.T) {
	t.Parallel()
	home, abroad := twoSystems(t, everything, "")
	home.watch("chief", "grp-joint")
	desk, chief := home.agent("desk"), home.agent("chief")
	desk.orders(overrideOn(every("g", 5), "grp-joint"), "grp-joint ok")
	chief.orders(overrideOn(every("u", 6), bo), bo+" ok")
	desk.orders(liftFrom(bo), bo+" ok")
	home.exportedAll()
	has(t, abroad.agent(bo).register().Body, every("g", 5))
}

func TestOneServersSubscriptionDoesNotSilenceAnothersTrigger(t *testing.T) {
	t.Parallel()
	home, abroad := twoSystems(t, everything, "")
	logger, dispatch := home.agent("logger").subscribe(subscribeTo(0, bo)), home.agent("dispatch")
	logger.hears(bo + " ok")
	dispatch.orders(triggerOn(every("t", 5), bo), bo+" ok")
	abroad.agent(bo).send(fired("t", 1, label("cab")))
	dispatch.told(bo + " 1")
	logger.told(bo + " 1")
}

func TestTriggerThatIsNotFoundHoldsUpNoOther(t *testing.T) {
	t.Parallel()
	home, partner, _ := withLiteralPartners(t, "")
	desk := home.agent("desk")
	desk.send(triggerOn(every("t", 5), bo))
	partner.Request("MESSAGE").Reply(404)
	desk.send(triggerOn(every("u", 6), cy))
	m := partner.Request("MESSAGE")
	for ; strings.Contains(m.Body, bo); m = partner.Request("MESSAGE") {
		m.Reply(404)
	}
	has(t, m.Body, cy)
	m.Reply(200)
	has(t, partner.Accept("MESSAGE").Body, bo)
}

func TestSubscriptionThatThePartnerRefusesDoesNotSilenceATrigger(t *testing.T) {
	t.Parallel()
	home, abroad := twoSystems(t, "request, configure", "")
	home.agent("dispatch").subscribe(subscribeTo(0, "grp-joint")).hears(bo + " joined grp-joint")
	home.until("the partner has refused", func(s *Server) bool {
		for _, set := range peek(s.subscriptions, "atPartners").Seq2() {
			for ps := range set.Seq() {
				return (*field[map[sip.Identity]xmlschema.Result](peek(ps, "results")))[bo] == "refused"
			}
		}
		return false
	})
	dispatch := home.agent("dispatch")
	dispatch.orders(triggerOn(every("t", 5), bo), bo+" ok")
	abroad.agent(bo).send(fired("t", 1))
	dispatch.told(bo + " 1")
}
