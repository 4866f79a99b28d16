package msserver

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testcert"
	"github.com/mcxloc/mcxloc/sip"
)

func addressOf(t *testing.T, peer *siptest.Peer) (address sip.Address) {
	equal(t, address.UnmarshalText([]byte(peer.Address())), nil)
	return address
}

// overTLS adds a third listener.
func overTLS(ca *testcert.CA) func(*rig) {
	return func(r *rig) {
		own := ca.Issue("127.0.0.1")
		r.config.TLS = sip.TLSConfig{Certificate: own.Certificate, Key: own.Key, CA: ca.File}
		r.config.Listen = append(r.config.Listen, sip.Address{Transport: sip.TLS, Host: "127.0.0.1"})
	}
}

// subscribeOverTLS is a SUBSCRIBE from the holder of a certificate.
func (r *rig) subscribeOverTLS(status int, name string, ca *testcert.CA, holder string) {
	r.t.Helper()
	p, b := &party{siptest.NewTLS(r.t, "tls", ca.Config(holder)), r, name}, about("fire", typeAffiliation)
	p.Ask(fmt.Sprint("127.0.0.1:", r.server.Addresses()[2].Port), status, p.head("SUBSCRIBE", b), b.text)
}

func TestOnlyItsCertificateProvesTheLMS(t *testing.T) {
	t.Parallel()
	ca := testcert.New(t)
	impostor := siptest.NewTLS(t, "tls", ca.Config("127.0.0.1"))
	r := newRig(t, overTLS(ca), func(r *rig) {
		r.config.LMS.Address, r.config.LMS.Certificate = addressOf(t, impostor), "lms.example.org"
	})
	contains(t, r.party("lms").ask("SUBSCRIBE", 403, about("fire", typeAffiliation)).Header("Warning"), "with its certificate")
	r.party("lms").ask("MESSAGE", 403, reportFor("q1"))
	r.subscribeOverTLS(403, "lms", ca, "ana.example.org")
	contains(t, <-asking(t.Context(), r.server.lmsUser), "does not hold the name lms.example.org")

	r.config.Trusted = nil
	r.reload()
	r.subscribeOverTLS(200, "lms", ca, "lms.example.org")
	r.subscribeOverTLS(403, "gms", ca, "lms.example.org")
}

func TestHopIsTrustedByItsCertificate(t *testing.T) {
	t.Parallel()
	ca := testcert.New(t)
	r := newRig(t, overTLS(ca), func(r *rig) { r.config.Trusted, r.config.TrustedCertificates = nil, []string{"proxy.example.org"} })
	r.subscribeOverTLS(200, "ana", ca, "proxy.example.org")
	r.subscribeOverTLS(403, "ana", ca, "ben.example.org")
	r.config.TrustedCertificates = nil
	r.reload()
	r.subscribeOverTLS(403, "ana", ca, "proxy.example.org")
}

func TestAdvertisedAddressIsTheContact(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(r *rig) {
		r.config.Advertise = []sip.Address{{Transport: sip.TCP, Host: "mcs.example.org", Port: 5999}}
	})
	contains(t, r.watch("ana", about("fire")).made.Header("Contact"), "mcs.example.org:5999")
}

func TestReloadOfCertificates(t *testing.T) {
	t.Parallel()
	r, next := newRig(t, overTLS(testcert.New(t))), testcert.New(t)
	own := next.Issue("127.0.0.1")
	r.config.TLS = sip.TLSConfig{Certificate: own.Certificate, Key: own.Key, CA: next.File}
	r.reload()
	r.config.TLS.Key = next.File
	r.reloadFails("TLS key")
	r.subscribeOverTLS(200, "lms", next, "lms.example.org")
}

func TestRequestsGoThroughTheProxyAndItsChallenge(t *testing.T) {
	t.Parallel()
	proxy := &party{Peer: siptest.New(t, "tcp")}
	r := newRig(t, func(r *rig) {
		r.config.Proxy, r.config.LMS.Address = addressOf(t, proxy.Peer), sip.Address{}
		r.config.Users = []User{{Identity: id("mcs"), Password: "correct-horse"}}
	})
	locator, err := OpenLocator(t.Context(), r.config, zerolog.Nop())
	equal(t, err, nil)
	defer locator.Close()
	for _, u := range []lmsUser{r.server.lmsUser, locator.lmsUser} {
		result := asking(t.Context(), u)
		proxy.Request("MESSAGE").Reply(407, `Proxy-Authenticate: Digest realm="mc.example.org", nonce="n1", qop="auth", algorithm=SHA-256`)
		m := proxy.Request("MESSAGE")
		equal(t, m.Start, "MESSAGE sip:lms@mc.example.org SIP/2.0")
		contains(t, m.Header("Proxy-Authorization"), `username="mcs"`, "SHA-256")
		m.Reply(480)
		equal(t, strings.Contains(<-result, "480"), true)
	}
}
