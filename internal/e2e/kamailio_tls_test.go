//go:build unix

package e2e

import (
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testcert"
)

func TestKamailioKnowsServersAndThePartnerByCertificate(t *testing.T) {
	t.Parallel()
	ca, proxy := testcert.New(t), newProxy(t)
	holder := func(names ...string) *siptest.Peer { return siptest.NewTLS(t, "tls", ca.Config(names...)) }
	lms, inner, outer := holder("lms.mc.example.org", "127.0.0.1"), proxy.Port.For("tls").Addr(), proxy.Outer("tls")
	// Every peer here is at the partner's address, and at the servers'.
	proxy.Start(t, append(proctest.TLS(t, ca.Issue("proxy.mc.example.org", "127.0.0.1", proxy.Host)),
		proctest.Hop("LMS", "tls", lms.Addr()), "PARTNER_NET=127.0.0.1")...)

	asServer, asPartner := head("MESSAGE", mcsID, "[unique]", locationType), head("MESSAGE", partnerID, "[unique]", locationType)
	for _, stranger := range []*siptest.Peer{holder(), holder("radio.mc.example.org")} {
		stranger.Ask(inner, 403, asServer, "")
		stranger.Ask(outer, 403, asPartner, "")
	}
	server, partner := holder("mcs.mc.example.org"), holder("proxy.partner.example.net")
	partner.Ask(inner, 403, asServer, "")
	server.Ask(outer, 403, asPartner, "")
	siptest.New(t, "tcp").Ask(proxy.Outer("tcp"), 403, asPartner, "")

	// It is as large as the presence document of 5,000 members.
	body := strings.Repeat("x", 1<<20)
	server.Send(inner, asServer, body)
	m := lms.Accept("MESSAGE")
	if checkHeader(t, m, "P-Asserted-Identity", "<"+mcsID+">"); m.Body != body {
		t.Errorf("got %d bytes of %d", len(m.Body), len(body))
	}
	partner.Send(outer, asPartner, "")
	checkHeader(t, lms.Accept("MESSAGE"), "P-Asserted-Identity", "<"+partnerID+">")
}
