package lms

import (
	"crypto/rand"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/sip"
)

// agent is one device of a user, or a server, behind a trusted address.
type agent struct {
	*siptest.Peer
	rig *rig
	id  string
}

// agent starts one on TCP.
func (r *rig) agent(name string) *agent { return r.agentOn(siptest.New(r.t, "tcp"), name) }

func (r *rig) agentOn(peer *siptest.Peer, name string) *agent { return &agent{peer, r, uri(name)} }

// head makes the head of a request. Each of lines replaces the usual one of its name, and a name alone removes it.
func (a *agent) head(method string, b body, lines ...string) string {
	usual := []string{
		"Via: [via]", "Max-Forwards: 70", "From: <" + a.id + ">;tag=a", "To: <sip:lms@mc.example.org>",
		"Call-ID: [unique]", "CSeq: 1 " + method, "P-Asserted-Identity: <" + a.id + ">",
	}
	if b.kind != "" {
		usual = append(usual, "Content-Type: "+b.kind)
	}
	var head []string
	for _, line := range slices.Concat(usual, lines) {
		name, _, valued := strings.Cut(line, ":")
		head = slices.DeleteFunc(head, func(old string) bool { return strings.HasPrefix(old, name+":") })
		if valued {
			head = append(head, line)
		}
	}
	return method + " sip:lms@mc.example.org SIP/2.0\n" + strings.Join(head, "\n")
}

// ask sends a request, whose answer must have the status.
func (a *agent) ask(status int, method string, b body, lines ...string) *siptest.Message {
	a.rig.t.Helper()
	return a.Ask(a.rig.addr, status, a.head(method, b, lines...), b.text)
}

// send sends a MESSAGE that must be accepted.
func (a *agent) send(b body, lines ...string) *siptest.Message {
	a.rig.t.Helper()
	return a.ask(200, "MESSAGE", b, lines...)
}

// burst sends reports with the codes from 1 to last in one write, and takes no answer.
func (a *agent) burst(last int) {
	a.rig.t.Helper()
	var text strings.Builder
	for code := 1; code <= last; code++ {
		b := report(at(code))
		text.WriteString(a.Format(a.head("MESSAGE", b), b.text))
	}
	a.Write(a.rig.addr, text.String())
}

func (a *agent) accepted(count int) {
	a.rig.t.Helper()
	for range count {
		a.Response(200)
	}
}

// askToRegister sends a REGISTER for the agent's own address.
func (a *agent) askToRegister(status int, lines ...string) *siptest.Message {
	a.rig.t.Helper()
	return a.ask(status, "REGISTER", body{}, append([]string{"To: <" + a.id + ">", "Contact: [contact]"}, lines...)...)
}

// register registers, and takes the configuration that follows.
func (a *agent) register(lines ...string) *siptest.Message {
	a.rig.t.Helper()
	a.askToRegister(200, lines...)
	return a.configured()
}

// configured accepts a configuration, and waits until the server has that on record.
func (a *agent) configured() *siptest.Message {
	a.rig.t.Helper()
	m := a.Accept("MESSAGE")
	same(a.rig.t, gist(a.rig.t, m), "configuration")
	a.rig.settled(a.id)
	return m
}

// settled waits until no configuration is on its way to a user.
func (r *rig) settled(name string) {
	r.t.Helper()
	r.until("the configuration is on record", func(s *Server) bool {
		for key := range peek(s.devconf, "pushes.byDevice").Seq() {
			if sip.Identity(peek(key, "User").String()) == s.rules.Load().Find(sip.Identity(uri(name))).ID() {
				return false
			}
		}
		return true
	})
}

var requestID = regexp.MustCompile(`<Request RequestId="([^"]+)"`)

// asked accepts a location request, and returns it with its ID.
func (a *agent) asked() (id string, m *siptest.Message) {
	a.rig.t.Helper()
	m = a.Accept("MESSAGE")
	same(a.rig.t, gist(a.rig.t, m), "request")
	return requestID.FindStringSubmatch(m.Body)[1], m
}

// answers accepts a location request, and reports in answer to it.
func (a *agent) answers(children ...string) *siptest.Message {
	a.rig.t.Helper()
	id, m := a.asked()
	a.send(answerTo(id, children...))
	return m
}

// take accepts requests until their gist has so many lines. It also returns the last request.
func (a *agent) take(count int) (lines []string, last *siptest.Message) {
	a.rig.t.Helper()
	for len(lines) < count {
		last = a.next()
		last.Reply(200)
		lines = append(lines, gist(a.rig.t, last)...)
	}
	return lines, last
}

// told demands that the gist of what comes next is exactly this, however it is split. It returns the last request.
func (a *agent) told(want ...string) *siptest.Message {
	a.rig.t.Helper()
	got, last := a.take(len(want))
	same(a.rig.t, got, want...)
	return last
}

// located demands the answers to a request in any order, and then its outcome.
func (a *agent) located(answers []string, silent ...string) {
	a.rig.t.Helper()
	got, _ := a.take(len(answers))
	same(a.rig.t, slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(answers))...)
	a.told(append([]string{"outcome"}, silent...)...)
}

// holds demands what the server has stored of a user.
func (r *rig) holds(name string, answers ...string) {
	r.t.Helper()
	desk := r.agent("desk")
	desk.send(request(name), wantOutcome)
	desk.located(answers)
}

// dialog is an agent's subscription.
type dialog struct {
	*agent
	callID string
	to     string
	cseq   int
}

func (a *agent) dialog() *dialog {
	return &dialog{agent: a, callID: rand.Text(), to: "<sip:lms@mc.example.org>"}
}

// subscribe starts a subscription. Its NOTIFYs are left to take.
func (a *agent) subscribe(b body, lines ...string) *dialog {
	a.rig.t.Helper()
	d := a.dialog()
	d.refresh(200, b, lines...)
	return d
}

// refresh sends the dialog's next SUBSCRIBE, whose answer must have the status.
func (d *dialog) refresh(status int, b body, lines ...string) *siptest.Message {
	d.rig.t.Helper()
	d.cseq++
	response := d.ask(status, "SUBSCRIBE", b, append([]string{
		"To: " + d.to, "Call-ID: " + d.callID, fmt.Sprintf("CSeq: %d SUBSCRIBE", d.cseq),
		"Contact: [contact]", "Event: mcx-location", "Expires: 600",
	}, lines...)...)
	if status == 200 {
		d.to = response.Header("To")
	}
	return response
}
