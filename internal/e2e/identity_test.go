//go:build unix

package e2e

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testtoken"
)

// checkStored wants exactly these reports in the store, which it ends the server to read.
func checkStored(t *testing.T, lms *proctest.LMS, want ...fix) {
	t.Helper()
	lms.Stop()
	var got []fix
	for _, l := range lms.Fixes() {
		got = append(got, fix{l.User, numberOf(l)})
	}
	if !slices.Equal(got, want) {
		t.Errorf("the store holds %v, want %v", got, want)
	}
}

func TestForgedIdentityIsRefused(t *testing.T) {
	overEachTransport(t, func(t *testing.T, transport string) {
		s := startProxied(t, transport, "")
		forger, outer, direct := siptest.NewAt(t, transport, "127.0.0.5:0"), s.proxy.Outer(transport), s.lms.Port.Addr()
		forger.Ask(direct, 403, head("MESSAGE", ana, "[unique]", locationType), numberedReport(1, ""))
		forger.Ask(direct, 403, subscribeHead(), subscriptionTo(ana))
		forger.Ask(outer, 407, head("MESSAGE", ana, "[unique]", locationType), numberedReport(2, ""))

		// Ben has a password, and is taken for Ben whatever he asserts.
		asBen := func(head string) string {
			return proved(forger, outer, ben, strings.Replace(head, "From: <"+desk, "From: <"+ben, 1))
		}
		if refusal := forger.Ask(outer, 403, asBen(subscribeHead()), subscriptionTo(ana)); !strings.Contains(refusal.Header("Warning"), `"193 `) {
			t.Errorf("want the LMS to refuse Ben, who asserts the desk's identity; got\n%s", refusal)
		}
		forger.Ask(outer, 200, asBen(head("MESSAGE", desk, "[unique]", locationType)), numberedReport(3, ""))
		checkStored(t, s.lms, fix{ben, 3})
	})
}

func TestReplayedDigestIsRefused(t *testing.T) {
	overEachTransport(t, func(t *testing.T, transport string) {
		s := startProxied(t, transport, "")
		radio, copier := siptest.NewAt(t, transport, "127.0.0.5:0"), siptest.NewAt(t, transport, "127.0.0.6:0")
		for number, hop := range []struct {
			to        string
			challenge int
		}{{s.lms.Port.Addr(), 401}, {s.proxy.Outer(transport), 407}} {
			request := proved(radio, hop.to, erin, head("MESSAGE", erin, "[unique]", locationType))
			radio.Ask(hop.to, 200, request, numberedReport(number+1, ""))
			copier.Ask(hop.to, hop.challenge, request, numberedReport(9, ""))
			radio.Ask(hop.to, hop.challenge, request, numberedReport(9, ""))
		}
		checkStored(t, s.lms, fix{erin, 1}, fix{erin, 2})
	})
}

// The token gives Ben another MC service ID than his SIP identity, so only a binding explains what is stored.
func TestTokenThroughKamailio(t *testing.T) {
	t.Parallel()
	const engine = "sip:engine-7@mc.example.org"
	signer := testtoken.New(t)
	s := startProxied(t, "udp", "tokens: {keys: "+signer.KeyFile()+", required: true}")
	radio, outer := siptest.New(t, "udp"), s.proxy.Outer("udp")
	ask := func(status int, head, body string) *siptest.Message {
		t.Helper()
		return radio.Ask(outer, status, proved(radio, outer, ben, head), body)
	}
	const infoType = "Content-Type: application/vnd.3gpp.mcptt-info+xml"
	info := func(token string) string {
		return `<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
<mcptt-access-token type="Normal"><mcpttString>` + token + `</mcpttString></mcptt-access-token>
<mcptt-client-id type="Normal"><mcpttString>urn:uuid:00000000-0000-4000-8000-000000000001</mcpttString></mcptt-client-id>
</mcptt-Params></mcpttinfo>`
	}
	register, report := registerHead(ben, "Contact: [contact]\nExpires: 600\n"+infoType), head("MESSAGE", ben, "[unique]", locationType)

	for _, bad := range []string{testtoken.New(t).For(engine), signer.Sign(-time.Hour, `"mcptt_id":"`+engine+`"`), "made-up"} {
		refusal := ask(403, head("PUBLISH", ben, "[unique]", "Event: poc-settings\nExpires: 4294967295\n"+infoType), info(bad))
		if !strings.Contains(refusal.Header("Warning"), `"101 `) {
			t.Errorf("want warning 101, got\n%s", refusal)
		}
		ask(200, register, info(bad)) // the registrar knows nothing of tokens
		ask(404, report, numberedReport(1, ""))
	}

	// Each report follows its REGISTER at once, while the LMS is still checking that.
	registerAndReport := func(register, body string, status, number int) {
		t.Helper()
		register, report := proved(radio, outer, ben, register), proved(radio, outer, ben, report)
		radio.Send(outer, register, body)
		radio.Send(outer, report, numberedReport(number, ""))
		radio.Response(200)
		radio.Response(status)
	}
	registerAndReport(register, info(signer.For(engine)), 200, 2)
	if m := radio.Accept("MESSAGE"); !strings.Contains(m.Body, "<Configuration") || !strings.Contains(m.Body, engine) {
		t.Errorf("want a configuration for %s, got\n%s", engine, m)
	}
	registerAndReport(registerHead(ben, "Contact: [contact]\nExpires: 0"), "", 404, 3)
	checkStored(t, s.lms, fix{engine, 2})
}

func TestClientShowsItsTokenThroughKamailio(t *testing.T) {
	t.Parallel()
	signer := testtoken.New(t)
	s := startProxied(t, "tcp", "tokens: {keys: "+signer.KeyFile()+", required: true}")
	token := func(id string) string { return proctest.Write(t, "token", signer.For(id)) }
	for how, user := range map[string]string{"register": ana, "publish": ben} {
		id := s.id("engine-" + how)
		s.client("run", "--user", user, "--at", "48.8584,2.2945", "--token-file", token(id), "--authorise", how).AwaitLocations(id, 1)
		fresh := s.desk("locate", id, "--refresh", "--standard", "--token-file", token(desk), "--authorise", how).Succeed().Locations(id)
		if len(fresh) != 1 || !near(fresh[0], 48.8584, 2.2945) {
			t.Errorf("with a token in %s, located %+v", how, fresh)
		}
	}
}
