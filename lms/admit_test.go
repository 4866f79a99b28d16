package lms

import (
	"strings"
	"sync"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
)

// untilRefused sends a body until it gets 500, and returns how often it was accepted.
func (a *agent) untilRefused(b body) (accepted int, refusal *siptest.Message) {
	a.rig.t.Helper()
	for ; accepted < 1000; accepted++ {
		a.Send(a.rig.addr, a.head("MESSAGE", b), b.text)
		if m := <-a.Responses(); m.Status() != 200 {
			has(a.rig.t, m.String(), "SIP/2.0 500 ", "Retry-After: ")
			return accepted, m
		}
	}
	a.rig.t.Fatal("nothing was refused")
	return 0, nil
}

func TestRatePerSender(t *testing.T) {
	t.Parallel()
	r := serve(t, usual+"limits: {rate: 2, server-rate: 3}")
	ana := r.agent("ana")
	accepted, refusal := ana.untilRefused(report(at(1)))
	has(t, refusal.Header("Warning"), "above its rate limit")
	emergencies, _ := ana.untilRefused(emergency(at(2)))
	if accepted < 20 || emergencies < 20 || len(r.stored()) != accepted+emergencies {
		t.Errorf("%d reports and %d emergencies were accepted, and %d stored", accepted, emergencies, len(r.stored()))
	}
	r.agent("ben").send(report(at(3)))
	accepted, refusal = r.agent("mcs").untilRefused(cancelOwn("ana"))
	if has(t, refusal.Header("Warning"), "server-rate"); accepted < 30 {
		t.Errorf("the server got %d requests through", accepted)
	}
}

func TestEmergenciesAreShedLast(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	gate := make(chan struct{})
	open := sync.OnceFunc(func() { close(gate) })
	defer open()
	r.disk.beforeSync(func() error { <-gate; return nil })

	// A proxy brings everyone's reports on one connection.
	const flood = 1500
	proxy := r.agent("ana")
	proxy.burst(flood)
	b := emergency(at(9999))
	proxy.Send(r.addr, proxy.head("MESSAGE", b, "Call-ID: emergency"), b.text)
	proxy.Send(r.addr, proxy.head("OPTIONS", body{}), "")
	shed := 0
	for m := <-proxy.Responses(); m.Status() != 200; m = <-proxy.Responses() {
		has(t, m.String(), "SIP/2.0 503 ", "Retry-After: ")
		lacks(t, m.String(), "Call-ID: emergency")
		shed++
	}
	open()
	proxy.accepted(flood - shed + 1)
	if stored := r.stored(); shed == 0 || len(stored) != flood-shed+1 || stored[len(stored)-1] != "9999" {
		t.Errorf("%d were shed, and %d stored", shed, len(stored))
	}
}

func TestProxyRoute(t *testing.T) {
	t.Parallel()
	const route = "<sip:scscf.ims.example.org;lr;orig>"
	_, c := behindCore(t, "", "proxy: [core]\nroute: "+route+"\nadvertise: [tcp://lms.mc.example.org:5070]")
	has(t, c.logsOn("dora", radioA).String(), "Route: "+route, "Via: SIP/2.0/TCP lms.mc.example.org:5070;")
}

func TestSubscriptionsPerSender(t *testing.T) {
	t.Parallel()
	r := serve(t, usual+"limits: {subscriptions: 2}")
	desk := r.agent("desk")
	first := desk.subscribe(subscribeTo(0, "ana"))
	desk.subscribe(subscribeTo(0, "ben"))
	has(t, desk.dialog().refresh(500, subscribeTo(0, "cleo")).Header("Warning"), "as many subscriptions as its limit")
	r.agent("chief").subscribe(subscribeTo(0, "cleo"))
	first.refresh(200, body{}, "Expires: 0")
	desk.subscribe(subscribeTo(0, "cleo"))
}

func TestWrongPasswordsAreSlowed(t *testing.T) {
	t.Parallel()
	r := serve(t, usual+`users: [{identity: "sip:ana@mc.example.org", password: "correct-horse"}]`)
	guesser := r.untrusted("ana")
	challenge := guesser.ask(401, "MESSAGE", report(at(1)))
	b, last := report(at(1)), ""
	for tries := 0; !strings.Contains(last, "too many wrong passwords"); tries++ {
		guesser.Send(r.addr, guesser.head("MESSAGE", b, authorization(challenge, "MESSAGE", "wrong")), b.text)
		if last = (<-guesser.Responses()).String(); tries > 200 {
			t.Fatal("the guessing goes on")
		}
	}
	r.agentOn(siptest.NewAt(t, "tcp", "127.0.0.3:0"), "ana").send(b, authorization(challenge, "MESSAGE", "correct-horse"))
}

func TestNearlyFullDiskIsKeptForEmergencies(t *testing.T) {
	t.Parallel()
	r, ana, desk := watched(t)
	r.disk.used.Store(diskSize - inbound.DiskReserve + 1)
	r.skip(checkpointEvery)
	r.until("it is noticed", func(s *Server) bool { return s.admission.DiskLow() })
	has(t, ana.ask(503, "MESSAGE", report(at(1))).String(), "Retry-After: ", "the disk is nearly full")
	r.agent("ben").register()
	ana.send(emergency(at(2)))
	desk.told("ana 2 emergency")
	desk.refresh(200, body{})

	r.disk.used.Store(0)
	r.skip(checkpointEvery)
	r.until("the room is noticed", func(s *Server) bool { return !s.admission.DiskLow() })
	ana.send(report(at(3)))
	same(t, r.stored(), "2", "3")
}

func TestDrainFinishesWhatIsUnderWay(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	ana, desk := r.radio("ana"), r.agent("desk")
	desk.send(freshRequest("ana"), wantOutcome)
	id, _ := ana.asked()
	drained := make(chan struct{})
	go func() {
		defer close(drained)
		r.server.Drain(t.Context())
	}()
	r.until("it drains", func(s *Server) bool { return s.admission.Draining() })

	has(t, ana.ask(503, "MESSAGE", report(at(1))).String(), "Retry-After: ", "shutting down")
	ana.ask(503, "OPTIONS", body{})
	r.agent("chief").dialog().refresh(503, subscribeTo(0, "ana"))
	ana.send(emergency(at(2)))
	select {
	case <-drained:
		t.Fatal("the drain did not wait for the request")
	default:
	}
	ana.send(answerTo(id, at(3)))
	desk.located([]string{"ana 3"})
	<-drained
}
