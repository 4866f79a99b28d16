package lms

import (
	"fmt"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testcert"
)

// secureFile begins the file of a server that listens on TLS first, and trusts no address.
func secureFile(own testcert.Leaf) string {
	return fmt.Sprintf(`identity: sip:lms@mc.example.org
domain: mc.example.org
listen: [tls://127.0.0.1:0, tcp://127.0.0.1:0]
tls: {certificate: %s, key: %s, ca: %s}
trusted-certificates: [proxy.mc.example.org]
`, own.Certificate, own.Key, own.CA)
}

func serveSecurely(t *testing.T, ca *testcert.CA, more string) *rig {
	r := &rig{t: t, disk: &disk{MemFS: vfs.NewCrashableMem()}}
	r.startFile(secureFile(ca.Issue("127.0.0.1")) + more)
	return r
}

func (r *rig) certified(ca *testcert.CA, name string, names ...string) *agent {
	return r.agentOn(siptest.NewTLS(r.t, "tls", ca.Config(names...)), name)
}

func TestHopIsTrustedByItsCertificate(t *testing.T) {
	t.Parallel()
	ca := testcert.New(t)
	r := serveSecurely(t, ca, usual)
	r.certified(ca, "ana").ask(403, "MESSAGE", report(at(1)))
	r.certified(ca, "ana", "other.mc.example.org").ask(403, "MESSAGE", report(at(2)))
	r.certified(ca, "ana", "proxy.mc.example.org").send(report(at(3)))
	same(t, r.stored(), "3")
}

func TestPartnerIsBoundToItsCertificate(t *testing.T) {
	t.Parallel()
	const name = "lms.partner.example.net"
	ca := testcert.New(t)
	genuine, impostor := siptest.NewTLS(t, "tls", ca.Config(name)), siptest.NewTLS(t, "tls", ca.Config("127.0.0.1", "lms.third.example.com"))
	entry := func(at *siptest.Peer) string {
		return deskMay("subscribe", "sip:*") + `partners: [{domain: partner.example.net, identity: "` + partnerLMS + `", certificate: ` + name +
			`, address: "` + at.Address() + `", may: [subscribe], targets: ["sip:*"]}]`
	}
	r := serveSecurely(t, ca, entry(impostor))
	for _, claimant := range []*agent{r.agentOn(impostor, partnerLMS), r.certified(ca, partnerLMS), r.certified(ca, partnerLMS, "proxy.mc.example.org")} {
		has(t, claimant.dialog().refresh(403, subscribeTo(0, "ana")).Header("Warning"), "must show its certificate")
	}
	partner := r.agentOn(genuine, partnerLMS)
	partner.ask(403, "MESSAGE", report(at(1)), "From: <"+uri("ana")+">;tag=a", "P-Asserted-Identity: <"+uri("ana")+">")
	r.certified(ca, partnerLMS, name).subscribe(subscribeTo(0, "ana"), "P-Asserted-Identity").told("ana ok")

	desk := r.certified(ca, "desk", "proxy.mc.example.org").subscribe(subscribeTo(0, bo))
	desk.told(bo + " pending")
	siptest.Eventually(t, "the log names the cause", func() bool { return strings.Contains(r.log.String(), name) })
	r.reloadFile(secureFile(ca.Issue("127.0.0.1")) + entry(genuine))
	partner.subscribed().notify(200, report(about(bo), at(2)).text)
	desk.upTo(bo + " 2")
	if len(impostor.Requests()) > 0 {
		t.Errorf("the impostor got\n%s", <-impostor.Requests())
	}
}

func TestReloadTakesAnotherCertificate(t *testing.T) {
	t.Parallel()
	old, next := testcert.New(t), testcert.New(t)
	r := serveSecurely(t, old, usual)
	r.certified(old, "ana", "proxy.mc.example.org").send(report(at(1)))
	r.reloadFile(secureFile(next.Issue("127.0.0.1")) + usual)
	r.certified(next, "ana", "proxy.mc.example.org").send(report(at(2)))
}

func TestFaultsInTheSecuritySettings(t *testing.T) {
	t.Parallel()
	own := testcert.New(t).Issue("127.0.0.1")
	for file, cause := range map[string]string{
		strings.Replace(baseFile, "tcp://", "tls://", 1):                                                          "needs tls.certificate and tls.key",
		baseFile + "trusted-certificates: [proxy]":                                                                "needs tls.ca",
		baseFile + "servers: [{identity: 'sip:mcs@mc.example.org', certificate: mcs}]":                            "tls.ca must say who",
		secureFile(own) + "servers: [{identity: 'sip:m@mc.example.org', certificate: m, address: 'tcp://[::1]'}]": "must start with tls://",
		secureFile(testcert.Leaf{Certificate: own.Certificate, Key: own.CA, CA: own.CA}):                          own.CA,
		baseFile + "tokens: {required: true}":                                                                     "tokens: give issuer, keys, or both",
		baseFile + "users: [{identity: 'sip:a@mc.example.org', password: horse, password-env: X}]":                "6: users: give only one of",
		baseFile + "resolver: dns.example.org":                                                                    "6: resolver: \"dns.example.org\" is not an IP address and a port",
		baseFile + "route: sip:scscf":                                                                             "must be written as in <sip:",
		baseFile + "limits: {rate: -1}":                                                                           "limits: a number is negative",
	} {
		if _, _, err := LoadConfig(writeFile(t, file)); err == nil || !strings.Contains(err.Error(), cause) || strings.Contains(err.Error(), "horse") {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}
