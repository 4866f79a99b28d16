package lms

import (
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

// forked is two devices of ana behind a proxy, which hides them behind one address.
type forked struct {
	proxy, desk *agent
	cab, hand   *recorder
}

func forkedDevices(t *testing.T, more string) forked {
	peer := siptest.New(t, "tcp")
	r := serve(t, `policy: [{who: ["sip:desk@*"], may: [history], targets: ["sip:*"]}]`+"\nreporting: {}\nproxy: "+peer.Address()+"\n"+more)
	f := forked{proxy: r.agentOn(peer, "ana"), desk: r.agentOn(peer, "desk")}
	f.cab, f.hand = &recorder{agent: r.agent("ana"), label: "cab"}, &recorder{agent: r.agent("ana"), label: "hand"}
	f.cab.live(pastFixes(10)...)
	f.hand.live(pastFixes(11)...)
	return f
}

func (f forked) fetch() (id string) {
	f.desk.send(historyOf("ana", ""))
	return f.proxy.takes("history-request").ID
}

func TestHistoryBehindAProxyAwaitsEveryDevice(t *testing.T) {
	t.Parallel()
	f := forkedDevices(t, "")
	id := f.fetch()
	f.cab.send(f.cab.part(id, 1, ` last="true"`, pastFixes(6, 2)...))
	f.hand.send(f.hand.part(id, 1, ` last="true"`, pastFixes(7, 5, 1)...))
	f.desk.receives(1, "11 10 7 6 5 2 1 complete")
	f.desk.recalls(historyOf("ana", ""), "11 10 7 6 5 2 1 complete")
}

func TestHistoryBehindAProxyIsIncompleteWithoutOneDevice(t *testing.T) {
	t.Parallel()
	f := forkedDevices(t, "request-timeout: 1s\n")
	f.cab.send(f.cab.part(f.fetch(), 1, ` last="true"`, pastFixes(6, 2)...))
	f.desk.receives(1, "11 10 6 2 incomplete")

	id := f.fetch()
	f.hand.send(f.hand.part(id, 1, ` last="true"`, pastFixes(5)...))
	f.cab.send(f.cab.part(id, 1, ` last="true"`, pastFixes(6, 2)...))
	f.desk.receives(1, "11 10 6 5 2 complete")
}

func TestHistoryStatusBehindAProxyComesFromEveryDevice(t *testing.T) {
	t.Parallel()
	f := forkedDevices(t, "")
	f.desk.send(historyStatusOf("ana"))
	id := f.proxy.takes("history-status-request").ID
	for _, device := range []*recorder{f.cab, f.hand} {
		device.send(device.status(id))
		has(t, f.desk.Accept("MESSAGE").Body, "<history-status", `label="`+device.label+`"`)
	}
	has(t, f.desk.Accept("MESSAGE").Body, "<outcome")
}

func TestAHistoryMessageThatIsTooLargeIsSplit(t *testing.T) {
	t.Parallel()
	_, ana, desk := recorded(t, 1, 2, 3, 4)
	desk.recalls(historyOf("ana", ""), "4 3 2 1 complete", ana)
	desk.send(historyOf("ana", ""))
	desk.next().Reply(513)
	if messages := desk.receives(1, "4 3 2 1 complete"); len(messages) != 2 {
		t.Errorf("it came in %d messages", len(messages))
	}
}
