package lms

import (
	"strconv"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/sip"
)

// These tests are about whose a radio's position is.

func TestAThirdPartyRegisterThatCannotBeReadLogsTheLastHolderOff(t *testing.T) {
	t.Parallel()
	enclosed := func(b body) body { return innerRegister(radioA, "radio", 600, b) }
	encrypted := info(`<mcptt-access-token type="Encrypted"><EncryptedData xmlns="http://www.w3.org/2001/04/xmlenc#"/></mcptt-access-token>`)
	for name, c := range map[string]struct {
		status int
		body   body
	}{
		"broken XML":                  {400, enclosed(body{info("").kind, "<mcpttinfo"})},
		"encrypted token":             {403, enclosed(encrypted)},
		"broken multipart":            {400, enclosed(body{"multipart/mixed;boundary=b", "nothing"})},
		"no SIP message":              {400, body{"message/sip", "nothing"}},
		"token in an unknown element": {400, enclosed(info(`<mcptt-access-token><string>a.b.c</string></mcptt-access-token>`))},
		"token that is no JWT":        {200, enclosed(tokenInfo("opaque", "ben"))},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r, core := behindCore(t, "", "")
			core.logsOn("dora", radioA)
			core.tells(c.status, radioA, 600, c.body)
			core.as(radioA).ask(404, "MESSAGE", report(at(1)))
			r.crash(core.file)
			core.as(radioA).ask(404, "MESSAGE", report(at(2)))
		})
	}
}

func TestAChangeOfHolderCountsWhileTheServerDrains(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", "")
	c.logsOn("dora", radioA)
	r.server.Drain(t.Context())
	c.tells(200, radioA, 600, innerRegister(radioA, "radio", 600, c.tokenOf("ben")))
	c.as(radioA).send(emergency(at(1)))
	r.until("the position is ben's", func(s *Server) bool { return len(s.users.Latest(sip.Identity(uri("ben")))) == 1 })
}

func TestTheTokensOfOneRadiosServicesStandTogether(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", "")
	logOn := func(service, name string) {
		token := c.signer.Sign(time.Hour, `"`+service+`_id":"`+uri(name)+`"`)
		b := tokenInfo(token, "radio")
		if service != "mcptt" {
			b = b.in(service)
		}
		c.tells(200, radioA, 600, innerRegister(radioA, service, 600, b))
	}
	logOn("mcptt", "dora")
	logOn("mcdata", "dora-data")
	radio := c.as(radioA)
	radio.send(report(at(1)))
	radio.send(report(at(2)).in("mcdata"))
	r.holds("dora", "dora 1")
	r.holds("dora-data", "dora-data 2")

	// Another user of one service shows that the radio has changed hands.
	logOn("mcptt", "ben")
	radio.send(report(at(3)).in("mcdata"))
	r.holds("dora-data", "dora-data 2")
}

func TestOnlyAnAccessTokenForThisServiceLogsOn(t *testing.T) {
	t.Parallel()
	const id = `"mcptt_id":"sip:dora@mc.example.org"`
	for i, c := range []struct {
		settings, claims, cause string
	}{
		{"", `"scope":"openid 3gpp:mc:ptt_service 3gpp:mc:ptt_key_management_service"`, ""},
		{"", `"scope":["3gpp:mc:location_management_service"]`, ""},
		{"", `"scope":"3gpp:mcptt:ptt_server"`, ""},
		{"", `"scope":"openid profile","nonce":"n"`, ""},
		{"", `"scope":"openid 3gpp:mc:ptt_key_management_service"`, "scope names only other 3GPP services"},
		{"", `"scp":"3gpp:mc:data_service"`, "scope names only other 3GPP services"},
		{"", `"nonce":"n"`, "ID token"},
		{"", `"at_hash":"h"`, "ID token"},
		{"", `"typ":"ID"`, "ID token"},
		{"", `"iss":"https://idms.test","sub":"dora","aud":"radio","iat":1`, "ID token"},
		{", audience: mcxloc", `"iss":"https://idms.test","sub":"dora","aud":"mcxloc","iat":1`, ""},
		{", scope: locate", `"scope":"locate 3gpp:mc:data_service"`, ""},
		{", scope: locate", `"scope":"3gpp:mc:ptt_service"`, "scope lacks locate"},
		{", scope: locate", `"sub":"dora"`, "scope lacks locate"},
		{", issuer: https://idms.test", `"client_id":"radio"`, ""},
		{", issuer: https://idms.test", `"iss":"https://other.test"`, "issued by"},
	} {
		t.Run(strconv.Itoa(i), func(t *testing.T) {
			t.Parallel()
			r, core := behindCore(t, c.settings, "")
			status := 200
			if c.cause != "" {
				status = 403
			}
			r.agent(radioA).publishes(status, multipart(tokenInfo(core.signer.Sign(time.Hour, id+","+c.claims), "radio"), settings("radio")))
			has(t, r.log.String(), c.cause)
		})
	}
}

func TestAThirdPartyRegisterMayPassAnotherTrustedHop(t *testing.T) {
	t.Parallel()
	r, c := behindCore(t, "", "")
	register := innerRegister(radioA, "radio", 600, c.tokenOf("dora"))
	for _, first := range []string{"127.0.0.9", "127.0.0.1;received=127.0.0.9", "127.0.0.9;received=127.0.0.1", "127.0.0.1;received=127.0.0.1;received=127.0.0.9", "scscf.test"} {
		c.tells(403, radioA, 600, register, "Via: [via], SIP/2.0/UDP "+first)
	}
	c.tells(200, radioA, 600, register, "Via: [via], SIP/2.0/UDP scscf.test;received=127.0.0.1")
	c.as(radioA).send(report(at(1)))
	r.holds("dora", "dora 1")
}

func TestAnothersTokenForAnotherServiceLogsTheLastHolderOff(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		dora, ben string
		valid     time.Duration
	}{
		"it fails":             {`"client_id":"c"`, `"client_id":"c"`, -time.Hour},
		"subjects with spaces": {`"sub":"Dora van Dyke"`, `"sub":"Ben Ng"`, time.Hour},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r, core := behindCore(t, "", "")
			dora := tokenInfo(core.signer.Sign(time.Hour, c.dora+`,"mcptt_id":"`+uri("dora")+`"`), "radio")
			ben := tokenInfo(core.signer.Sign(c.valid, c.ben+`,"mcdata_id":"`+uri("ben")+`"`), "radio").in("mcdata")
			core.tells(200, radioA, 600, innerRegister(radioA, "radio", 600, dora))
			core.tells(200, radioA, 600, innerRegister(radioA, "radio", 600, ben))
			r.until("dora is logged off", func(s *Server) bool { return !s.registry.IsLoggedOn(sip.Identity(uri("dora"))) })
		})
	}
}
