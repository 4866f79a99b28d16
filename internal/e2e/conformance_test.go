//go:build unix

package e2e

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
)

const (
	conformanceConfig = "config/conformance-lms.yaml"
	believesSIPp      = "TESTER=" + proctest.TesterHost
)

// passesAll wants a pass for every scenario in these folders of testdata/sipp.
func passesAll(t *testing.T, run *proctest.Process, folders ...string) {
	t.Helper()
	count := 0
	for _, folder := range folders {
		files, err := filepath.Glob(filepath.Join(proctest.Testdata(t, "sipp/"+folder), "*.xml"))
		if err != nil || len(files) == 0 || folder == "lms" && len(files) < 60 {
			t.Fatalf("%s has %d scenarios: %v", folder, len(files), err)
		}
		count += len(files)
	}
	if want := fmt.Sprintf("\n%d of %[1]d cases passed, in", count); !strings.Contains(run.Succeed().Stdout(), want) {
		t.Errorf("%s does not say %q", run, want)
	}
}

// startConforming starts a server that seeks SIPp over a transport.
func startConforming(t *testing.T, transport string) *proctest.LMS {
	t.Helper()
	text := strings.NewReplacer("address: tcp:", "address: "+transport+":", "address: [tcp:", "address: ["+transport+":").
		Replace(proctest.Read(t, proctest.Testdata(t, conformanceConfig)))
	return proctest.StartLMS(t, proctest.Write(t, "lms.yaml", text))
}

func TestConformanceOfOurOwnPeers(t *testing.T) {
	t.Parallel()
	run := proctest.Conformance(t)
	passesAll(t, run, "lms", "client", "msserver")
	if left, err := os.ReadDir(run.Dir()); err != nil || len(left) > 0 || run.Stderr() != "" {
		t.Errorf("it leaves %v in its folder (%v), and logs %q", left, err, run.Stderr())
	}
}

func TestConformanceOfSeparateServers(t *testing.T) {
	overEachTransport(t, func(t *testing.T, transport string) {
		lms := startConforming(t, transport)
		for range 2 { // the first run must not spoil the second
			passesAll(t, proctest.ConformanceOfLMS(t, lms.Port.Over(transport), lms.Upstream, lms.Partner), "lms")
		}
		msserver := lms.StartMSServer(proctest.Testdata(t, msserverConfig))
		passesAll(t, proctest.Conformance(t, "--role", "msserver", "--target", msserver.Port.Over(transport)), "msserver")
	})
}

func TestConformanceThroughKamailio(t *testing.T) {
	overEachTransportAndTLS(t, func(t *testing.T, transport string) {
		s := startProxiedWith(t, transport, proctest.Testdata(t, conformanceConfig), believesSIPp)
		target := s.proxy.Over(transport)
		if transport == "tls" {
			target = "tcp://" + newTLSLink(t, proctest.TesterHost, s.proxy.Outer(transport), s.ca.Config())
		}
		ports := proctest.FreePort(t)
		passesAll(t, proctest.ConformanceOfLMS(t, target, ports, ports+1, "--local", proctest.TesterHost), "lms")
		passesAll(t, proctest.Conformance(t, "--role", "msserver", "--target", target, "--local", proctest.TesterHost), "msserver")
	})
}

// These are the steps of docs/test-a-client.md.
func TestConformanceOfAClientThatRegisters(t *testing.T) {
	t.Parallel()
	port := proctest.FreePort(t)
	run := proctest.Conformance(t, "--wait", "20s", "--lms-port", port.String(), "--standard-only")
	run.Await("SIPp waits", func() bool { return strings.Contains(run.Stdout(), "Waiting for a client") && isTaken(port) })
	client(t, port.Over("udp"), "run", "--standard", "--user", "sip:unit7@fleet.example.com", "--at", "48.8584,2.2945")
	if out := run.Succeed().Stdout(); strings.Count(out, " PASS ") < 9 || strings.Contains(out, "history") {
		t.Errorf("%s has not run the standard's cases alone", run)
	}
}

// isTaken sends a keep-alive, since a trial bind could take the port from the program that is starting.
func isTaken(port proctest.Port) bool {
	conn, err := net.Dial("udp", port.Addr())
	if err != nil {
		return false
	}
	defer func() { _ = conn.Close() }()
	_, _ = conn.Write([]byte("\r\n\r\n"))
	_, err = conn.Write([]byte("\r\n\r\n")) // fails if the first was refused
	return err == nil
}

func TestConformanceWithOtherIdentities(t *testing.T) {
	t.Parallel()
	text := strings.NewReplacer("mc.example.org", "rail.example.com", "desk-*", "control*").
		Replace(strings.Replace(proctest.Read(t, proctest.Testdata(t, conformanceConfig)), "sip:lms@", "sip:where@", 1))
	lms := proctest.StartLMS(t, proctest.Write(t, "lms.yaml", text))
	run := func(args ...string) *proctest.Process {
		return proctest.ConformanceOfLMS(t, lms.Port.Over("tcp"), lms.Upstream, lms.Partner,
			append(args, "--set", "domain=rail.example.com", "--set", "lms=sip:where@rail.example.com")...)
	}
	passesAll(t, run("--set", "desk=sip:control-*@rail.example.com", "--set", "user=sip:train*@rail.example.com"), "lms")

	fixed := []string{"--set", "desk=sip:control@rail.example.com", "--set", "user=sip:t1@rail.example.com", "--set", "other=sip:t2@rail.example.com"}
	run(append(slices.Clip(fixed), "--standard-only")...).Succeed()
	mustSay(t, run(append(slices.Clip(fixed), "--run", "history-count")...), "UNMET lms/history-count", "users of whom the LMS knows nothing yet")
	lms.Stop()
	if !slices.ContainsFunc(lms.Fixes(), func(l proctest.Line) bool { return l.User == "sip:t1@rail.example.com" }) {
		t.Error("the user of the setting has not reported")
	}
}

func TestConformanceSaysWhichPreconditionIsUnmet(t *testing.T) {
	t.Parallel()
	lms := startConforming(t, "tcp")
	run := proctest.ConformanceOfLMS(t, lms.Port.Over("tcp"), lms.Upstream, lms.Partner,
		"--run", "request-list", "--set", "user=sip:ana@elsewhere.example.net")
	mustSay(t, run, "UNMET lms/request-list", "precondition: the report of sip:ana@elsewhere.example.net is accepted", "404 Not Found")

	lms.StartMSServer(proctest.Testdata(t, msserverConfig))
	run = proctest.ConformanceOfLMS(t, lms.Port.Over("tcp"), lms.Upstream, lms.Partner, "--run", "server-notify")
	mustSay(t, run, "UNMET lms/server-notify", "SIPp can listen at "+lms.Upstream.Addr())
}

func TestConformanceOfADeadPort(t *testing.T) {
	overEachTransport(t, func(t *testing.T, transport string) {
		target := proctest.FreePort(t).Over(transport)
		run := proctest.Conformance(t, "--target", target)
		if run.Wait() != 1 || run.Stdout() != "" || !strings.Contains(run.Stderr(), "nothing listens at "+target) {
			t.Errorf("%s does not fail at once, with the cause", run)
		}
	})
}

func TestScenariosRunByHand(t *testing.T) {
	t.Parallel()
	lms := startConforming(t, "udp")
	proctest.StartSIPp(t, "lms/history-fetch", "udp", lms.Port).Succeed()
	proctest.StartSIPp(t, "msserver/group-notify", "tcp", lms.StartMSServer(proctest.Testdata(t, msserverConfig)).Port).Succeed()
	refused := proctest.StartSIPp(t, "lms/report-latest", "udp", lms.Port, "-set", "desk", ben)
	if refused.Wait() == 0 || !strings.Contains(refused.Stderr(), "403 Forbidden") {
		t.Errorf("%s is not refused", refused)
	}
}

// mustSay wants the exit code 1, and each text in the report.
func mustSay(t *testing.T, run *proctest.Process, texts ...string) {
	t.Helper()
	if code := run.Wait(); code != 1 {
		t.Errorf("%s: exit code %d, want 1", run, code)
	}
	for _, text := range texts {
		if !strings.Contains(run.Stdout(), text) {
			t.Errorf("%s does not say %q", run, text)
		}
	}
}
