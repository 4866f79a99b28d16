package lmc_test

import (
	"errors"
	"testing"

	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// authorisedRadio stands at place 0, and has published its first token.
func authorisedRadio(t *testing.T) *radio {
	t.Helper()
	r := startRadio(newVendor(t, lmc.Config{Token: numberedTokens()}), lmc.ReportOptions{})
	r.register()
	r.authorise(1)
	r.configure("Full", everyKilometre)
	r.play(place(0))
	return r
}

func TestLogOnAndOffByPublish(t *testing.T) {
	t.Parallel()
	logOn := &xmlschema.Configuration{Triggers: []xmlschema.Trigger{{ID: "on", Kind: xmlschema.TriggerLogOn}}}
	r := startRadio(newVendor(t, lmc.Config{Token: numberedTokens()}), lmc.ReportOptions{Initial: logOn})
	registration := r.register()
	equal(t, registration.Body, "")
	client := r.find(`instance="<(.+?)>"`, registration.Header("Contact"))

	m := r.authorise(1)
	equal(t, m.Start, "PUBLISH "+functionPSI+" SIP/2.0")
	equal(t, m.Header("Event"), "poc-settings")
	equal(t, m.Header("Expires"), "4294967295")
	equal(t, m.Header("SIP-If-Match"), "")
	equal(t, m.Header("P-Asserted-Identity"), "<"+imsUser+">")
	equal(t, m.Header("P-Preferred-Service"), "urn:urn-7:3gpp-service.ims.icsi.mcptt")
	contains(t, m.Body, "application/poc-settings+xml", `<entity id="`+client+`">`, "<mcpttString>"+client+"</mcpttString>")
	r.play(place(0))
	r.expect(0, "<mcptt-reporting-uri>"+ana+"<")
	r.finish()

	r.calls.Go(r.client.Close)
	off := r.Accept("PUBLISH")
	equal(t, off.Header("SIP-If-Match")+" "+off.Header("Expires")+" "+off.Body, "tag1 0 ")
	equal(t, r.Accept("REGISTER").Header("Expires"), "0")
}

func TestPublishFollowsMinExpiresAndOutlastsAnOutage(t *testing.T) {
	t.Parallel()
	r := startRadio(newVendor(t, lmc.Config{Token: numberedTokens()}), lmc.ReportOptions{})
	r.register()
	r.Request("PUBLISH").Reply(423, "Min-Expires: 3600")
	r.Request("PUBLISH").Reply(503)
	m := r.Request("PUBLISH")
	equal(t, m.Header("Expires"), "3600")
	m.Reply(200, "SIP-ETag: short", "Expires: 1")
	equal(t, r.authorise(3).Header("SIP-If-Match"), "short")
}

func TestRefusedTokenEndsTheRun(t *testing.T) {
	t.Parallel()
	r := startRadio(newVendor(t, lmc.Config{Token: numberedTokens()}), lmc.ReportOptions{})
	r.register()
	r.Request("PUBLISH").Reply(403, `Warning: 399 pf "101 service authorisation failed for `+nthToken(1)+`"`)
	err := next(t, r.ended)
	refusedWith(t, err, sip.StatusForbidden)
	failsWith(t, err, "service authorisation: the server refuses the access token")
	lacks(t, err.Error(), nthToken(1))
}

func TestForgottenUserLosesNoReport(t *testing.T) {
	t.Parallel()
	r := authorisedRadio(t)
	r.play(place(1))
	r.Request("MESSAGE").Reply(404, unknownUser)
	stale := r.Request("PUBLISH")
	equal(t, stale.Header("SIP-If-Match"), "tag1")
	r.play(place(2))
	stale.Reply(412)
	equal(t, r.authorise(2).Header("SIP-If-Match"), "")
	r.expect(1)
	r.expect(2)
	r.finish()
}

func TestServerThatNeverKnowsTheUserEndsTheRun(t *testing.T) {
	t.Parallel()
	r := authorisedRadio(t)
	r.play(place(1))
	for n := range 3 {
		r.Request("MESSAGE").Reply(404, unknownUser)
		r.authorise(2 + n)
	}
	r.Request("MESSAGE").Reply(404, unknownUser)
	failsWith(t, next(t, r.ended), "the server has not taken the access token", "141")
}

func TestNewRegistrationIsAuthorisedAgain(t *testing.T) {
	t.Parallel()
	r := authorisedRadio(t)
	r.Disconnect()
	r.register()
	r.Request("PUBLISH").Reply(412)
	r.Request("PUBLISH").Reply(403, badToken)
	failsWith(t, next(t, r.ended), "refuses the access token")
}

func TestRefusedRenewalLeavesTheAuthorisationInForce(t *testing.T) {
	t.Parallel()
	r := authorisedRadio(t)
	r.play(place(1))
	r.expect(1)
	r.Disconnect()
	r.register()
	r.Request("PUBLISH").Reply(403, badToken)
	r.Disconnect()
	r.register()
	equal(t, r.authorise(3).Header("SIP-If-Match"), "tag1")
	r.play(place(2))
	r.expect(2)
	r.finish()
}

func TestWatchIsAuthorisedAgain(t *testing.T) {
	t.Parallel()
	s := newServer(t, "tcp", lmc.Config{Token: numberedTokens(), NoRegister: true})
	ended := s.call(func() error { return s.client.Watch(t.Context(), lmc.Watch{Targets: users(ben)}) })
	s.authorise(1)
	s.Request("SUBSCRIBE").Reply(404, unknownUser)
	s.authorise(2)
	s.Request("SUBSCRIBE").Reply(403)
	refusedWith(t, next(t, ended), sip.StatusForbidden)
}

func TestTokenNamesTheUser(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		config      lmc.Config
		token, want string
	}{
		{lmc.Config{Service: xmlschema.MCData}, jwt(`{"mcptt_id":"` + ana + `","mcdata_id":"` + ben + `"}`), ben},
		{lmc.Config{IDs: []sip.Identity{cleo}}, nthToken(0), cleo},
		{lmc.Config{}, "opaque", imsUser},
		{lmc.Config{}, jwt(`{"mcptt_id":7}`), imsUser},
	} {
		c.config.Token, c.config.NoRegister = func() (string, error) { return c.token, nil }, true
		s := newVendor(t, c.config)
		s.call(func() error {
			_, err := s.client.Affiliate(t.Context())
			return err
		})
		s.Accept("PUBLISH")
		m := s.Request("SUBSCRIBE")
		equal(t, m.Start, "SUBSCRIBE "+functionPSI+" SIP/2.0")
		contains(t, m.Body, "URI>"+c.want+"<")
	}
}

func TestUnreadableTokenIsAnErrorAtOnce(t *testing.T) {
	t.Parallel()
	config := lmc.Config{User: ana, Server: sip.Address{Transport: sip.TCP, Host: "127.0.0.1", Port: 1}}
	config.Token = func() (string, error) { return "", errors.New("no such file") }
	_, err := lmc.New(t.Context(), config)
	failsWith(t, err, "the access token: no such file")
}

func TestTokenInRegister(t *testing.T) {
	t.Parallel()
	r := startRadio(newVendor(t, lmc.Config{Token: numberedTokens(), TokenInRegister: true}), lmc.ReportOptions{})
	m := r.register()
	equal(t, m.Header("Content-Type"), "application/vnd.3gpp.mcptt-info+xml")
	contains(t, m.Body, nthToken(2), "<mcptt-client-id")
	r.configure("Full", everyKilometre)
	r.play(place(0), place(1))
	r.Request("MESSAGE").Reply(404, unknownUser)
	off := r.register()
	equal(t, off.Header("Expires")+off.Body, "0")
	contains(t, r.register().Body, nthToken(3))
	r.expect(1)

	r.Disconnect()
	r.Request("REGISTER").Reply(403, badToken)
	failsWith(t, next(t, r.ended), "refuses the access token")
}

func TestAnotherUsersTokenGetsNothingOfTheFirstUsers(t *testing.T) {
	t.Parallel()
	tokens := make(chan string, 3)
	tokens <- nthToken(0)
	tokens <- jwt(`{"mcptt_id":"` + ben + `"}`)
	tokens <- nthToken(1)
	config := lmc.Config{Data: t.TempDir(), Token: func() (string, error) { return <-tokens, nil }}
	r := startRadio(newVendor(t, config), lmc.ReportOptions{})
	r.register()
	r.authorise(1)
	r.configure("Full", everyKilometre)
	r.finish()
	r.dismiss()

	config.User, config.Server = imsUser, sip.Address{Transport: sip.TCP, Host: "127.0.0.1", Port: portOf(r.Peer)}
	config.Token = func() (string, error) { return jwt(`{"mcptt_id":"` + ben + `"}`), nil }
	_, err := lmc.New(t.Context(), config)
	failsWith(t, err, "logged on as "+ana)
}
