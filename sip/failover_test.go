package sip

import (
	"fmt"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testcert"
	"github.com/mcxloc/mcxloc/internal/testkit/testdns"
)

// clientOf returns a client of mc.test, whose hosts are the peers in order.
func clientOf(t *testing.T, config Config, peers ...*siptest.Peer) (*rig, Destination) {
	dns, transport := testdns.New(t), at(t, peers[0]).Address.Transport
	var records []testdns.SRV
	for i, peer := range peers {
		host, address := fmt.Sprintf("h%d.mc.test", i), at(t, peer).Address
		dns.SetHost(host, address.Host)
		records = append(records, testdns.SRV{Priority: uint16(i), Port: address.Port, Target: host})
	}
	dns.SetSRV(services[transport]+"mc.test", records...)
	known, listen, err := Toward(t.Context(), Address{transport, "mc.test", 0}, dns.Addr())
	must(t, err)
	config.Listen, config.Resolver = listen, dns.Addr()
	return start(t, config, nil), Destination{Address: known}
}

func TestFailover(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		transport string
		fail      func(*siptest.Peer, *siptest.Message)
	}{
		"silence":         {"udp", func(*siptest.Peer, *siptest.Message) {}},
		"503":             {"udp", func(_ *siptest.Peer, m *siptest.Message) { m.Reply(503) }},
		"lost connection": {"tcp", func(p *siptest.Peer, _ *siptest.Message) { p.Disconnect() }},
		"timeout":         {"tcp", func(*siptest.Peer, *siptest.Message) {}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			first, second := siptest.New(t, c.transport), siptest.New(t, c.transport)
			first.KeepRepeats()
			r, to := clientOf(t, Config{t1: 2 * shortT1}, first, second)
			done := r.send(t, to, "one")
			tried := first.Request("MESSAGE")
			c.fail(first, tried)
			served := second.Accept("MESSAGE")
			must(t, next(t, done))
			equal(t, served.Header("Call-ID")+served.Header("CSeq"), tried.Header("Call-ID")+tried.Header("CSeq"))
			equal(t, served.Header("Via") == tried.Header("Via"), false)
			equal(t, len(first.Requests()) <= 3, true) // Timer F would have seen ten copies more

			done = r.send(t, to, "two")
			second.Accept("MESSAGE")
			must(t, next(t, done))
			equal(t, r.Counters().Failovers, 1)
		})
	}
}

func TestNoFailoverFromAHostThatIsThere(t *testing.T) {
	t.Parallel()
	first, second := siptest.New(t, "udp"), siptest.New(t, "udp")
	first.KeepRepeats()
	r, to := clientOf(t, Config{t1: 4 * shortT1}, first, second)
	done := r.send(t, to, "")
	for range 4 {
		first.Request("MESSAGE").Reply(100)
	}
	first.Request("MESSAGE").Reply(500)
	wantRefusal(t, next(t, done), StatusServerError)
	equal(t, r.Counters().Failovers, 0)
}

func TestLastHostsFailureIsReturned(t *testing.T) {
	first, second := siptest.New(t, "tcp"), siptest.New(t, "tcp")
	r, to := clientOf(t, Config{}, first, second)
	done := r.send(t, to, "")
	first.Request("MESSAGE").Reply(503)
	second.Request("MESSAGE").Reply(503, "Retry-After: 7")
	equal(t, refusalIn(t, next(t, done), StatusServiceUnavailable).Header.Get("Retry-After"), "7")
}

func TestCertificateMustHoldTheNameAskedFor(t *testing.T) {
	ca := testcert.New(t)
	target, domain := siptest.NewTLS(t, "tls", ca.Config("h0.mc.test", "127.0.0.1")), siptest.NewTLS(t, "tls", ca.Config("mc.test"))
	r, to := clientOf(t, Config{TLS: TLSConfig{CA: ca.File}}, target, domain)
	done := r.send(t, to, "")
	domain.Accept("MESSAGE")
	must(t, next(t, done))
	equal(t, len(target.Requests()), 0)
}

func TestRegistrationFollowsAFailover(t *testing.T) {
	t.Parallel()
	first, second := siptest.New(t, "udp"), siptest.NewAt(t, "udp", "127.0.0.2:0")
	r, to := clientOf(t, Config{t1: 4 * shortT1}, first, second)
	registered := register(t.Context(), r, Registration{To: to, Expires: time.Hour})
	first.Accept("REGISTER")
	must(t, next(t, registered.answers))
	r.send(t, to, "")
	first.Request("MESSAGE").Reply(503)
	second.Accept("MESSAGE")
	second.Accept("REGISTER")

	for peer, want := range map[*siptest.Peer]bool{first: true, second: true, siptest.NewAt(t, "udp", "127.0.0.3:0"): false} {
		peer.Send(r.addr, messageHead, "")
		equal(t, r.IsAt(r.accept(t, ""), to.Address), want)
	}
}
