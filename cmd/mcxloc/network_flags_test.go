package main

import (
	"fmt"
	"net/netip"
	"regexp"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/testcert"
	"github.com/mcxloc/mcxloc/internal/testkit/testdns"
)

func TestCommandsOverEveryStreamBySRV(t *testing.T) {
	t.Parallel()
	for transport, service := range map[string]string{"tcp": "_sip._tcp", "tls": "_sips._tcp", "ws": "", "wss": ""} {
		t.Run(transport, func(t *testing.T) {
			t.Parallel()
			ca, dns := testcert.New(t), testdns.New(t)
			server, client := ca.Issue("mc.test"), ca.Issue("ana.test")
			config := writeFile(t, "msserver.yaml", fmt.Sprintf(`{identity: "sip:mcs@mc.example.org", lab: true, listen: ["%s://127.0.0.1:0"],
  tls: {certificate: %q, key: %q, ca: %q, require-client-certificate: true}}`, transport, server.Certificate, server.Key, ca.File))
			log := start(t, "msserver --config", config, "--data", t.TempDir()).says(`"serving"`).stderr.String()
			port := netip.MustParseAddrPort(regexp.MustCompile(`127\.0\.0\.1:\d+`).FindString(log)).Port()
			address := transport + "://mc.test"
			if dns.SetHost("a.mc.test", "127.0.0.1"); service != "" {
				dns.SetSRV(service+".mc.test", testdns.SRV{Port: port, Target: "a.mc.test"})
			} else {
				dns.SetHost("mc.test", "127.0.0.1")
				address += fmt.Sprint(":", port)
			}
			all := []string{"--mc-server", address, "--resolver", dns.Addr().String()}
			if transport == "tls" || transport == "wss" {
				start(t, "lmc affiliate grp-fire --user ben", append(all, "--tls-ca", ca.File)...).exits(1)
				all = append(all, "--tls-certificate", client.Certificate, "--tls-key", client.Key)
				start(t, "msserver show ana", append(all, "--tls-ca", testcert.New(t).File)...).exits(1).says("unknown authority")
				all = append(all, "--tls-ca", ca.File)
			}
			start(t, "lmc affiliate grp-fire --user ana", all...).exits(0).prints("affiliated")
			start(t, "msserver show --group grp-fire", all...).exits(0).prints("sip:ana@")
		})
	}
}
