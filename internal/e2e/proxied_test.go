//go:build unix

package e2e

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
	"github.com/mcxloc/mcxloc/internal/testkit/testcert"
)

// overEachTransportAndTLS is for a system behind Kamailio. Over TLS, its inner side has mutual TLS too.
func overEachTransportAndTLS(t *testing.T, test func(t *testing.T, transport string)) {
	overEachTransport(t, test)
	t.Run("tls", func(t *testing.T) {
		t.Parallel()
		test(t, "tls")
	})
}

// extended returns a copy of a configuration file with further keys.
func extended(t *testing.T, path, keys string) string {
	t.Helper()
	return proctest.Write(t, filepath.Base(path), proctest.Read(t, path)+"\n"+keys+"\n")
}

func newProxy(t *testing.T) proctest.Proxy {
	t.Helper()
	return proctest.Proxy{Host: proctest.OuterHost, Port: proctest.FreePort(t)}
}

// startProxied starts the example system behind Kamailio, with further keys for the LMS and defines for Kamailio.
func startProxied(t *testing.T, transport, keys string, defines ...string) system {
	t.Helper()
	return startProxiedWith(t, transport, extended(t, proctest.Testdata(t, exampleConfig), keys), defines...)
}

// startProxiedWith is startProxied for any file of the LMS.
func startProxiedWith(t *testing.T, transport, config string, defines ...string) system {
	t.Helper()
	s := system{t: t, domain: homeDomain, proxy: newProxy(t), transport: transport, ca: testcert.New(t)}
	s.lms = proctest.StartLMS(t, s.lmsFile(config))
	s.startRest(msserverConfig, defines...)
	return s
}

// startProxiedPartners starts both example systems, which reach each other only through their Kamailios.
func startProxiedPartners(t *testing.T, transport string) (system, system) {
	t.Helper()
	first := system{t: t, domain: homeDomain, proxy: newProxy(t), transport: transport, ca: testcert.New(t)}
	second := first
	second.domain, second.proxy = partnerDomain, proctest.Proxy{Host: proctest.PartnerOuterHost, Port: proctest.FreePort(t)}
	first.lms = proctest.StartLMS(t, first.lmsFile(withoutPeriod(t, exampleConfig)))
	second.lms = first.lms.StartPartner(second.lmsFile(withoutPeriod(t, partnerConfig)))
	first.startRest(msserverConfig, first.peering(second)...)
	second.startRest(partnerMSServerConfig, second.peering(first)...)
	return first, second
}

// inner is the transport between the proxy and the servers.
func (s system) inner() string {
	if s.transport == "tls" {
		return "tls"
	}
	return "tcp"
}

// serverFile returns a copy of the file of the server "lms" or "mcs" that sends through the proxy. Over TLS it believes
// the proxy's certificate, and no address.
func (s system) serverFile(config, name string) string {
	text := proctest.Read(s.t, config) + "\nproxy: " + s.proxy.Inner(s.inner()) + "\n"
	if s.transport == "tls" {
		leaf := s.ca.Issue(name+"."+s.domain, "127.0.0.1")
		text = strings.Replace(text, "trusted: [127.0.0.1]", "trusted-certificates: [proxy."+s.domain+"]", 1) +
			fmt.Sprintf("tls: {certificate: %q, key: %q, ca: %q, require-client-certificate: true}\n", leaf.Certificate, leaf.Key, leaf.CA)
	}
	return proctest.Write(s.t, name+".yaml", text)
}

func (s system) lmsFile(config string) string { return s.serverFile(config, "lms") }

func (s system) peering(partner system) []string {
	return []string{
		proctest.Text("PARTNER_DOMAIN", partner.domain), "PARTNER_NET=" + partner.proxy.Host,
		proctest.Hop("PARTNER", s.inner(), partner.proxy.Outer(s.inner())),
		proctest.Text("PARTNER_NAME", "^proxy[.]"+dotted(partner.domain)+"$"),
	}
}

func dotted(domain string) string { return strings.ReplaceAll(domain, ".", "[.]") }

// startRest starts the MC service server and Kamailio.
func (s *system) startRest(msserver string, defines ...string) {
	s.t.Helper()
	s.msserver = s.lms.StartMSServer(s.serverFile(proctest.Testdata(s.t, msserver), "mcs"))
	s.startKamailio(s.proxy, defines...)
}

func (s system) startKamailio(proxy proctest.Proxy, defines ...string) *proctest.Process {
	s.t.Helper()
	if s.transport == "tls" {
		defines = append(defines, proctest.TLS(s.t, s.ca.Issue("proxy."+s.domain, "127.0.0.1", proxy.Host))...)
		defines = append(defines, proctest.Text("SERVER_NAME", "^(lms|mcs)[.]"+dotted(s.domain)+"$"))
	}
	return proxy.Start(s.t, append(defines, proctest.Text("DOMAIN", s.domain),
		proctest.Hop("LMS", s.inner(), s.lms.Port.For(s.inner()).Addr()),
		proctest.Hop("MCS", s.inner(), s.lms.Upstream.For(s.inner()).Addr()),
	)...)
}
