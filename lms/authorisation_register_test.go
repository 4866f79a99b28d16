package lms

import (
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testtoken"
	"github.com/mcxloc/mcxloc/sip"
)

const (
	unknownUser   = `"141 user unknown to the participating function"`
	notAuthorised = `"101 service authorisation failed"`
)

func withAndWithoutProxy(t *testing.T, test func(*testing.T, *rig, *scscf)) {
	t.Parallel()
	for name, more := range map[string]string{"proxy": "proxy: [core]\n", "no proxy": ""} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r, c := behindCore(t, "", more)
			test(t, r, c)
		})
	}
}

func TestThirdPartyRegisterBindsTheTokensID(t *testing.T) {
	withAndWithoutProxy(t, func(t *testing.T, r *rig, c *scscf) {
		radio := c.as(radioA)
		has(t, radio.ask(404, "MESSAGE", report(at(1))).Header("Warning"), unknownUser)
		token := c.tokenOf("dora")
		// The S-CSCF may send its own answer along.
		answer := body{"message/sip", "SIP/2.0 200 OK\r\nContent-Length: 0\r\n\r\n"}
		same(t, c.tells(200, radioA, 600000, multipart(innerRegister(radioA, "radio", 600000, token), answer)).Headers("Expires"), "600000")
		has(t, c.as("dora").configured().String(), "MESSAGE "+radioA+" ", "To: <"+radioA+">", "<mcpttURI>"+uri("dora")+"<")

		radio.send(report(at(2)))
		radio.ask(403, "MESSAGE", report(about("ana"), at(3)))
		desk := r.agent("desk").subscribe(subscribeTo(0, "dora"))
		desk.told("dora ok", "dora 2")
		r.agent("chief").send(freshRequest("dora"))
		has(t, radio.answers(at(4)).Start, radioA)
		desk.told("dora 4")
		same(t, r.audited("log-on"), radioA+" ["+uri("dora")+"] []")
		lacks(t, r.log.String(), "eyJ")

		c.tells(200, radioA, 0, body{})
		radio.ask(404, "MESSAGE", report(at(5)))
		same(t, r.stored(), "2", "4")
	})
}

func TestLogOnSurvivesACrash(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", "")
	c.logsOn("dora", radioA)
	r.crash(c.file)
	c.as(radioA).send(report(at(1)))
	r.restart(c.file)
	r.agent("desk").send(freshRequest("dora"))
	c.as(radioA).answers(at(2))
	r.holds("dora", "dora 2")
}

func TestBadTokenBindsNothing(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", "partners: [{domain: partner.example.net, identity: 'sip:lms@partner.example.net', address: 'tcp://127.0.0.1:1'}]")
	for name, token := range map[string]string{
		"another key":     testtoken.New(t).For(uri("dora")),
		"expired":         c.signer.Sign(-time.Minute, `"mcptt_id":"`+uri("dora")+`"`),
		"another service": c.signer.Sign(time.Hour, `"mcdata_id":"`+uri("dora")+`"`),
		"a server":        c.signer.For(uri("mcs")),
		"a partner's":     c.signer.For("sip:bo@partner.example.net"),
		"a stranger":      c.signer.For("sip:eve@other.example.net"),
		"no JWT":          "made-up-opaque-token",
	} {
		t.Log(name)
		has(t, c.tells(200, radioA, 600, innerRegister(radioA, "radio", 600, tokenInfo(token, "1"))).Header("Warning"), notAuthorised)
		has(t, c.as(radioA).publishes(403, multipart(tokenInfo(token, "1"), settings("1"))).Header("Warning"), notAuthorised)
		has(t, c.as(radioA).ask(403, "REGISTER", tokenInfo(token, "1"), "To: <"+radioA+">", "Contact: [contact]").Header("Warning"), notAuthorised)
		c.as(radioA).ask(404, "MESSAGE", report(at(1)))
		lacks(t, r.log.String(), token)
	}
	if refused := r.audited("log-on"); len(refused) != 21 {
		t.Errorf("the audit record has %q", refused)
	}
	has(t, r.log.String(), "the token expired at", "mcptt_id is missing")
}

func TestOnlyATrustedHopRegistersOthers(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", "")
	inner := innerRegister(radioA, "radio", 600, c.tokenOf("eve"))
	forger := &scscf{agent: r.untrusted(c.id)}
	has(t, forger.tells(403, radioA, 600, inner).Header("Warning"), "not a trusted hop")
	const passedOn = "Via: [via], SIP/2.0/UDP 127.0.0.9;branch=z9hG4bK2"
	c.tells(403, radioA, 600, inner, passedOn)
	c.tells(403, radioA, 600, inner, passedOn, "P-Asserted-Identity: <"+radioB+">")
	c.as(radioA).ask(404, "MESSAGE", report(at(1)))

	c.tells(200, radioA, 600, inner, passedOn, "P-Asserted-Identity: <"+c.id+">")
	c.as(radioA).send(report(at(2)))
}

func TestNextShiftTakesOverTheRadio(t *testing.T) {
	withAndWithoutProxy(t, func(t *testing.T, r *rig, c *scscf) {
		c.logsOn("desk", radioA)
		radio := c.as(radioA)
		radio.send(report(at(1)))
		watching := r.agent(radioA).subscribe(subscribeTo(0, "ana"))
		watching.told("ana ok")

		c.logsOn("ben", radioA)
		watching.told("ana refused", "terminated;reason=rejected")
		radio.send(report(at(2)))
		radio.ask(403, "MESSAGE", request("ana"))
		chief := r.agent("chief").subscribe(subscribeTo(0, "desk", "ben"))
		chief.told("desk ok", "ben ok", "desk 1", "ben 2")
		r.server.rt.Locked(func() {
			for _, to := range r.server.registry.ContactsOf(r.server.rules.Load().Find(sip.Identity(uri("desk")))) {
				if to.Identity == radioA {
					t.Error("the last shift is still reached at the radio")
				}
			}
		})
	})
}

func TestListedUserIsNotReachedAtAnIdentityThatAnotherHolds(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", `users: [{identity: "`+radioA+`", ids: ["sip:dora@mc.example.org"]}]`)
	radio := r.agent(radioA)
	radio.register()
	radio.publishes(200, multipart(c.tokenOf("ben"), settings("ben")))
	has(t, r.agentOn(radio.Peer, "ben").configured().Body, uri("ben"))
	desk := r.agent("desk")
	desk.send(freshRequest("dora"), wantOutcome)
	desk.told("outcome", "dora unreachable")
	radio.send(report(at(1)))
	r.holds("ben", "ben 1")
}

func TestUserAtTwoRadios(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", "")
	second := &scscf{r.agentOn(siptest.New(t, "tcp"), c.id), c.signer, ""}
	c.logsOn("dora", radioA)
	second.tells(200, radioB, 600, innerRegister(radioB, "other", 600, tokenInfo(c.signer.For(uri("dora")), "other")))
	c.Accept("MESSAGE") // it has another name as one of two
	second.as("dora").configured()

	desk := r.agent("desk")
	desk.send(freshRequest("dora"), wantOutcome)
	c.as(radioA).answers(at(1))
	second.as(radioB).answers(at(2))
	desk.located([]string{"dora 1", "dora 2"})
	r.holds("dora", "dora 1", "dora 2")
}

func TestOneIDForEachService(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", "")
	token := tokenInfo(c.signer.Sign(time.Hour, `"sub":"dora","mcptt_id":"`+uri("dora")+`","mcdata_id":"`+uri("dora-data")+`"`), "1")
	inner := multipart(token, token.in("mcdata"))
	c.tells(200, radioA, 600, innerRegister(radioA, "radio", 600, inner))
	both := c.Accept("MESSAGE").String() + c.Accept("MESSAGE").String()
	has(t, both, "<mcpttURI>"+uri("dora")+"<", "<mcdataURI>"+uri("dora-data")+"<")
	c.as(radioA).send(report(at(1)))
	c.as(radioA).send(report(at(2)).in("mcdata"))
	r.holds("dora", "dora 1")
	r.holds("dora-data", "dora-data 2")
}

func TestRegistrationRenewsAndEndsALogOn(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", "")
	token := c.tokenOf("dora")
	c.tells(200, radioA, 600, innerRegister(radioA, "radio", 600, token))
	c.as("dora").configured()
	lasts := func(want time.Duration) {
		t.Helper()
		r.server.rt.Locked(func() {
			if l := logonsAt(r.server, radioA).ProvenFor(0); l == nil || time.Until(l.Expires).Round(time.Hour) != want {
				t.Errorf("the log-on is %+v, want one for %s", l, want)
			}
		})
	}
	// The first token no longer verifies, as when it has expired.
	r.reload(usual + "tokens: {keys: " + testtoken.New(t).KeyFile() + "}")
	same(t, c.tells(200, radioA, 7200, innerRegister(radioA, "radio", 7200, token)).Headers("Warning"))
	lasts(2 * time.Hour)
	c.tells(200, radioA, 10800, innerRegister(radioA, "radio", 10800, body{}))
	lasts(3 * time.Hour)
	c.tells(200, radioA, 14400, innerRegister(radioA, "radio", 14400, c.tokenOf("dora")))
	c.tells(200, radioA, 14400, innerRegister(radioA, "tablet", 14400, body{}))
	c.tells(200, radioA, 0, innerRegister(radioA, "tablet", 0, body{}))
	lasts(3 * time.Hour)

	c.tells(200, radioA, 1, innerRegister(radioA, "radio", 1, body{}))
	r.skip(time.Second)
	r.until("the log-on has expired", func(s *Server) bool { return len(logonsAt(s, radioA).Live(s.rt)) == 0 })
	c.as(radioA).ask(404, "MESSAGE", report(at(1)))
	r.server.rt.Locked(r.server.sweep)
	r.until("it is forgotten", func(s *Server) bool { return s.registry.Len()+peek(s.registry, "logonsOf").Len() == 0 })
}

func TestThirdPartyRegisterWithoutAToken(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	c := &scscf{agent: r.agent("sip:scscf.ims.example.org")}
	c.tells(200, uri("ana"), 600, body{})
	has(t, c.as("ana").configured().Start, "MESSAGE "+uri("ana")+" ")
	c.tells(200, uri("ana"), 600, innerRegister(uri("ana"), "restarted", 600, tokenInfo("ignored", "1")))
	c.as("ana").configured()
	c.tells(200, radioA, 600, body{})
	c.as(radioA).ask(404, "MESSAGE", report(at(1)))
	has(t, c.tells(400, uri("ana"), 600, body{"message/sip", "not SIP"}).Header("Warning"), "not a SIP message")
}

func TestTokenInTheClientsOwnRegister(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", "")
	radio := r.agent(radioA)
	radio.ask(200, "REGISTER", c.tokenOf("dora"), "To: <"+radioA+">", "Contact: [contact]")
	has(t, r.agentOn(radio.Peer, "dora").configured().String(), "MESSAGE sip:peer@", uri("dora"))
	radio.send(report(at(1)))
	r.holds("dora", "dora 1")
	radio.askToRegister(200, "Expires: 0")
	radio.ask(404, "MESSAGE", report(at(2)))
}

func TestUnreachableIssuerIsNoRefusal(t *testing.T) {
	t.Parallel()
	gone := siptest.New(t, "tcp")
	gone.Close()
	r := serve(t, usual+"tokens: {issuer: 'http://"+gone.Addr()+"'}")
	c := &scscf{agent: r.agent("sip:scscf.ims.example.org"), signer: testtoken.New(t)}
	has(t, c.tells(503, radioA, 600, innerRegister(radioA, "radio", 600, c.tokenOf("dora"))).String(), "Retry-After", "keys cannot be fetched")
	c.as(radioA).publishes(503, multipart(c.tokenOf("dora"), settings("dora")))
}

func TestNextShiftsBadTokenLogsTheLastOff(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", "")
	c.logsOn("desk", radioA)
	expired := func(name string) body {
		token := c.signer.Sign(-time.Minute, `"sub":"`+uri(name)+`","mcptt_id":"`+uri(name)+`"`)
		return innerRegister(radioA, "radio", 600, tokenInfo(token, name))
	}
	c.tells(200, radioA, 600, expired("desk"))
	c.as(radioA).send(report(at(1)))
	has(t, c.tells(200, radioA, 600, expired("ben")).Header("Warning"), notAuthorised)
	c.as(radioA).ask(404, "MESSAGE", report(at(2)))
	same(t, r.stored(), "1")
}

func TestTriggersAndHistoryBetweenUsersKnownByToken(t *testing.T) {
	withAndWithoutProxy(t, func(t *testing.T, r *rig, c *scscf) {
		r.reload(strings.Replace(c.file, "[request, subscribe]", "[request, configure, history]", 1))
		c.logsOn("dora", radioA)
		c.logsOn("desk", radioB)
		dora, desk := c.as(radioA), c.as(radioB)
		desk.send(historyOf("dora", ""))
		asked := dora.Request("MESSAGE")
		has(t, asked.String(), "MESSAGE "+radioA+" ", "history-request", uri("dora"))
		asked.Reply(415)
		has(t, desk.Accept("MESSAGE").String(), "MESSAGE "+radioB+" ", "history-report")

		desk.send(triggerOn(every("t", 5), "dora"))
		has(t, c.Accept("MESSAGE").Start+c.Accept("MESSAGE").Start, radioA, radioB)
		dora.send(emergency(at(1)))
		has(t, desk.told("dora 1 emergency").Start, radioB)

		r.settled("dora")
		c.logsOn("ben", radioB)
		dora.send(emergency(at(2)))
		if !r.server.config.Proxy.IsZero() {
			has(t, desk.told("dora 2 emergency").Start, uri("desk"))
		}
		desk.getsNoMore(cancelOwn("dora"), "cancel-subscription-response", "dora refused")
	})
}
