package lms

import (
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestDeviceMayAnswerAtAnotherNode(t *testing.T) {
	t.Parallel()
	_, a, b, _ := groupedPair(t, "")
	ana, desk := b.radio("ana"), b.agent("desk")
	a.settled("ana")
	desk.send(freshRequest("ana"), wantOutcome)
	ana.at(a).answers(at(1))
	desk.located([]string{"ana 1"})

	desk.send(temporarily("", every("t", 5), "ana"))
	ana.at(a).adjusts("")
	desk.parameters(triggersApplied, "expiry applied")
	desk.concluded()
	ana.ask(481, "MESSAGE", profile("temporary-configuration-response", `id="none"`,
		`<reporter><user id="`+ana.id+`"/></reporter><parameter name="expiry" status="applied"/>`))

	// The node that has the common shard stands in, and the one that was asked answers.
	desk.send(temporarily(`expires-in="1"`, every("t", 5), "ana"))
	ana.knowsOnlyTheStandard()
	ana.runs(every("t", 5))
	desk.parameters(triggersApplied, "expiry applied")
	desk.concluded()
	ana.runs()
}

func TestHistoryMayComeToAnotherNode(t *testing.T) {
	t.Parallel()
	_, a, b := pair(t, historyRights)
	ana, desk := a.recorder("", 1, 2, 3), b.agent("desk")
	ana.page = 1
	desk.send(historyStatusOf("ana"))
	ana.send(ana.status(ana.takes("history-status-request").ID))
	has(t, desk.takes("history-status").message.Body, `count="3"`)
	desk.concluded()

	desk.send(historyOf("ana", ""))
	ana.takes("history-request")
	desk.at(a).send(historyCancel("ana"))
	ana.takes("history-cancel")
	desk.takes("history-report")
	desk.told("history-cancel-response", "ana ok")

	desk.recalls(historyOf("ana", ""), "3 2 1 complete", ana)
	ana.asked = nil
	desk.at(a).recalls(historyOf("ana", ""), "3 2 1 complete", ana)
	ana.wasAsked()
}

func TestPartnerMayAnswerAtAnotherNode(t *testing.T) {
	t.Parallel()
	peer := siptest.New(t, "tcp")
	_, a, b := pair(t, mutualAid+"partners:\n"+partnerEntry(partnerLMS, everything, peer.Address()))
	t.Cleanup(peer.Close)
	partner, desk := a.agentOn(peer, partnerLMS), b.agent("desk")
	desk.send(request(bo), wantOutcome)
	id, _ := partner.takesOn()
	partner.ask(403, "MESSAGE", answerTo("other", at(1), about(bo)))
	partner.post(answerTo(id, at(1), about(bo)))
	desk.told(bo + " 1")
	partner.Response(200)
	partner.send(outcomeOf(id))
	desk.concluded()

	desk.send(triggerOn(every("t", 5), bo))
	id, _ = partner.takesOn()
	partner.at(b).send(outcomeOf(id, statusLine(bo, "refused")))
	desk.concluded(bo + " refused")
	partner.Accept("MESSAGE") // it is taken back

	desk.subscribe(subscribeTo(0, bo))
	dialog := partner.subscribed()
	has(t, dialog.first.Header("Contact"), b.addr)
	dialog.notify(200, statusLine(bo, "ok"), report(at(2), about(bo)).text)
	desk.hears(bo+" ok", bo+" 2")
	partner.ask(481, "NOTIFY", body{}, "To: <"+uri("lms")+">;tag=none", "Event: mcx-location", "Subscription-State: active")
}
