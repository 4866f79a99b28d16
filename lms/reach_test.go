package lms

import (
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func contactOf(name string, peer *siptest.Peer) string {
	return "users: [{identity: \"" + uri(name) + "\", contact: \"" + peer.Address() + "\"}]\n"
}

func TestProxyComesFirst(t *testing.T) {
	t.Parallel()
	hop := siptest.New(t, "tcp")
	r := serve(t, usual+"proxy: "+hop.Address()+"\n"+contactOf("ana", siptest.New(t, "tcp")))
	proxy, ana := r.agentOn(hop, "ana"), r.agent("ana")
	proxy.configured()
	ana.askToRegister(200)
	proxy.configured()

	r.agent("desk").send(freshRequest("ana"), wantOutcome)
	has(t, proxy.answers(at(1)).Start, "MESSAGE sip:ana@mc.example.org ")
	has(t, proxy.told("ana 1").Start, "MESSAGE sip:desk@mc.example.org ")
	proxy.told("outcome")
}

func TestRegistrationThenFixedContactComeBeforeTheLastReport(t *testing.T) {
	t.Parallel()
	peer := siptest.New(t, "udp")
	r := serve(t, usual+contactOf("ana", peer))
	fixed, registered, desk := r.agentOn(peer, "ana"), r.agent("ana"), r.agent("desk")
	fixed.configured()
	registered.register()
	r.agent("ana").send(report(at(1), label("other")))

	desk.send(freshRequest("ana"), wantOutcome)
	registered.answers(at(2), label("other"))
	desk.located([]string{"ana/other 2"})

	registered.askToRegister(200, "Expires: 0")
	fixed.configured()
	r.agent("ana").send(report(at(3), label("other")))
	desk.send(freshRequest("ana"), wantOutcome)
	fixed.answers(at(4))
	desk.located([]string{"ana 4"})
}

func TestClientIsReachedWhereItLastReportedFrom(t *testing.T) {
	t.Parallel()
	for _, transport := range []string{"udp", "tcp"} {
		t.Run(transport, func(t *testing.T) {
			t.Parallel()
			r := serve(t, usual)
			ana, desk := r.agentOn(siptest.New(t, transport), "ana"), r.agent("desk")
			r.agent("ana").send(report(at(1)))
			ana.send(report(at(2)))
			// A sender who is not authenticated changes nothing.
			r.agentOn(siptest.NewAt(t, transport, "127.0.0.2:0"), "ana").ask(403, "MESSAGE", report(at(3)))
			desk.send(freshRequest("ana"))
			ana.told("configuration")
			ana.answers(at(4))
			desk.told("ana 4")
		})
	}
}

func TestClosedConnectionIsUnreachable(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	ana := r.agent("ana")
	ana.send(report(at(1)))
	ana.Disconnect()
	r.cannotReach("ana")
}

func TestAnswerGoesToTheDeviceThatAsked(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	r.agent("ana").send(report(at(1)))
	asking, other := r.agent("desk"), r.agent("desk")
	asking.register()
	other.register()
	asking.send(request("ana"))
	asking.told("ana 1")
}

func TestAnswerGoesToTheServersAddressAndThenBack(t *testing.T) {
	t.Parallel()
	peer := siptest.New(t, "tcp")
	r := serve(t, `servers: [{identity: "sip:mcs@mc.example.org", address: "`+peer.Address()+`"}]`)
	r.agent("ana").send(report(at(1)))
	mcs := r.agent("mcs")
	mcs.send(request("ana"))
	r.agentOn(peer, "mcs").told("ana 1")

	mcs.send(request("ana"))
	peer.Request("MESSAGE").Reply(503)
	mcs.told("ana 1")
}
