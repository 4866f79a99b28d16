package sip

import (
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testcert"
)

// notifiedOverTLS subscribes through a proxy that speaks TLS. The text "[clear]" in a line is a UDP listener, which
// nothing may reach.
func notifiedOverTLS(t *testing.T, lines ...string) (n *notifying, proxy, inTheClear *siptest.Peer) {
	ca := testcert.New(t)
	n = newNotifying(t, secured(ca), "position")
	proxy, inTheClear = siptest.NewTLS(t, "tls", ca.Config("127.0.0.1")), siptest.New(t, "udp")
	for i := range lines {
		lines[i] = strings.ReplaceAll(lines[i], "[clear]", inTheClear.Addr())
	}
	n.subscribe(proxy, lines...)
	return n, proxy, inTheClear
}

func TestADialogThatBeganOnTLSStaysThere(t *testing.T) {
	for name, lines := range map[string][]string{
		"route without a transport": {"Record-Route: <sip:[clear];lr>"},
		"route that names UDP":      {"Record-Route: <sip:[clear];transport=udp;lr>"},
		"no route":                  {"Via: [via], SIP/2.0/UDP [clear];branch=z9hG4bK1", "Contact: <sip:desk@[clear]>"},
	} {
		t.Run(name, func(t *testing.T) {
			n, proxy, inTheClear := notifiedOverTLS(t, lines...)
			wantNotify(t, proxy, "active", "position").Reply(200)
			equal(t, n.dialog.Destination.Address.Transport, TLS)
			equal(t, len(inTheClear.Requests()), 0)
		})
	}
}

func TestARefreshInTheClearDoesNotMoveADialogOffTLS(t *testing.T) {
	n, proxy, inTheClear := notifiedOverTLS(t)
	wantNotify(t, proxy, "active", "position").Reply(200)
	n.addr = n.Addresses()[1].hostPort()
	n.subscribe(inTheClear)
	proxy.Request("NOTIFY")
	equal(t, len(inTheClear.Requests()), 0)
}

func TestAPathThatCameOverTLSIsFollowedOverTLS(t *testing.T) {
	ca := testcert.New(t)
	r, proxy := start(t, secured(ca), nil), siptest.NewTLS(t, "tls", ca.Config("127.0.0.1"))
	proxy.Send(r.addr, with(registerHead, "Contact: <sip:ana@127.0.0.9>", "Path: <sip:127.0.0.1:5061;lr>"), "")
	in := next(t, r.incoming)
	defer in.Accept()
	bindings, _, err := registrar.Bindings(in)
	must(t, err)
	equal(t, bindings[0].Destination.Address, Address{TLS, "127.0.0.1", 5061})
}
