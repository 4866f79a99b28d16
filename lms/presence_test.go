package lms

import (
	"os"
	"sync"
	"testing"

	"github.com/mcxloc/mcxloc/lms/internal/core"
)

func radioOf(name string) string {
	return `users: [{identity: "` + radioA + `", ids: ["` + uri(name) + `"]}]` + "\n"
}

// getsNoMore demands that the answer to a new request is the next thing to arrive.
func (a *agent) getsNoMore(b body, want ...string) {
	a.rig.t.Helper()
	a.rig.until("nothing is on its way", func(s *Server) bool { return !s.exchange.Busy() && !s.triggers.Busy() })
	a.send(b)
	a.told(want...)
}

func TestTokenDisplacesTheRadiosOwnUser(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", radioOf("desk"))
	watching := r.agent(radioA).subscribe(subscribeTo(0, "ana"))
	watching.told("ana ok")
	c.logsOn("ben", radioA)
	r.reports("ana")
	watching.told("ana refused", "terminated;reason=rejected")
}

func TestAnswerDoesNotReachWhoeverDisplacedTheRequester(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", radioOf("desk"))
	ana, radio := r.radio("ana"), r.agent(radioA)
	radio.send(freshRequest("ana"))
	id, _ := ana.asked()
	c.logsOn("ben", radioA)
	ana.send(answerTo(id, at(1)))
	radio.getsNoMore(cancelOwn("cleo"), "cancel-subscription-response", "cleo refused")
}

func TestSubscriptionThatCrossesALogOffIsRefused(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", "")
	c.logsOn("desk", radioA)
	r.reports("ana")
	gate, syncing := make(chan struct{}), make(chan struct{}, 1)
	open := sync.OnceFunc(func() { close(gate) })
	defer open()
	r.disk.beforeSync(func() error { core.Signal(syncing); <-gate; return nil })

	c.Send(r.addr, c.head("REGISTER", body{}, "To: <"+radioA+">", "P-Asserted-Identity", "Contact: [contact]", "Expires: 0"), "")
	<-syncing
	radio, b := r.agent(radioA), subscribeTo(0, "ana")
	radio.Send(r.addr, radio.head("SUBSCRIBE", b, "Contact: [contact]", "Event: mcx-location", "Expires: 600"), b.text)
	radio.ask(200, "OPTIONS", body{}) // so the SUBSCRIBE has been read
	open()
	c.Response(200)
	radio.Response(404)
	r.until("there is none", func(s *Server) bool { return s.subscriptions.Stats().Subscriptions == 0 })
}

func TestSubscriptionEndsWhenItsRadioIsGivenToAnother(t *testing.T) {
	t.Parallel()
	for name, change := range map[string]func(*rig, string){"reload": (*rig).reload, "restart": (*rig).restart} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := serve(t, usual+radioOf("desk"))
			r.reports("ana")
			watching := r.agent(radioA).subscribe(subscribeTo(0, "ana"))
			watching.told("ana ok", "ana 1")
			r.delivered()
			change(r, usual+radioOf("ben"))
			watching.told("ana refused", "terminated;reason=rejected")
		})
	}
}

func TestRequiringTokensEndsSubscriptionsWithoutOne(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", "")
	c.logsOn("chief", radioA)
	desk, chief, server := r.watch("desk", "ana"), r.watch(radioA, "ana"), r.watch("mcs", "ana")
	r.reload(usual + "tokens: {required: true, keys: " + c.signer.KeyFile() + "}")
	c.logsOn("ana", radioB)
	c.as(radioB).send(report(at(1)))
	desk.told("ana refused", "terminated;reason=rejected")
	chief.told("ana 1")
	server.told("ana 1")
}

func TestUserIsNotSoughtAtARadioThatWasGivenToAnother(t *testing.T) {
	t.Parallel()
	r := serve(t, usual+radioOf("dora")+"request-timeout: 1s")
	r.radio(radioA)
	r.reload(usual + radioOf("ben") + "request-timeout: 1s")
	desk := r.agent("desk")
	desk.send(freshRequest("dora"), wantOutcome)
	desk.told("outcome", "dora unreachable")
}

func TestTriggeredReportsDoNotReachWhoeverDisplacedTheOwner(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", "")
	r.reload(rights + "reporting: {}\n" + radioOf("desk") + "tokens: {keys: " + c.signer.KeyFile() + "}")
	radio := r.agent(radioA)
	radio.orders(triggerOn(every("t", 5), "ana"), "ana ok")
	c.logsOn("ben", radioA)
	r.agent("ana").send(emergency(at(1)))
	radio.getsNoMore(cancelOwn("cleo"), "cancel-subscription-response", "cleo refused")
}

func TestChangedPasswordStopsTriggeredReportsAndAnswers(t *testing.T) {
	t.Parallel()
	secret := writeFile(t, "correct-horse\n")
	file := rights + `users: [{identity: "sip:desk@mc.example.org", password-file: "` + secret + `"}]`
	r := serve(t, file)
	ben, stolen := r.radio("ben"), r.agent("desk")
	stolen.orders(triggerOn(every("t", 5), "ana"), "ana ok")
	stolen.send(freshRequest("ben"))
	id, _ := ben.asked()
	if err := os.WriteFile(secret, []byte("battery-staple\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	r.reload(file)
	r.agent("ana").send(emergency(at(1)))
	ben.send(answerTo(id, at(2)))
	stolen.getsNoMore(cancelOwn("cleo"), "cancel-subscription-response", "cleo refused")
}

func TestOwnUserIsConfiguredAgainAfterAGuest(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", radioOf("dora"))
	radio := r.radio(radioA)
	tag := radio.publishes(200, multipart(c.tokenOf("ben"), settings("ben"))).Header("SIP-ETag")
	r.agentOn(radio.Peer, "ben").configured()
	radio.publishes(200, body{}, "SIP-If-Match: "+tag, "Expires: 0")
	has(t, radio.configured().Body, uri("dora"))
}
