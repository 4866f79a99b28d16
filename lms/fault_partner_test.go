package lms

import (
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/lms/internal/core"
)

func joined(user, target string) string {
	return `<joined user="` + user + `" target="` + target + `"/>`
}

func TestSubscriptionThatHomeNarrowsDoesNotSilenceATrigger(t *testing.T) {
	t.Parallel()
	const nurse = `  - {who: ["sip:nurse@*"], may: [request, configure], targets: ["sip:*"]}
  - {who: ["sip:nurse@*"], may: [subscribe], targets: ["` + crew + `", "` + cy + `"]}
`
	home, abroad := twoSystems(t, everything, "")
	home.stop()
	home.startFile(strings.Replace(home.file, "policy:\n", "policy:\n"+nurse, 1))
	watcher, requester := home.agent("nurse").subscribe(subscribeTo(0, crew)), home.agent("nurse")
	watcher.hears(crew+" ok", cy+" joined "+crew)
	requester.orders(triggerOn(every("t", 5), crew), crew+" ok")
	abroad.agent(cy).send(fired("t", 1))
	abroad.agent(bo).send(fired("t", 2))
	watcher.hears(cy + " 1")
	requester.told(bo + " 2")
}

func TestSubscriberGetsAForeignTriggeredReportOnce(t *testing.T) {
	t.Parallel()
	for subscribed, known := range map[string]string{bo: bo + " ok", crew: bo + " joined " + crew, "grp-joint": bo + " 1"} {
		t.Run(subscribed, func(t *testing.T) {
			t.Parallel()
			home, abroad := twoSystems(t, everything, "")
			radio, desk := abroad.agent(bo), home.agent("desk")
			radio.send(report(at(1)))
			watcher := home.agent("desk").subscribe(subscribeTo(0, subscribed))
			watcher.hears(subscribed+" ok", known)
			desk.orders(triggerOn(every("t", 5), bo), bo+" ok")
			radio.send(fired("t", 2))
			watcher.hears(bo + " 2")
			abroad.carriedAll()
			watcher.refresh(200, body{}, "Expires: 0")
			radio.send(fired("t", 3))
			desk.told(bo + " 3")
		})
	}
}

func TestSubscriptionInDoubtDoesNotSilenceATrigger(t *testing.T) {
	t.Parallel()
	home, partner, _ := withLiteralPartners(t, "")
	dispatch := home.agent("dispatch")
	dispatch.send(triggerOn(every("t", 5), bo))
	id, _ := partner.takesOn()
	partner.send(outcomeOf(id, statusLine(bo, "ok")))
	dispatch.concluded(bo + " ok")
	home.agent("dispatch").subscribe(subscribeTo(0, bo)).told(bo + " pending")
	partner.send(report(about(bo), at(1)))
	dispatch.told(bo + " 1")
}

func TestQueuedReportsOfThoseWhomANewDialogDoesNotList(t *testing.T) {
	t.Parallel()
	ofCrew := func(user string, code int) string { return report(about(user), inGroup(user, crew), at(code)).text }
	for name, c := range map[string]struct {
		padding int
		want    []string
	}{
		"are dropped":                       {0, []string{cy + " 2"}},
		"are kept if the list may be split": {core.MaxNotifyBody, []string{bo + " 1", cy + " 2"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			home, partner, _ := withLiteralPartners(t, "")
			desk := home.agent("desk").subscribe(subscribeTo(0, crew))
			held := desk.Request("NOTIFY")
			dialog := partner.subscribed()
			dialog.notify(200, statusLine(crew, "ok"), joined(bo, crew), joined(cy, crew), ofCrew(bo, 1), ofCrew(cy, 2))
			partner.Disconnect()
			partner.Request("SUBSCRIBE").Reply(481)
			dialog = partner.subscribed()
			dialog.notify(200, statusLine(crew, "ok"), joined(cy, crew), strings.Repeat(" ", c.padding))
			held.Reply(200)
			var reports []string
			for _, line := range desk.upTo(bo + " left " + crew) {
				if strings.HasSuffix(line, " 1") || strings.HasSuffix(line, " 2") {
					reports = append(reports, line)
				}
			}
			same(t, reports, c.want...)
		})
	}
}

func TestHistoryStatusOfALabelAndOfItsUsersGroup(t *testing.T) {
	t.Parallel()
	for _, named := range []string{crew, pilot} {
		t.Run(named, func(t *testing.T) {
			t.Parallel()
			home, abroad := twoSystems(t, everything, "")
			radio, desk := abroad.radio(cy), home.agent("desk")
			desk.send(historyStatusOf(cy+"/cab", named))
			radio.send(profile("history-status", `count="0" id="`+idIn(t, radio.Accept("MESSAGE"))+`"`,
				`<reporter label="hand"><user id="`+cy+`"/></reporter>`))
			has(t, desk.takes("history-status").message.Body, `label="hand"`)
		})
	}
}

func TestAuditNamesTheMembersOfAPartnersGroup(t *testing.T) {
	t.Parallel()
	for _, expires := range []string{"Expires: 600", "Expires: 0"} {
		home, abroad := twoSystems(t, everything, "")
		abroad.reports(bo, cy)
		home.agent("medic").subscribe(subscribeTo(0, crew), expires).hears(bo + " 1")
		home.until("the members are on record", func(*Server) bool {
			return strings.Contains(home.log.String(),
				`"requester":"`+uri("medic")+`","action":"subscribe","via":"`+crew+`","allowed":["`+bo+`"],"refused":["`+cy+`"]`)
		})
	}
}
