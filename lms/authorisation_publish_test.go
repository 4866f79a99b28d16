package lms

import (
	"fmt"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/testtoken"
	"github.com/mcxloc/mcxloc/lms/internal/core"
)

func TestPublishLogsOnAndOff(t *testing.T) {
	withAndWithoutProxy(t, func(t *testing.T, r *rig, c *scscf) {
		radio := c.as(radioA)
		first := radio.publishes(200, multipart(c.tokenOf("dora"), settings("dora")))
		same(t, first.Headers("Expires"), "4294967295")
		has(t, c.as("dora").configured().String(), "To: <"+radioA+">", uri("dora"))
		radio.send(report(at(1)))

		renewed := radio.publishes(200, body{}, "SIP-If-Match: "+first.Header("SIP-ETag"))
		radio.publishes(412, body{}, "SIP-If-Match: "+first.Header("SIP-ETag"), "Expires: 0")
		c.as(radioB).publishes(412, body{}, "SIP-If-Match: "+renewed.Header("SIP-ETag"), "Expires: 0")
		radio.send(report(at(2)))
		radio.publishes(200, body{}, "SIP-If-Match: "+renewed.Header("SIP-ETag"), "Expires: 0")
		radio.ask(404, "MESSAGE", report(at(3)))
		r.agent("desk").subscribe(subscribeTo(0, "dora")).told("dora ok", "dora 2")
	})
}

func TestPublishOfSettingsAlone(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", "")
	settingsOf := func(name string) body {
		return multipart(info(`<mcptt-request-uri type="Normal"><mcpttURI>`+uri(name)+`</mcpttURI></mcptt-request-uri>`), settings("dora"))
	}
	radio := c.as(radioA)
	has(t, radio.publishes(404, settingsOf("dora")).Header("Warning"), unknownUser)
	c.logsOn("dora", radioA)
	has(t, radio.publishes(403, settingsOf("chief")).Header("Warning"), notAuthorised)
	tag := radio.publishes(200, settingsOf("dora")).Header("SIP-ETag")
	radio.publishes(200, body{}, "SIP-If-Match: "+tag, "Expires: 0")
	radio.ask(404, "MESSAGE", report(at(1)))

	ana := r.agent("ana")
	ana.publishes(200, settingsOf("ana"))
	ana.configured()
	has(t, ana.publishes(489, settingsOf("ana"), "Event: presence").Header("Allow-Events"), "poc-settings")
	ana.publishes(400, body{})
	r.agent("mcs").publishes(403, settingsOf("ana"))
}

func TestRequiredTokens(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, ", required: true", "")
	ana := r.agent("ana")
	ana.askToRegister(200)
	has(t, ana.ask(404, "MESSAGE", report(at(1))).Header("Warning"), unknownUser)
	r.agent("desk").ask(404, "MESSAGE", request("ana"))
	server := r.agent("mcs")
	server.send(freshRequest("ana"), wantOutcome)
	server.told("outcome", "ana unreachable")

	ana.publishes(200, multipart(c.tokenOf("ana"), settings("ana")))
	ana.configured()
	ana.send(report(at(2)))
	same(t, r.stored(), "2")
}

func TestLimitOnLogOns(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", "")
	radio := func(n int) *agent { return r.agent(fmt.Sprintf("sip:+155502%02d@ims.example.org", n)) }
	token := multipart(c.tokenOf("dora"), settings("dora"))
	for n := range core.MaxDevices + 1 {
		radio(n).publishes(200, token)
	}
	radio(0).ask(404, "MESSAGE", report(at(1)))
	radio(1).send(report(at(2)))

	r.reload(c.file + "limits: {logons: 16}")
	has(t, radio(0).publishes(486, token).Header("Warning"), `"164 maximum number of service authorizations reached"`)
	radio(1).publishes(200, token)
}

func TestLabBelievesAnyToken(t *testing.T) {
	t.Parallel()
	r := serve(t, "lab: true\n")
	radio := r.agent(radioA)
	radio.publishes(200, multipart(tokenInfo(testtoken.New(t).For(uri("dora")), "1"), settings("1")))
	radio.send(report(at(1)))
	r.holds("dora", "dora 1")

	ana := r.agent("ana")
	ana.publishes(200, multipart(tokenInfo("HEADER.CLAIMS.SIGNATURE", "1"), settings("1")))
	ana.configured()
}

func TestParticipatingFunctionsIdentity(t *testing.T) {
	t.Parallel()
	const function = "sip:mcptt-pf@mc.example.org"
	r := serve(t, usual+`participating-function: {mcptt: "`+function+`"}`)
	ana, desk, server := r.agent("ana"), r.agent("desk"), r.agent("mcs")
	has(t, ana.register().String(), "P-Asserted-Identity: <"+function+">", "From: <"+function+">;tag=")
	ana.send(report(at(1)), "To: <"+function+">")
	desk.send(request("ana"))
	same(t, desk.told("ana 1").Headers("P-Asserted-Identity"), "<"+function+">")
	desk.send(request("ana").in("mcdata"))
	same(t, desk.told("ana 1").Headers("P-Asserted-Identity"), "<sip:lms@mc.example.org>")
	server.send(request("ana"))
	same(t, server.told("ana 1").Headers("P-Asserted-Identity"), "<sip:lms@mc.example.org>")
	named := info(`<mcptt-request-uri type="Normal"><mcpttURI>` + function + `</mcpttURI></mcptt-request-uri>`)
	has(t, desk.ask(403, "MESSAGE", multipart(named, locationInfo(`<Request RequestId="q1"/>`))).Header("Warning"), `"192 `)
}

func TestLapsedRegistrationEndsAPublishedLogOn(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", "")
	c.tells(200, radioA, 1, innerRegister(radioA, "radio", 1, body{}))
	c.as(radioA).publishes(200, multipart(c.tokenOf("dora"), settings("dora")))
	r.skip(time.Second)
	r.until("the registration has lapsed", func(s *Server) bool { return len(logonsAt(s, radioA).Live(s.rt)) < 2 })
	c.tells(200, radioA, 600, innerRegister(radioA, "radio", 600, body{}))
	c.as(radioA).ask(404, "MESSAGE", report(at(1)))
}
