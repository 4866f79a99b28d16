package lmc_test

import (
	"strconv"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/sip"
)

const (
	privateIdentity = "001010000000001@ims.example.org"
	restoration     = `<ims-3gpp version="1"><alternative-service><type>restoration</type><reason/>` +
		`<action>initial-registration</action></alternative-service></ims-3gpp>`
)

func serviceRoute(name string) string { return "<sip:" + name + "@127.0.0.9;lr>" }

// registerAt accepts a first REGISTER as the S-CSCF of some name.
func (s *server) registerAt(name string) *siptest.Message {
	s.t.Helper()
	m := s.Request("REGISTER")
	contains(s.t, m.Header("Authorization"), `username="`+privateIdentity+`"`, `nonce=""`)
	m.Reply(200, "Service-Route: "+serviceRoute(name))
	s.learnContact(m)
	return m
}

// along returns the next request, which must be an IMS client's for the S-CSCF of some name.
func (s *server) along(name, method string) *siptest.Message {
	s.t.Helper()
	m := s.Request(method)
	equal(s.t, m.Header("Route"), serviceRoute(name))
	contains(s.t, m.String(), "P-Preferred-Identity: <"+ana+">", "P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt", "Accept-Contact: *;+g.3gpp.")
	lacks(s.t, m.String(), "P-Asserted-Identity")
	return m
}

func radioInCore(t *testing.T, transport string) (*radio, *siptest.Message) {
	r := startRadio(newServer(t, transport, lmc.Config{PrivateIdentity: privateIdentity}), lmc.ReportOptions{})
	first := r.registerAt("first")
	r.configure("Full", everyKilometre)
	r.play(place(0), place(1))
	return r, first
}

func TestWatchInACoreRegistersFirst(t *testing.T) {
	t.Parallel()
	access := sip.Field{Name: "P-Access-Network-Info", Value: "3GPP-NR-FDD"}
	s := newServer(t, "udp", lmc.Config{PrivateIdentity: privateIdentity, Header: sip.Header{access}})
	s.call(func() error { return s.client.Watch(t.Context(), lmc.Watch{Targets: users("sip:ben@mc.example.org")}) })
	equal(t, s.registerAt("first").Header(access.Name), access.Value)
	subscribe := s.along("first", "SUBSCRIBE")
	equal(t, subscribe.Header(access.Name), access.Value)
	contains(t, subscribe.Header("Contact"), ";+g.3gpp.mcptt;")

	subscribe.ReplyWith(504, "application/3gpp-ims+xml", restoration)
	s.registerAt("second")
	s.along("second", "SUBSCRIBE").Reply(489)
}

func TestAffiliationInACoreFollowsTheServiceRoute(t *testing.T) {
	t.Parallel()
	s := newServer(t, "tcp", lmc.Config{PrivateIdentity: privateIdentity, Instance: instance, RegistrationInstance: "urn:x-test:command"})
	s.publishing(func() (states, error) { return s.client.Affiliate(t.Context(), fire) })
	contains(t, s.registerAt("first").Header("Contact"), "<urn:x-test:command>")
	fetch := s.along("first", "SUBSCRIBE")
	fetch.Reply(200)
	s.notifyPresence(fetch, 1, "terminated;reason=timeout", groups(""))
	publish := s.along("first", "PUBLISH")
	contains(t, publish.Body, instance)
	publish.Reply(400)
}

func TestClientRegistersAnewWhenTheCoreHasLostIt(t *testing.T) {
	t.Parallel()
	for name, refuse := range map[string]func(*siptest.Message){
		"restoration": func(m *siptest.Message) { m.ReplyWith(504, "application/3gpp-ims+xml", restoration) },
		"bare 403":    func(m *siptest.Message) { m.Reply(403) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r, first := radioInCore(t, "tcp")
			refuse(r.along("first", "MESSAGE"))
			equal(t, r.registerAt("second").Header("Call-ID") == first.Header("Call-ID"), false)
			equal(t, r.expect(1).Header("Route"), serviceRoute("second"))
			r.finish()
		})
	}
}

func TestAPlain504IsOnlyAnOutage(t *testing.T) {
	t.Parallel()
	r, _ := radioInCore(t, "udp")
	r.along("first", "MESSAGE").Reply(504)
	r.expect(1, "<TriggerId>resumed</TriggerId>")
}

func TestClientOutlastsACoreThatIsSlowToStart(t *testing.T) {
	t.Parallel()
	r := startRadio(newServer(t, "tcp", lmc.Config{}), lmc.ReportOptions{})
	for began := time.Now(); time.Since(began) < 2*time.Second; {
		r.Request("REGISTER").Reply(504)
	}
	r.register()
	r.configure("Full", everyKilometre)
	r.play(place(0), place(1))
	r.expect(1)
	r.finish()
}

func TestAProxysRefusalOfAReportIsAnOutage(t *testing.T) {
	t.Parallel()
	for _, status := range []int{403, 404, 430, 477, 482, 486} {
		t.Run(strconv.Itoa(status), func(t *testing.T) {
			t.Parallel()
			r := movingRadio(t, lmc.Config{})
			r.play(place(1))
			if status == 482 {
				r.Request("MESSAGE").Reply(status, `Warning: 399 lms "it has already come"`)
			} else {
				r.Request("MESSAGE").Reply(status)
			}
			r.expect(1, "<TriggerId>resumed</TriggerId>")
			contains(t, r.Accept("MESSAGE").Body, `count="1"`)
		})
	}
}

func TestAUserWhomNoProxyServesIsToldSo(t *testing.T) {
	t.Parallel()
	r := movingRadio(t, lmc.Config{})
	r.play(place(1))
	for range 4 {
		r.Request("MESSAGE").Reply(403)
	}
	refusedWith(t, next(t, r.ended), sip.StatusForbidden)
}

func TestAnAffiliationThatIsNeverNotifiedIsPublishedAllTheSame(t *testing.T) {
	t.Parallel()
	s := newServer(t, "tcp", lmc.Config{Instance: instance})
	result := s.publishing(func() (states, error) { return s.client.Affiliate(t.Context(), fire) })
	s.Accept("SUBSCRIBE")
	contains(t, s.Accept("PUBLISH").Body, fire)
	s.Accept("SUBSCRIBE")
	equal(t, next(t, result), "map[grp-fire:affiliating] <nil>")
}

func TestWatchOutlastsAProxyThatRefusesForAWhile(t *testing.T) {
	t.Parallel()
	for _, status := range []int{403, 430, 477, 486} {
		t.Run(strconv.Itoa(status), func(t *testing.T) {
			t.Parallel()
			w := watchBoth(t)
			w.soonRefreshed().Reply(status)
			w.refresh().Reply(status)
			w.refresh().Reply(status)
			w.Request("SUBSCRIBE").Reply(status)
			w.Request("SUBSCRIBE").Reply(489)
		})
	}
}
