package sip

import (
	"crypto/tls"
	"fmt"
	"net/netip"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testcert"
)

func filesOf(leaf testcert.Leaf) TLSConfig {
	return TLSConfig{Certificate: leaf.Certificate, Key: leaf.Key, CA: leaf.CA}
}

// secured listens on TLS, UDP and TCP, in that order.
func secured(ca *testcert.CA, names ...string) Config {
	return Config{
		Listen: []Address{{TLS, "127.0.0.1", 0}, {UDP, "127.0.0.1", 0}, {TCP, "127.0.0.1", 0}},
		TLS:    filesOf(ca.Issue(append(names, "127.0.0.1")...)),
	}
}

func TestCertifies(t *testing.T) {
	ca := testcert.New(t)
	r := start(t, secured(ca), nil)
	peer := siptest.NewTLS(t, "tls", ca.Config("a.example.org", "*.example.net", "127.0.0.9", "sip:lms@b.example.org", "sip:c.example.org"))
	peer.Send(r.addr, messageHead, "")
	in := r.accept(t, "")
	peer.Response(200)
	equal(t, in.Transport(), TLS)
	for name, want := range map[string]bool{
		"A.example.org": true, "127.0.0.9": true, "sip:lms@B.example.org": true, "c.example.org": true, "sip:c.example.org": true,
		"x.example.net": false, "*.example.net": false, "b.example.org": false, "sip:LMS@b.example.org": false,
		"sip:x@c.example.org": false, "example.org": false, "127.0.0.1": false, "test party": false, "": false,
	} {
		if in.Certifies(name) != want {
			t.Errorf("%q: want %t", name, want)
		}
	}
	equal(t, incomingFrom(t, siptest.New(t, "udp"), messageHead).Certifies("127.0.0.1"), false)
}

func TestClientCertificateNeedsACA(t *testing.T) {
	ca := testcert.New(t)
	config := secured(ca)
	config.TLS.CA = ""
	r := start(t, config, nil)
	siptest.NewTLS(t, "tls", ca.Config("a.example.org")).Send(r.addr, messageHead, "")
	equal(t, r.accept(t, "").Certifies("a.example.org"), false)
}

func TestHandshakesThatAreRefused(t *testing.T) {
	ca, stranger := testcert.New(t), testcert.New(t).Config("a.example.org")
	forged, old := ca.Config(), ca.Config("a.example.org")
	forged.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return &stranger.Certificates[0], nil }
	old.MinVersion, old.MaxVersion = tls.VersionTLS10, tls.VersionTLS11
	config := secured(ca)
	config.TLS.RequireClientCertificate = true
	r := start(t, config, acceptAll)
	for i, client := range []*tls.Config{ca.Config(), forged, old} {
		client.ServerName = "127.0.0.1"
		equal(t, readToEnd(t, tls.Client(dialRaw(t, r.addr), client)), "")
		siptest.Eventually(t, "the refusal is counted", func() bool { return r.Counters().FailedHandshakes == uint64(i+1) })
	}
	siptest.NewTLS(t, "tls", ca.Config("a.example.org")).Ask(r.addr, 200, messageHead, "")
}

func TestSilentHandshakeHoldsUpNobodyAndEnds(t *testing.T) {
	t.Parallel()
	ca := testcert.New(t)
	config := secured(ca)
	config.t1 = endlessT1
	r := start(t, config, acceptAll)
	dialRaw(t, r.addr)
	siptest.NewTLS(t, "tls", ca.Config()).Ask(r.addr, 200, messageHead, "")

	config.t1 = shortT1
	equal(t, readToEnd(t, dialRaw(t, start(t, config, nil).addr)), "")
}

func TestDialChecksTheCertificate(t *testing.T) {
	ca := testcert.New(t)
	r, peer := start(t, secured(ca), nil), siptest.NewTLS(t, "tls", ca.Config("127.0.0.1", "sip:lms@a.example.org", "*.example.net"))
	to := at(t, peer)
	for _, to.Certificate = range []string{"", "sip:lms@a.example.org"} {
		done := r.send(t, to, "", Field{Name: "Contact"})
		request := peer.Accept("MESSAGE")
		contains(t, request.Header("Via"), "SIP/2.0/TLS "+r.addr+";")
		equal(t, request.Header("Contact"), "<sip:lms@"+r.addr+";transport=tls>")
		must(t, next(t, done))
	}
	to.Certificate = "b.example.net"
	contains(t, fmt.Sprint(next(t, r.send(t, to, ""))), "does not hold the name b.example.net")
	stranger := siptest.NewTLS(t, "tls", testcert.New(t).Config("127.0.0.1"))
	contains(t, fmt.Sprint(next(t, r.send(t, at(t, stranger), ""))), "unknown authority")
}

func TestTLSIsNeverDowngraded(t *testing.T) {
	t.Parallel()
	ca := testcert.New(t)
	config := secured(ca)
	config.t1 = shortT1
	r, plain, other := start(t, config, nil), siptest.New(t, "tcp"), siptest.NewTLS(t, "tls", ca.Config("other.example.org"))
	done := r.send(t, at(t, plain), "plain")
	plain.Accept("MESSAGE")
	must(t, next(t, done))
	plain.Send(r.Addresses()[2].hostPort(), messageHead, "")
	inClear := r.accept(t, "").Sender().Connection
	other.Send(r.addr, messageHead, "")
	wrongPeer := r.accept(t, "").Sender().Connection

	samePort := Address{TLS, "127.0.0.1", at(t, plain).Address.Port}
	for _, to := range []Destination{
		{Address: samePort}, {Connection: inClear, Address: samePort}, {Address: at(t, plain).Address, Certificate: "127.0.0.1"},
		{Connection: inClear, Certificate: "127.0.0.1"}, {Connection: wrongPeer, Certificate: "a.example.org"},
	} {
		equal(t, Transient(next(t, r.send(t, to, "secret"))), true)
	}
	equal(t, len(plain.Requests())+len(other.Requests()), 0)
}

func TestTLSClientIsReachedOverItsConnection(t *testing.T) {
	ca := testcert.New(t)
	server := start(t, secured(ca, "localhost"), nil)
	known, listen, err := Toward(t.Context(), Address{TLS, "localhost", server.Addresses()[0].Port}, netip.AddrPort{})
	must(t, err)
	client := start(t, Config{Listen: listen, TLS: TLSConfig{CA: ca.File}}, nil)
	equal(t, len(client.Addresses()), 0)
	client.send(t, Destination{Address: known}, "up")
	server.send(t, server.accept(t, "up").Sender(), "down")
	in := client.accept(t, "down")
	equal(t, []bool{in.Certifies("localhost"), client.IsAt(in, known)}, []bool{true, true})
	equal(t, client.IsAt(incomingFrom(t, siptest.New(t, "tcp"), messageHead), known), false)
}

func TestWeShowOurCertificateWhenWeDial(t *testing.T) {
	ca := testcert.New(t)
	client, server := start(t, secured(ca, "a.example.org"), nil), start(t, secured(ca), nil)
	client.send(t, Destination{Address: server.Addresses()[0]}, "")
	equal(t, server.accept(t, "").Certifies("a.example.org"), true)
}

func TestSubscriberHoldsTheNotifierToItsCertificate(t *testing.T) {
	ca, changed := testcert.New(t), make(chan struct{}, 1)
	notifier, impostor := siptest.NewTLS(t, "tls", ca.Config("a.example.org")), siptest.NewTLS(t, "tls", ca.Config("127.0.0.1"))
	to := at(t, notifier)
	to.Certificate = "a.example.org"
	s := subscribe(t.Context(), start(t, secured(ca), nil), Subscription{To: to, Expires: time.Hour, Changed: changed})
	request := notifier.Request("SUBSCRIBE")
	request.Reply(200, "Contact: [contact]", "Expires: 3600")
	s.notify(impostor, request, 403, "forged")
	s.notify(notifier, request, 200, "state", "Contact: <sip:"+impostor.Addr()+";transport=tcp>")
	s.wantBody(t, "state")
	changed <- struct{}{}
	wantRefresh(t, notifier, request).Reply(200, "Contact: <sips:"+impostor.Addr()+">", "Expires: 3600")
	changed <- struct{}{}
	contains(t, next(t, s.failures).Error(), "does not hold the name a.example.org")
	wantRefresh(t, notifier, request)
	s.Close()
}
