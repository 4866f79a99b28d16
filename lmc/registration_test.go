package lmc_test

import (
	"crypto/md5"
	"fmt"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestRegistersAndDeregisters(t *testing.T) {
	t.Parallel()
	for _, transport := range []string{"udp", "tcp"} {
		t.Run(transport, func(t *testing.T) {
			t.Parallel()
			r := startRadio(newServer(t, transport, lmc.Config{Service: xmlschema.MCData}), lmc.ReportOptions{})
			m := r.register()
			equal(t, m.Start, "REGISTER sip:mc.example.org SIP/2.0")
			equal(t, m.Header("To"), "<"+ana+">")
			equal(t, m.Header("Expires"), "600")
			equal(t, m.Header("P-Preferred-Service"), "urn:urn-7:3gpp-service.ims.icsi.mcdata")
			contains(t, m.Header("Contact"), "transport="+transport, `+sip.instance="<urn:uuid:`,
				`;+g.3gpp.mcdata;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcdata"`)
			r.configure("Full", everyKilometre)
			r.finish()

			r.calls.Go(r.client.Close)
			last := r.Accept("REGISTER")
			equal(t, last.Header("Expires"), "0")
			equal(t, last.Header("Call-ID"), m.Header("Call-ID"))
		})
	}
}

func TestInstanceFollowsFromUserAndLabel(t *testing.T) {
	t.Parallel()
	instance := func(label xmlschema.Label) string {
		r := startRadio(newServer(t, "tcp", lmc.Config{Label: label}), lmc.ReportOptions{})
		return r.find(`instance="(.+)"`, r.register().Header("Contact"))
	}
	first := instance("cab")
	equal(t, instance("cab"), first)
	lacks(t, instance("handheld"), first)
}

func TestRefusedRegistrationEndsTheRun(t *testing.T) {
	t.Parallel()
	r := startRadio(newServer(t, "tcp", lmc.Config{}), lmc.ReportOptions{})
	r.Request("REGISTER").Reply(404, `Warning: 399 lms "141 user unknown to the participating function"`)
	err := next(t, r.ended)
	refusedWith(t, err, sip.StatusNotFound)
	failsWith(t, err, "register", "141 user unknown")
}

func TestUnansweredRegistrationNamesTheServer(t *testing.T) {
	t.Parallel()
	s := newServer(t, "tcp", lmc.Config{})
	ctx, pass := newDeadline(t)
	ended := s.call(func() error { return s.client.Report(ctx, make(source), lmc.ReportOptions{}) })
	s.Request("REGISTER")
	pass()
	failsWith(t, next(t, ended), "register: "+s.Address()+": no answer")
}

func TestRegistersAgainAfterALostConnection(t *testing.T) {
	t.Parallel()
	r := movingRadio(t, lmc.Config{})
	r.Disconnect()
	equal(t, r.register().Header("Expires"), "600")
	r.play(place(1))
	r.expect(1)
	r.finish()
}

func TestNoRegisterSendsNone(t *testing.T) {
	t.Parallel()
	initial := &xmlschema.Configuration{Triggers: []xmlschema.Trigger{{ID: "on", Kind: xmlschema.TriggerLogOn}}}
	config := lmc.Config{NoRegister: true, ServerIdentity: "sip:where@core.example.org"}
	r := startRadio(newServer(t, "udp", config), lmc.ReportOptions{Initial: initial})
	r.play(place(0))
	equal(t, r.expect(0, "<TriggerId>on</TriggerId>").Start, "MESSAGE sip:where@core.example.org SIP/2.0")
	r.finish()
}

const challenge = `WWW-Authenticate: Digest realm="mc.example.org", nonce="n1", qop="auth", algorithm=MD5`

// checkDigest works out the response of RFC 2617 3.2.2.1.
func (s *server) checkDigest(m *siptest.Message, password string) {
	s.t.Helper()
	hash := func(parts ...string) string { return fmt.Sprintf("%x", md5.Sum([]byte(strings.Join(parts, ":")))) }
	field := func(name string) string { return s.find(`\b`+name+`="?([^",]+)`, m.Header("Authorization")) }
	uri := strings.Fields(m.Start)[1]
	want := hash(hash("ana", "mc.example.org", password), "n1", field("nc"), field("cnonce"), "auth", hash(m.Method(), uri))
	equal(s.t, field("response"), want)
	lacks(s.t, m.String(), password)
}

func TestDigest(t *testing.T) {
	t.Parallel()
	r := startRadio(newServer(t, "tcp", lmc.Config{Password: "correct-horse"}), lmc.ReportOptions{})
	r.Request("REGISTER").Reply(401, challenge)
	r.checkDigest(r.register(), "correct-horse")
	r.configure("Full", everyKilometre)
	r.play(place(0), place(1))
	r.checkDigest(r.expect(1), "correct-horse")
	r.finish()
}

func TestChallengeWithoutAPasswordEndsTheRun(t *testing.T) {
	t.Parallel()
	r := startRadio(newServer(t, "tcp", lmc.Config{}), lmc.ReportOptions{})
	r.Request("REGISTER").Reply(401, challenge)
	refusedWith(t, next(t, r.ended), sip.StatusUnauthorized)
}
