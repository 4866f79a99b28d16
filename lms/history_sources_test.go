package lms

import (
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

// twoRecorders gives ana two devices, each of which has reported once.
func twoRecorders(t *testing.T) (cab, hand *recorder, desk *agent) {
	t.Helper()
	r := serve(t, historyRights)
	cab, hand = r.recorder("cab", 1, 4), r.recorder("hand", 2, 3)
	cab.live(pastFixes(5)...)
	hand.live(pastFixes(6)...)
	return cab, hand, r.agent("desk")
}

func TestHistoryOfSeveralDevices(t *testing.T) {
	t.Parallel()
	cab, hand, desk := twoRecorders(t)
	desk.recalls(historyOf("ana/hand", `count="2"`), "6 3 complete", cab, hand)
	cab.wasAsked()
	desk.recalls(historyOf("ana", ""), "6 5 4 3 2 1 complete", cab, hand)
	desk.recalls(historyOf("ana/cab", ""), "5 4 1 complete", cab, hand)
	desk.recalls(historyOf("ana/none", ""), "complete", cab, hand)
	cab.wasAsked("..")
	hand.wasAsked(".. count=2", "..2")
}

func TestOneDeviceOutOfReach(t *testing.T) {
	t.Parallel()
	for name, vanish := range map[string]func(*recorder){"dead": func(d *recorder) { d.Close() }, "unregistered": (*recorder).leave} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			cab, hand, desk := twoRecorders(t)
			vanish(hand)
			desk.recalls(historyOf("ana", ""), "6 5 4 1 incomplete", cab)
			desk.recalls(historyOf("ana/hand", ""), "6 incomplete", cab)
			desk.recalls(historyOf("ana/cab", ""), "5 4 1 complete", cab)
		})
	}
}

func TestHistoryOfADeviceThatNeverRegisters(t *testing.T) {
	t.Parallel()
	r := serve(t, historyRights)
	ana := &recorder{agent: r.agent("ana"), label: "cab", fixes: pastFixes(1), page: 1}
	ana.live(pastFixes(2)...)
	r.agent("desk").recalls(historyOf("ana", ""), "2 1 complete", ana)
}

func TestADeviceWithoutAnInstanceMayBeAnother(t *testing.T) {
	t.Parallel()
	r := serve(t, historyRights)
	ana, desk := &recorder{agent: r.agent("ana"), fixes: pastFixes(2), page: 1}, r.agent("desk")
	ana.register()
	desk.recalls(historyOf("ana", ""), "2 complete", ana)
	ana.fixes = pastFixes(1)
	ana.register()
	desk.recalls(historyOf("ana", ""), "2 1 complete", ana)
}

func TestDevicesBehindOneContactCannotBeToldApart(t *testing.T) {
	t.Parallel()
	gateway := siptest.New(t, "tcp")
	r := serve(t, historyRights+`users: [{identity: "sip:ana@mc.example.org", contact: "`+gateway.Address()+`"}]`+"\n")
	cab := &recorder{agent: r.agentOn(gateway, "ana"), label: "cab", fixes: pastFixes(2), page: 1}
	hand := &recorder{agent: cab.agent, label: "hand", fixes: pastFixes(1, 3), page: 1}
	desk := r.agent("desk")
	cab.configured()
	cab.live(pastFixes(4)...)
	desk.recalls(historyOf("ana", ""), "4 2 complete", cab)

	hand.live(pastFixes(5)...)
	hand.send(hand.status("offer"))
	desk.send(historyOf("ana", ""))
	hand.send(hand.part(hand.takes("history-request").ID, 1, lastPart, pastFixes(3, 1)...))
	r.skip(r.server.config.RequestTimeout) // the other device stays silent
	desk.receives(1, "5 4 3 2 1 incomplete")
}
