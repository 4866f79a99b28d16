package msserver

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

const (
	forever = "Expires: 4294967295"
	ending  = "Expires: 0"
)

// party is someone behind a trusted hop.
type party struct {
	*siptest.Peer
	rig  *rig
	name string
}

func (r *rig) party(name string) *party { return &party{siptest.New(r.t, "tcp"), r, name} }

// head writes a request. A line replaces the usual one of its name, and takes it out if it has no value.
func (p *party) head(method string, b body, lines ...string) string {
	all := []string{
		"Via: [via]", "From: <" + uri(p.name) + ">;tag=[unique]", "To: <sip:mcs@mc.example.org>", "Call-ID: [unique]",
		"CSeq: 1 " + method, "Contact: [contact]", "P-Asserted-Identity: <" + uri(p.name) + ">", "Event: presence", forever,
		"Content-Type: " + b.mediaType,
	}
	for _, line := range lines {
		name, _, _ := strings.Cut(line, ":")
		all = append(slices.DeleteFunc(all, func(old string) bool { return strings.HasPrefix(old, name+":") }), line)
	}
	all = slices.DeleteFunc(all, func(line string) bool { return strings.HasSuffix(strings.TrimSpace(line), ":") })
	return method + " sip:mcs@mc.example.org SIP/2.0\n" + strings.Join(all, "\n")
}

func (p *party) ask(method string, status int, b body, lines ...string) *siptest.Message {
	p.rig.t.Helper()
	return p.Ask(p.rig.addr(), status, p.head(method, b, lines...), b.text)
}

func (p *party) publish(status int, b body, lines ...string) *siptest.Message {
	p.rig.t.Helper()
	return p.ask("PUBLISH", status, b, lines...)
}

func ifMatch(answer *siptest.Message) string { return "SIP-If-Match: " + answer.Header("SIP-ETag") }

// watch is a subscription with a peer of its own, so that all it receives is in one dialog.
type watch struct {
	*party
	made     *siptest.Message
	cseq     int
	notified int
}

func (r *rig) watch(name string, b body, lines ...string) *watch {
	r.t.Helper()
	p := r.party(name)
	return &watch{party: p, made: p.ask("SUBSCRIBE", 200, b, lines...), cseq: 1}
}

// fetch returns the gist of a document as the operator sees it.
func (r *rig) fetch(b body) string {
	r.t.Helper()
	w := r.watch("mcs", b, ending)
	defer w.Close()
	return gist(r.t, w.ended().Body)
}

func (w *watch) again(status int, b body, lines ...string) {
	w.rig.t.Helper()
	w.cseq++
	dialog := []string{fmt.Sprintf("CSeq: %d SUBSCRIBE", w.cseq)}
	for _, name := range []string{"From", "To", "Call-ID"} {
		dialog = append(dialog, name+": "+w.made.Header(name))
	}
	w.ask("SUBSCRIBE", status, b, append(dialog, lines...)...)
}

// take returns the next NOTIFY, not yet answered. It must be in the dialog, and have a higher CSeq.
func (w *watch) take() *siptest.Message {
	t := w.rig.t
	t.Helper()
	m := w.Request("NOTIFY")
	equal(t, m.Header("Call-ID")+m.Header("From")+m.Header("To"), w.made.Header("Call-ID")+w.made.Header("To")+w.made.Header("From"))
	equal(t, m.Header("Event"), "presence")
	if m.CSeq() <= w.notified {
		t.Fatalf("CSeq %d follows %d", m.CSeq(), w.notified)
	}
	w.notified = m.CSeq()
	return m
}

// sees takes the very next NOTIFY. So a NOTIFY that should not have been sent fails the following call.
func (w *watch) sees(want string) *siptest.Message {
	t := w.rig.t
	t.Helper()
	m := w.take()
	m.Reply(200)
	contains(t, m.Header("Subscription-State"), "active;expires=")
	equal(t, m.Header("Content-Type"), "application/pidf+xml")
	equal(t, gist(t, m.Body), want)
	return m
}

// ended takes the NOTIFY that follows Expires 0.
func (w *watch) ended() *siptest.Message {
	w.rig.t.Helper()
	m := w.take()
	m.Reply(200)
	equal(w.rig.t, m.Header("Subscription-State"), "terminated;reason=timeout")
	return m
}

// last returns the state that ends the subscription, and the bodies of all NOTIFYs up to it.
func (w *watch) last() (state, bodies string) {
	w.rig.t.Helper()
	for !strings.HasPrefix(state, "terminated") {
		m := w.take()
		m.Reply(200)
		state, bodies = m.Header("Subscription-State"), bodies+m.Body
	}
	return state, bodies
}
