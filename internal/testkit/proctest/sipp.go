//go:build unix

package proctest

import (
	"os/exec"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
)

// StartSIPp runs a scenario of testdata/sipp as one does by hand, over "udp" or "tcp".
func StartSIPp(t testing.TB, scenario, transport string, server Port, args ...string) *Process {
	t.Helper()
	port := FreePort(t)
	return start(t, exec.Command(testprog.Require(t, "sipp", "sip-tester"), append(args, server.Addr(),
		"-sf", Testdata(t, "sipp/"+scenario+".xml"), "-oocsf", Testdata(t, "sipp/inbox.xml"), "-m", "1", "-t", transport[:1]+"1",
		"-i", loopback, "-bind_local", "-p", port.String(),
		"-ci", loopback, "-cp", (port+1).String(),
		"-mi", loopback, "-mp", (port+3).String(), // it takes the next but one too
		"-nostdin", "-deadcall_wait", "0", "-timeout", siptest.Patience.String(), "-timeout_error",
	)...))
}

// Conformance starts `mcxloc conformance`.
func Conformance(t testing.TB, args ...string) *Process {
	t.Helper()
	testprog.Require(t, "sipp", "sip-tester")
	return Mcxloc(t, append([]string{"conformance"}, args...)...)
}

// ConformanceOfLMS starts all LMS cases against an address such as tcp://127.0.0.1:5060. Behind it is one server, or
// several, with the file config/conformance-lms.yaml and these ports for the MC service server and the partner.
func ConformanceOfLMS(t testing.TB, target string, msserver, partner Port, args ...string) *Process {
	t.Helper()
	return Conformance(t, append([]string{"--target", target, "--msserver-port", msserver.String(), "--partner-port", partner.String()}, args...)...)
}
