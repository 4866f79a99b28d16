package lms

import (
	"crypto/md5"
	"fmt"
	"regexp"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func (r *rig) untrusted(name string) *agent {
	return r.agentOn(siptest.NewAt(r.t, "tcp", "127.0.0.2:0"), name)
}

// authorization answers a challenge as RFC 2617 3.2.2 says.
func authorization(challenge *siptest.Message, method, password string) string {
	hash := func(text string) string { return fmt.Sprintf("%x", md5.Sum([]byte(text))) }
	nonce := regexp.MustCompile(`nonce="([^"]+)"`).FindStringSubmatch(challenge.Header("WWW-Authenticate"))[1]
	response := hash(hash("ana:mc.example.org:"+password) + ":" + nonce + ":00000001:c:auth:" + hash(method+":sip:lms@mc.example.org"))
	return `Authorization: Digest username="ana", realm="mc.example.org", nonce="` + nonce +
		`", uri="sip:lms@mc.example.org", qop=auth, nc=00000001, cnonce="c", response="` + response + `"`
}

func TestAssertedIdentityCountsOnlyFromATrustedHop(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	has(t, r.untrusted("ana").ask(403, "MESSAGE", report(at(1))).Header("Warning"), "127.0.0.2 is not a trusted hop")
	r.untrusted("mcs").ask(403, "MESSAGE", request("ana"))
	r.untrusted("desk").dialog().refresh(403, subscribeTo(0, "ana"))
	r.untrusted("ana").askToRegister(403)

	r.agent("ana").send(report(at(2)), "From: <sip:ben@mc.example.org>;tag=a")
	r.holds("ana", "ana 2")
	same(t, r.stored(), "2")
}

func TestDigest(t *testing.T) {
	t.Parallel()
	r := serve(t, usual+`users: [{identity: "sip:ana@mc.example.org", password: "correct-horse"}]`)
	ana := r.untrusted("ana")
	challenge := ana.ask(401, "MESSAGE", report(at(1)))
	ana.ask(403, "MESSAGE", report(at(2)), authorization(challenge, "MESSAGE", "wrong"))
	right := authorization(challenge, "MESSAGE", "correct-horse")
	ana.send(report(at(3)), right, "P-Asserted-Identity: <sip:ben@mc.example.org>")
	ana.ask(401, "MESSAGE", report(at(4)), right)
	r.holds("ana", "ana 3")
	same(t, r.stored(), "3")

	ana.register(authorization(ana.askToRegister(401), "REGISTER", "correct-horse"))
}

func TestMCServiceIDsThatDifferFromTheSIPIdentity(t *testing.T) {
	t.Parallel()
	r := serve(t, usual+`users:
  - {identity: "tel:+15550100", ids: ["sip:dora@mc.example.org", "sip:dora-video@mc.example.org"]}
  - {identity: "sip:console@ims.example.org", ids: ["sip:chief@mc.example.org"]}
`)
	dora, chief := r.agent("tel:+15550100"), r.agent("sip:console@ims.example.org")
	has(t, dora.register().String(), "To: <tel:+15550100>", "<mcpttURI>sip:dora@mc.example.org</mcpttURI>")
	dora.send(report("<mcptt-reporting-uri>sip:dora-video@mc.example.org</mcptt-reporting-uri>", at(1)),
		"P-Asserted-Identity: <sip:5550100@mc.example.org>, <tel:+1-555-0100>")
	for _, name := range []string{"dora", "dora-video", "tel:+15550100"} {
		r.holds(name, name+" 1")
	}
	chief.subscribe(subscribeTo(0, "dora-video"))
	has(t, chief.told("dora-video ok", "dora-video 1").Body, `subscriber="sip:chief@mc.example.org"`)
	r.agent("chief").send(cancelOwn("dora"))
	chief.told("dora-video refused", "terminated;reason=noresource")
}

func TestRequesterIsTheSender(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	const chief = `<requester xmlns="urn:x-mcxloc:1" id="sip:chief@mc.example.org"/>`
	desk := r.agent("desk")
	calling := info(`<mcptt-calling-user-id><mcpttURI>sip:chief@mc.example.org</mcpttURI></mcptt-calling-user-id>`)
	for _, refusal := range []*siptest.Message{
		desk.ask(403, "MESSAGE", locationInfo(`<Request RequestId="q1">`+chief+targets("ana")+`</Request>`)),
		desk.ask(403, "MESSAGE", multipart(calling, list("ana"), locationInfo(`<Request RequestId="q1"/>`))),
		desk.ask(403, "MESSAGE", profile("cancel-subscription", `id="c1"`, chief+targets("ana"))),
		desk.dialog().refresh(403, profile("subscription", `interval="0"`, chief+targets("ana"))),
	} {
		has(t, refusal.Header("Warning"), "the requester is not the sender")
	}
}

func TestLabBelievesFromAndPermitsEverything(t *testing.T) {
	t.Parallel()
	r := serve(t, "lab: true\n")
	r.untrusted("sip:eve@other.example.net").send(report(at(1)), "P-Asserted-Identity")
	r.holds("sip:eve@other.example.net", "sip:eve@other.example.net 1")
}
