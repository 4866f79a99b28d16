//go:build unix

package proctest

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/mcxloc/mcxloc/internal/siptest"
	"github.com/mcxloc/mcxloc/internal/testprog"
)

const sippErrorFile = "errors.log"

// SIPp is one run of a scenario.
type SIPp struct{ *Process }

// StartSIPp runs a scenario file once, over "udp" or "tcp", with testdata/sipp/inbox.xml for what comes out of call.
func StartSIPp(t testing.TB, scenario, transport string, server Port) SIPp {
	t.Helper()
	return StartSIPpAt(t, scenario, transport, FreePort(t), server)
}

// StartSIPpAt is StartSIPp on a port from FreePort, for a party whose address the server has in its file.
func StartSIPpAt(t testing.TB, scenario, transport string, port, server Port) SIPp {
	t.Helper()
	return callSIPp(t, scenario, transport, loopback, port, server.Addr())
}

// StartTester is StartSIPp from TesterHost, to any host and port.
func StartTester(t testing.TB, scenario, transport, to string) SIPp {
	t.Helper()
	return callSIPp(t, scenario, transport, TesterHost, FreePort(t), to)
}

func callSIPp(t testing.TB, scenario, transport, host string, port Port, to string) SIPp {
	t.Helper()
	return startSIPp(t, scenario, transport, host, port, to, "-oocsf", Testdata(t, "sipp/inbox.xml"), "-m", "1")
}

// ServeSIPp runs a scenario that begins by receiving, on a port from FreePort, until so many calls have ended.
func ServeSIPp(t testing.TB, scenario, transport string, port Port, calls int) SIPp {
	t.Helper()
	return startSIPp(t, scenario, transport, loopback, port, "-m", strconv.Itoa(calls))
}

func startSIPp(t testing.TB, scenario, transport, host string, port Port, args ...string) SIPp {
	t.Helper()
	s := SIPp{start(t, exec.Command(testprog.Require(t, "sipp", "sip-tester"), append(args,
		"-sf", scenario, "-t", transport[:1]+"1",
		"-i", host, "-bind_local", "-p", port.String(),
		"-ci", loopback, "-cp", (port+1).String(),
		"-mi", loopback, "-mp", (port+3).String(), // it takes the next but one too
		"-nostdin", "-timeout", siptest.Patience.String(), "-timeout_error",
		"-trace_err", "-error_file", sippErrorFile,
	)...))}
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("SIPp's errors:\n%s", tail(s.Errors()))
		}
	})
	return s
}

// Errors returns SIPp's error log, which names each failed check. Its standard error has only the last entry.
func (s SIPp) Errors() string {
	data, _ := os.ReadFile(filepath.Join(s.Dir(), sippErrorFile)) // there is none before the first entry
	return string(data)
}
