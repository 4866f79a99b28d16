package lms

import (
	"testing"
)

// sumsUp answers a status request.
func (d *recorder) sumsUp() historyDocument {
	d.rig.t.Helper()
	request := d.takes("history-status-request")
	d.send(d.status(request.ID))
	return request
}

func TestHistoryStatus(t *testing.T) {
	t.Parallel()
	r := serve(t, historyRights)
	ana := r.recorder("cab", 1, 3, 5)
	for _, name := range []string{"desk", "mcs"} {
		asker := r.agent(name)
		asker.send(historyStatusOf("ana", "ben"))
		request := ana.sumsUp().message
		has(t, request.Body, `<targets><user id="sip:ana@mc.example.org"/></targets>`)
		lacks(t, request.Body, "requester", "sip:ben")

		status := asker.takes("history-status").message.Body
		has(t, status, `id="s1" count="3" oldest="2024-03-01T08:00:01Z" newest="2024-03-01T08:00:05Z"`,
			`<user id="sip:ana@mc.example.org"/>`, `<event id="odd"/>`)
		if name == "mcs" {
			lacks(t, status, "cab")
		} else {
			has(t, status, `label="cab"`, `<requester id="sip:desk@mc.example.org"/>`)
		}
		asker.told("outcome", "ben unreachable")
	}
}

func TestTheLastOfferStandsInForADeviceThatDoesNotAnswer(t *testing.T) {
	t.Parallel()
	r, ana, desk := recorded(t, 1, 2)
	ana.send(ana.status("offer"))
	r.crash(historyRights)
	desk.send(historyStatusOf("ana"))
	ana.Request("MESSAGE").Reply(480)
	has(t, desk.takes("history-status").message.Body, `count="2"`)
	desk.told("outcome", "ana unreachable")

	r.restart(historyRights + "request-timeout: 50ms\n")
	desk.send(historyStatusOf("ana"))
	has(t, desk.takes("history-status").message.Body, `count="2"`)
	desk.told("outcome", "ana timeout")
}

func TestHistoryStatusOfOneLabel(t *testing.T) {
	t.Parallel()
	cab, hand, desk := twoRecorders(t)
	desk.send(historyStatusOf("ana/cab"))
	hand.sumsUp()
	cab.sumsUp()
	has(t, desk.takes("history-status").message.Body, `label="cab"`)
	desk.told("outcome")

	desk.send(historyStatusOf("ana/cab"))
	hand.sumsUp()
	cab.Request("MESSAGE").Reply(480)
	desk.told("outcome", "ana unreachable")
}
