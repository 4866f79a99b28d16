//go:build unix

package e2e

import (
	"html"
	"io"
	"net"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
)

func oldestFirst(message string) string {
	fix := regexp.MustCompile(`(?s)<location-info.*?</location-info>`)
	fixes := fix.FindAllString(message, -1)
	return fix.ReplaceAllStringFunc(message, func(string) string {
		last := fixes[len(fixes)-1]
		fixes = fixes[:len(fixes)-1]
		return last
	})
}

// RFC 6665 4.1.2.4 lets a NOTIFY overtake the 200 for its SUBSCRIBE.
func TestConformanceTakesANotifyBeforeItsResponse(t *testing.T) {
	t.Parallel()
	peer, args := startPeer(t, "lms")
	var swaps atomic.Int32
	relay := newForwarder(t, func() (net.Conn, error) { return net.Dial("tcp", peer.Addr()) }, func(near, far net.Conn) {
		held := ""
		go rewrite(unchanged).pass(far, near)
		go eachMessage(far, func(message string) error {
			if strings.HasPrefix(message, "SIP/2.0 200") && strings.Contains(message, " SUBSCRIBE\r\n") {
				held = message
				swaps.Add(1)
				return nil
			}
			_, err := io.WriteString(near, message+held)
			held = ""
			return err
		})
	})
	proctest.Conformance(t, append(args, "--target", "tcp://"+relay, "--run", "subscribe-refresh")...).Succeed()
	if swaps.Load() != 4 {
		t.Errorf("%d responses were held back, want 4", swaps.Load())
	}
}

// Each fault is a relay before a real peer. The control is a case that the fault does not touch.
func TestConformanceFailsAWrongPeer(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		fault           string
		in, out         rewrite
		name, control   string
		expected, found string
	}{
		{"drops the label", unchanged, replacing(` label="[^"]*"`, ""),
			"lms/notify", "lms/subscribe", "wanted the UE label", "NOTIFY"},
		{"gives a server the label", unchanged, replacing(`</CurrentLocation>`, `$0<reporter xmlns="urn:x-mcxloc:1" label="cab radio"/>`),
			"lms/server-notify", "lms/subscribe", "wanted no UE label", "cab radio"},
		{"ignores de-affiliation", replacing(`entity="sip:grp-(\d+)@([^"]+)">(\s*<tuple id="sip:ben-)`,
			`entity="sip:grp-$1@$2"><tuple id="sip:ana-$1@$2"><status><m:affiliation client="urn:uuid:00000000-0000-4000-8000-000000000001"/></status></tuple>$3`),
			unchanged, "lms/group-de-affiliation", "lms/subscribe", "the de-affiliation is notified", "not that within"},
		{"sends history oldest first", unchanged, oldestFirst,
			"lms/history-span", "lms/history-status", "wanted the fixes of 09:04, 09:03, 09:02, newest first", "measured 09:02:00, 09:03:00, 09:04:00"},
		{"skips authorisation", replacing(`(P-Asserted-Identity: <sip:)ben-`, "${1}desk-"), unchanged,
			"lms/request-unauthorised", "lms/subscribe", "the request of a user without the right gets 403", "200 OK"},
		{"answers a refresh from its store", replacing(` refresh="true"`, ""), unchanged,
			"lms/request-refresh", "lms/request-list", "the device is asked", "the last message was MESSAGE"},
		{"keeps a removed affiliation", replacing(`(?s)^(PUBLISH .*Expires: )0`, "${1}4294967295"), unchanged,
			"msserver/affiliation", "msserver/too-brief", "wanted no affiliation", "affiliated"},
		{"reports after an empty configuration", replacing(`(ConfigScope=)"Full"(>\s*<TriggeringCriteria>)\s*<GeographicalAreaChange/>`,
			`$1"Full"$2<PeriodicReport TriggerId="on">1</PeriodicReport><GeographicalAreaChange/>`), unchanged,
			"client/stop", "client/request", "no report comes in 1.5 s; wanted no report", "MESSAGE report"},
		{"puts markup in a warning", unchanged, replacing(`"192 invalid`, `"<script>]]>&`),
			"lms/request-no-target", "lms/subscribe", "wanted the warning 192", "<script>]]>&"},
	} {
		t.Run(c.fault, func(t *testing.T) {
			t.Parallel()
			role, _, _ := strings.Cut(c.name, "/")
			peer, args := startPeer(t, role)
			run := proctest.Conformance(t, append(args, "--role", role, "--target", "tcp://"+newRelay(t, peer, c.in, c.out),
				"--run", "^("+c.name+"|"+c.control+")$", "--timeout", "6s", "--html", "report.html", "--junit", "report.xml")...)
			mustSay(t, run, "FAIL "+c.name, "PASS   "+c.control, c.expected, c.found, "1 of 2 cases passed, 1 failed")
			for _, file := range []string{"report.html", "report.xml"} {
				text := proctest.Read(t, filepath.Join(run.Dir(), file))
				if plain := html.UnescapeString(text); strings.Contains(text, "<script") || !strings.Contains(plain, c.expected) || !strings.Contains(plain, c.found) {
					t.Errorf("%s does not name the cause, as text:\n%s", file, text)
				}
			}
		})
	}
}

// startPeer returns the port of a real peer, and the flags that say where it seeks SIPp.
func startPeer(t *testing.T, role string) (proctest.Port, []string) {
	t.Helper()
	if role == "client" {
		port := proctest.FreePort(t)
		radio := client(t, (port + 1).Over("tcp"), "run", "--user", ana, "--at", "48.8584,2.2945", "--no-register", "--listen", port.Over("tcp"))
		radio.Await("the client listens", func() bool {
			conn, err := net.Dial("tcp", port.Addr())
			return err == nil && conn.Close() == nil
		})
		return port, []string{"--lms-port", (port + 1).String()}
	}
	lms := startConforming(t, "tcp")
	if role == "msserver" {
		return lms.StartMSServer(proctest.Testdata(t, msserverConfig)).Port, nil
	}
	return lms.Port, []string{"--msserver-port", lms.Upstream.String(), "--partner-port", lms.Partner.String()}
}
