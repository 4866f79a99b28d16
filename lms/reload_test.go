package lms

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testtoken"
)

func deskMay(actions string, names ...string) string {
	for i, name := range names {
		names[i] = `"` + uri(name) + `"`
	}
	return `policy: [{who: ["sip:desk@mc.example.org"], may: [` + actions + `], targets: [` + strings.Join(names, ", ") + "]}]\n"
}

func TestReloadEndsWhatIsRevoked(t *testing.T) {
	t.Parallel()
	r := serve(t, deskMay("subscribe", "*"))
	ana, ben := r.agent("ana"), r.agent("ben")
	desk := r.agent("desk").subscribe(subscribeTo(0, "ana", "ben"))
	held := desk.Request("NOTIFY")
	ana.send(report(at(1)))
	ben.send(report(at(2)))

	r.reload(deskMay("subscribe", "ben"))
	held.Reply(200)
	desk.told("ben 2", "ana refused")
	ana.send(report(at(3)))
	ben.send(report(at(4)))
	desk.told("ben 4")

	r.reload(deskMay("subscribe", "*") + `users: [{identity: "sip:ben@mc.example.org", shares-with: []}]`)
	desk.told("ben refused", "terminated;reason=rejected")
	r.agent("desk").subscribe(subscribeTo(0, "ana")).told("ana ok", "ana 3")
	r.crash(deskMay("subscribe", "*"))
	r.until("only the new subscription is stored", func(s *Server) bool { return s.subscriptions.Stats().Subscriptions == 1 })
	has(t, strings.Join(r.audited("subscribe"), "\n"), "[] ["+uri("ana")+"]", "[] ["+uri("ben")+"]")
}

func TestReloadChangesWhoOfAGroupIsSeen(t *testing.T) {
	t.Parallel()
	r, o := grouped(t, "")
	r.reports("ana", "ben")
	desk := r.watch("desk", "grp-fire")
	r.reload(o.file())
	r.reload(o.servers() + deskMay("subscribe", "grp-fire", "ana"))
	desk.told("ben left grp-fire")
	r.agent("ben").send(report(at(3)))
	r.agent("ana").send(report(at(4)))
	desk.told("ana 4")

	r.reload(o.file())
	desk.told("ben joined grp-fire", "ben 3")
	o.got(1)
	r.reload(o.servers() + deskMay("subscribe", "ana", "ben"))
	desk.told("grp-fire refused", "terminated;reason=rejected")
	r.followsNothing(o)
}

func TestReloadMovesAGroupToAnotherServer(t *testing.T) {
	t.Parallel()
	r, old := grouped(t, "")
	desk := r.watch("desk", "grp-fire")
	next := newOwner(t, "127.0.0.1:0", map[string][]string{"grp-fire": {"ana", "cleo"}})
	r.reload(next.file())
	desk.told("cleo joined grp-fire", "ben left grp-fire")
	old.serves()

	r.reload(rights)
	desk.told("grp-fire refused", "terminated;reason=rejected")
	r.followsNothing(next)
}

func TestReloadTakesBackTriggersAndSendsTheNewDefault(t *testing.T) {
	t.Parallel()
	const none = "reporting: {}\n"
	r := serve(t, none+deskMay("configure, request", "*"))
	ana := r.radio("ana")
	r.agent("desk").orders(triggerOn(every("tick", 5), "ana"), "ana ok")
	ana.runs(every("tick", 5))
	r.reload(none + deskMay("request", "*"))
	ana.runs()
	r.reload("reporting: {triggers: [{kind: periodic, every: 7s}]}\n" + deskMay("configure, request", "*"))
	ana.runs(every("periodic", 7))
}

func TestChangedPasswordCutsOffItsHolder(t *testing.T) {
	t.Parallel()
	secret := writeFile(t, "correct-horse\n")
	file := `lab: true
users: [{identity: "sip:ana@mc.example.org", password-file: "` + secret + `"}]`
	r := serve(t, file)
	thief := r.untrusted("ana")
	knowing := func(password, method string) []string {
		challenge := thief.ask(401, "MESSAGE", report(at(1)), "P-Asserted-Identity")
		return []string{"P-Asserted-Identity", authorization(challenge, method, password)}
	}
	thief.register(knowing("correct-horse", "REGISTER")...)
	thief.subscribe(subscribeTo(0, "ben"), knowing("correct-horse", "SUBSCRIBE")...).told("ben ok")
	r.reload(file)
	r.reports("ben")
	thief.told("ben 1")

	if err := os.WriteFile(secret, []byte("battery-staple\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	r.reload(file)
	thief.told("ben refused", "terminated;reason=deactivated")
	thief.ask(403, "MESSAGE", report(at(2)), knowing("correct-horse", "MESSAGE")...)
	desk := r.agent("desk")
	desk.send(freshRequest("ana"), wantOutcome)
	desk.told("outcome", "ana unreachable")
	thief.send(report(at(3)), knowing("battery-staple", "MESSAGE")...)
	lacks(t, r.log.String(), "horse", "staple")
}

func TestReloadOfPartners(t *testing.T) {
	t.Parallel()
	first, second := siptest.New(t, "tcp"), siptest.New(t, "tcp")
	file := func(may string, at *siptest.Peer) string {
		return deskMay("subscribe", "sip:*") + "partners:\n" + partnerEntry(partnerLMS, may, at.Address())
	}
	r := serve(t, deskMay("subscribe", "sip:*"))
	partner := r.agentOn(first, partnerLMS)
	partner.ask(404, "MESSAGE", request("ana"))

	r.reload(file("subscribe", first))
	desk := r.agent("desk").subscribe(subscribeTo(0, bo))
	desk.told(bo + " pending")
	partner.subscribed().notify(200, report(about(bo), at(1)).text)
	desk.told(bo+" ok", bo+" 1")
	inward := r.agent(partnerLMS).subscribe(subscribeTo(0, "ana"))
	inward.told("ana ok")

	r.reload(file("request", second))
	inward.told("ana refused", "terminated;reason=rejected")
	leaving := first.Accept("SUBSCRIBE")
	same(t, leaving.Headers("Expires"), "0")
	r.agentOn(second, partnerLMS).subscribed().notify(200, report(about(bo), at(2)).text)
	desk.upTo(bo + " 2")

	r.reload(deskMay("subscribe", "sip:*"))
	desk.told(bo+" refused", "terminated;reason=rejected")
	same(t, second.Accept("SUBSCRIBE").Headers("Expires"), "0")
}

func TestReloadKeepsWhatItCannotTake(t *testing.T) {
	t.Parallel()
	r, ana, desk := watched(t)
	bad := r.server.config
	bad.Policy, bad.Users = nil, []User{{Identity: "sip:ana@mc.example.org", PasswordEnv: "MADE_UP_ABSENT"}}
	if _, err := r.server.Reload(bad); err == nil || !strings.Contains(err.Error(), "MADE_UP_ABSENT") {
		t.Errorf("got %v", err)
	}
	other := strings.Replace(baseFile, "domain: mc.", "domain: other.", 1)
	same(t, r.reloadFile(other+usual+"retention: 1d\n"), "domain", "retention")
	ana.send(report(at(1)))
	desk.told("ana 1")

	r.reloadFile(strings.Replace(baseFile, "[127.0.0.1]", "[127.0.0.2]", 1) + usual)
	ana.ask(403, "MESSAGE", report(at(2)))
	r.untrusted("ana").send(report(at(3)))
	desk.told("ana 3")
}

func TestReloadsUnderLoad(t *testing.T) {
	t.Parallel()
	r, o := grouped(t, "")
	desk, ana := r.watch("desk", "grp-fire"), r.agent("ana")
	ana.burst(300)
	for range 20 {
		r.reload(o.file())
	}
	ana.accepted(300)
	desk.told(numbered("ana ", 1, 300)...)
}

func TestIssuersKeysOutlastAReload(t *testing.T) {
	t.Parallel()
	signer := testtoken.New(t)
	issuer := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/keys" {
			_, _ = fmt.Fprint(w, signer.KeySet())
		} else {
			_, _ = fmt.Fprintf(w, `{"issuer":"http://%[1]s","jwks_uri":"http://%[1]s/keys"}`, r.Host)
		}
	}))
	defer issuer.Close()
	file := usual + "tokens: {issuer: '" + issuer.URL + "'}"
	r := serve(t, file)
	logOn := multipart(tokenInfo(signer.Sign(time.Hour, `"iss":"`+issuer.URL+`","mcptt_id":"`+uri("dora")+`"`), "1"), settings("1"))
	r.agent(radioA).publishes(200, logOn)
	issuer.Close()
	r.reload(file)
	r.agent(radioB).publishes(200, logOn)
	r.reload(usual + "tokens: {issuer: '" + issuer.URL + "/other'}")
	r.agent(radioB).publishes(503, logOn)
}
