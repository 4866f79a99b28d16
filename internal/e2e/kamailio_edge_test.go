//go:build unix

package e2e

import (
	"slices"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

// edge is Kamailio alone. Literal peers stand for the LMS and the partner's proxy, to show just what it passes on.
type edge struct {
	t            *testing.T
	proxy        proctest.Proxy
	lms, partner *siptest.Peer
	inner        string
}

func startEdge(t *testing.T) edge {
	t.Helper()
	t.Parallel()
	e := edge{t: t, proxy: newProxy(t), lms: siptest.New(t, "tcp"), partner: siptest.NewAt(t, "tcp", proctest.PartnerOuterHost+":0")}
	e.inner = e.proxy.Port.Addr()
	e.proxy.Start(t, proctest.Hop("LMS", "tcp", e.lms.Addr()), proctest.Hop("PARTNER", "tcp", e.partner.Addr()))
	return e
}

func (e edge) outer() string { return e.proxy.Outer("tcp") }

// send sends a request with the user's digest.
func (e edge) send(peer *siptest.Peer, user, head, body string) {
	e.t.Helper()
	peer.Send(e.outer(), proved(peer, e.outer(), user, head), body)
}

// checkNothingPassed wants a new request to be the next that the LMS gets.
func (e edge) checkNothingPassed() {
	e.t.Helper()
	e.send(siptest.New(e.t, "tcp"), ana, head("MESSAGE", ana, "marker", "Subject: marker"), "")
	if m := e.lms.Accept("MESSAGE"); m.Header("Call-ID") != "marker" {
		e.t.Errorf("the LMS got\n%s", m)
	}
}

// register registers a peer under a contact that, as behind NAT, leads nowhere. It returns what the LMS is told.
func (e edge) register(peer *siptest.Peer, user, parameters, lines, body string) *siptest.Message {
	e.t.Helper()
	e.send(peer, user, registerHead(user, "Contact: "+deadContact+parameters+lines), body)
	peer.Response(200)
	return e.lms.Accept("REGISTER")
}

const deadContact = "<sip:radio@127.0.0.77:9>"

func registerHead(user, lines string) string {
	_, domain := nameAndDomain(user)
	return strings.NewReplacer("REGISTER sip:lms@mc.example.org", "REGISTER sip:"+domain, "To: <sip:lms@mc.example.org", "To: <"+user).
		Replace(head("REGISTER", user, "[unique]", lines))
}

// addressed is the head of a request between any two parties.
func addressed(method, from, to, lines string) string {
	return strings.NewReplacer("sip:lms@mc.example.org", to, "[from]", from).Replace(head(method, "[from]", "[unique]", lines))
}

// inDialog turns the head of a request into that of one in a dialog, with a remote target.
func inDialog(head, target string) string {
	start := strings.Fields(head)
	return strings.Replace(strings.Replace(head, start[1], target, 1), ">\nCall-ID", ">;tag=remote\nCall-ID", 1)
}

func checkHeader(t *testing.T, m *siptest.Message, name string, want ...string) {
	t.Helper()
	if !slices.Equal(m.Headers(name), want) {
		t.Errorf("want %s %q in\n%s", name, want, m)
	}
}

func TestKamailioAssertsOnlyWhatAClientHasProved(t *testing.T) {
	e := startEdge(t)
	const service = "urn:urn-7:3gpp-service.ims.icsi.mcdata"
	radio := siptest.New(t, "udp")
	e.send(radio, ben, head("MESSAGE", ben, "[unique]", "p-asserted-identity : <"+desk+">\nP-Asserted-Identity: <tel:+15550100>\n"+
		"P-Asserted-Service: urn:other\nP-Preferred-Service: "+service), "")
	m := e.lms.Accept("MESSAGE")
	radio.Response(200)
	checkHeader(t, m, "P-Asserted-Identity", "<"+ben+">")
	checkHeader(t, m, "P-Asserted-Service", service)
	for _, gone := range []string{desk, "Digest", "P-Preferred"} {
		if strings.Contains(m.String(), gone) {
			t.Errorf("%s has passed:\n%s", gone, m)
		}
	}

	// What follows the body in a datagram must not become a request of its own on the trusted connection.
	hidden := radio.Format(head("MESSAGE", desk, "hidden", "Subject: hidden"), "")
	radio.Write(e.outer(), radio.Format(proved(radio, e.outer(), ben, head("MESSAGE", ben, "[unique]", "Subject: outer")), "")+hidden)
	checkHeader(t, e.lms.Accept("MESSAGE"), "P-Asserted-Identity", "<"+ben+">")
	e.checkNothingPassed()
}

func TestKamailioRefusesClients(t *testing.T) {
	e := startEdge(t)
	listener := siptest.New(t, "udp")
	e.register(listener, ana, "", "", "")
	peer, report := siptest.New(t, "udp"), head("MESSAGE", ben, "[unique]", locationType)
	toLMS := inDialog(addressed("SUBSCRIBE", ben, lmsID, "Route: <sip:"+e.outer()+";lr>"), "sip:lms@"+e.lms.Addr())
	_, port, _ := strings.Cut(listener.Addr(), ":")
	for _, c := range []struct {
		what   string
		status int
		head   string
	}{
		{"no password", 407, report},
		{"no password in a dialog", 407, toLMS},
		{"a server's identity", 407, head("MESSAGE", mcsID, "[unique]", locationType)},
		{"the partner's identity", 407, head("MESSAGE", partnerID, "[unique]", locationType)},
		{"a wrong password", 407, provedBy(peer, e.outer(), ben, "guess", report)},
		{"another's From", 403, proved(peer, e.outer(), ben, head("MESSAGE", desk, "[unique]", locationType))},
		{"a user of the partner", 403, proved(peer, e.outer(), pia, head("MESSAGE", pia, "[unique]", locationType))},
		{"another's registration", 403, proved(peer, e.outer(), ben,
			strings.Replace(registerHead(ben, "Contact: [contact]"), "To: <"+ben, "To: <"+desk, 1))},
		{"another client", 404, proved(peer, e.outer(), ben, addressed("MESSAGE", ben, ana, locationType))},
		{"another client in a dialog", 404, proved(peer, e.outer(), ben,
			inDialog(addressed("NOTIFY", ben, ana, "Route: <sip:"+e.outer()+";lr>"), "sip:radio@"+listener.Addr()))},
		{"the partner", 404, proved(peer, e.outer(), ben, addressed("MESSAGE", ben, partnerID, locationType))},
		{"a way back of its own choice", 403, proved(peer, e.outer(), ben,
			head("SUBSCRIBE", ben, "[unique]", "Contact: <sip:x@127.0.0.1;alias=127.0.0.1~"+port+"~1>"))},
	} {
		t.Log(c.what)
		peer.Ask(e.outer(), c.status, c.head, "")
	}
	e.checkNothingPassed()
	e.lms.Send(e.inner, addressed("MESSAGE", lmsID, ana, "Subject: marker"), "")
	checkHeader(t, listener.Accept("MESSAGE"), "Subject", "marker")
}

func TestKamailioRefusesAReplayAndAbsorbsARetransmission(t *testing.T) {
	e := startEdge(t)
	radio := siptest.New(t, "udp")
	request := proved(radio, e.outer(), ben, head("MESSAGE", ben, "[unique]", locationType))
	datagram := radio.Format(request, numberedReport(1, ""))
	radio.Write(e.outer(), datagram)
	e.lms.Accept("MESSAGE")
	radio.Response(200)
	radio.Write(e.outer(), datagram)
	radio.Response(200)

	siptest.New(t, "udp").Ask(e.outer(), 407, request, numberedReport(2, ""))
	e.checkNothingPassed()
}

func TestKamailioTakesNoStrangerForAServer(t *testing.T) {
	e := startEdge(t)
	siptest.NewAt(t, "tcp", "127.0.0.5:0").Ask(e.inner, 403, head("MESSAGE", mcsID, "[unique]", locationType), "")
	e.checkNothingPassed()
}

func TestKamailioBelievesThePartnerOnlyOfItsDomain(t *testing.T) {
	e := startEdge(t)
	partner, proper := e.partner, head("MESSAGE", partnerID, "[unique]", locationType)
	partner.Ask(e.outer(), 403, head("MESSAGE", desk, "[unique]", locationType), "")
	partner.Ask(e.outer(), 403, strings.Replace(proper, "Identity: <"+partnerID, "Identity: <"+desk, 1), "")
	partner.Ask(e.outer(), 403, strings.Replace(proper, "P-Asserted-Identity", "Subject", 1), "")
	partner.Ask(e.outer(), 403, addressed("MESSAGE", partnerID, ana, locationType), "")
	partner.Ask(e.outer(), 403, registerHead(pia, "Contact: [contact]"), "")
	siptest.NewAt(t, "udp", proctest.PartnerOuterHost+":0").Ask(e.outer(), 403, proper, "")
	e.checkNothingPassed()

	partner.Send(e.outer(), proper+"\nP-Asserted-Identity: <"+desk+">", "")
	checkHeader(t, e.lms.Accept("MESSAGE"), "P-Asserted-Identity", "<"+partnerID+">")
}

func TestKamailioTellsTheLMSOfRegistrations(t *testing.T) {
	e := startEdge(t)
	const instance = `;+sip.instance="<urn:uuid:00000000-0000-4000-8000-000000000001>"`
	radio := siptest.New(t, "udp")
	check := func(m *siptest.Message, expires string, inBody ...string) {
		t.Helper()
		checkHeader(t, m, "To", "<"+ana+">")
		checkHeader(t, m, "Expires", expires)
		checkHeader(t, m, "Content-Type", "message/sip")
		checkHeader(t, m, "P-Asserted-Identity")
		if len(m.Headers("Via")) != 1 || strings.Contains(m.Header("From"), "@") || strings.Contains(m.Body, "Digest") {
			t.Errorf("want a REGISTER of the registrar's own, without the digest; got\n%s", m)
		}
		for _, text := range append(inBody, "REGISTER sip:mc.example.org SIP/2.0\r\n") {
			if !strings.Contains(m.Body, text) {
				t.Errorf("want %q in the body of\n%s", text, m)
			}
		}
	}
	check(e.register(radio, ana, instance, "\nExpires: 600\nContent-Type: text/plain", "a token"), "600", instance, "\r\n\r\na token")
	check(e.register(radio, ana, instance+";expires=90", "\nExpires: 600", ""), "90")
	check(e.register(radio, ana, instance, "\nExpires: 4294967295", ""), "3600")
	check(e.register(radio, ana, instance, "", ""), "3600")
	check(e.register(radio, ana, instance+";expires=0", "", ""), "0", instance)
	e.lms.Ask(e.inner, 480, addressed("MESSAGE", lmsID, ana, locationType), "")

	check(e.register(radio, ana, instance, "\nExpires: 1", ""), "1")
	check(e.lms.Accept("REGISTER"), "0", deadContact+instance)

	e.register(radio, ana, "", "", "")
	e.send(radio, ana, registerHead(ana, "Contact: *\nExpires: 0"), "")
	radio.Response(200)
	check(e.lms.Accept("REGISTER"), "0", "Contact: *")
}

func TestKamailioReachesAClientTheWayItCame(t *testing.T) {
	e := startEdge(t)
	for transport, user := range map[string]string{"udp": ana, "tcp": ben} {
		radio := siptest.New(t, transport)
		e.register(radio, user, "", "", "")
		e.lms.Send(e.inner, addressed("MESSAGE", lmsID, user, locationType), "")
		radio.Accept("MESSAGE")
		e.lms.Response(200)

		subscribe := head("SUBSCRIBE", user, "[unique]", "Contact: "+deadContact+"\nRecord-Route: <sip:127.0.0.77:9;lr>")
		e.send(radio, user, strings.Replace(subscribe, "[via];rport", "SIP/2.0/"+strings.ToUpper(transport)+" 127.0.0.77:9;branch=z9hG4bK[unique]", 1), "")
		m := e.lms.Accept("SUBSCRIBE")
		radio.Response(200)
		routes := m.Headers("Record-Route")
		if len(routes) != 2 || !strings.Contains(routes[0], e.inner+";transport=tcp") || !strings.Contains(routes[1], e.outer()) {
			t.Fatalf("want the inner and the outer side recorded, and no more; got\n%s", m)
		}

		// It is the largest that the LMS sends.
		body := strings.Repeat("x", 48<<10)
		notify := addressed("NOTIFY", lmsID, user, "Route: "+strings.Join(routes, ","))
		e.lms.Send(e.inner, inDialog(notify, strings.Trim(m.Header("Contact"), "<>")), body)
		if m = radio.Accept("NOTIFY"); m.Body != body || len(m.Headers("Record-Route")) != 2 {
			t.Errorf("over %s got %d bytes with %q", transport, len(m.Body), m.Lines)
		}
		e.lms.Response(200)
	}
}

func TestKamailioKeepsOrder(t *testing.T) {
	e := startEdge(t)
	const count = 500
	radio := siptest.New(t, "tcp")
	e.register(radio, ana, "", "", "")
	for number := range count {
		e.lms.Send(e.inner, addressed("MESSAGE", lmsID, ana, locationType), numberedReport(number, ""))
	}
	for number := range count {
		if got := numbersIn(radio.Accept("MESSAGE")); !slices.Equal(got, []int{number}) {
			t.Fatalf("got %v, want %d", got, number)
		}
	}
}

// A client keeps a report that gets a 503, and sends it again.
func TestKamailioSaysToRetryWhileTheLMSCannotServe(t *testing.T) {
	e := startEdge(t)
	radio, report := siptest.New(t, "udp"), head("MESSAGE", ben, "[unique]", locationType)
	e.send(radio, ben, report, "")
	e.lms.Request("MESSAGE").Reply(503, "Retry-After: 7")
	checkHeader(t, radio.Response(503), "Retry-After", "7")

	// Nothing listens for the MC service server.
	e.send(radio, ben, addressed("PUBLISH", ben, mcsID, "Event: presence"), "")
	checkHeader(t, radio.Response(503), "Retry-After", "1")
}
