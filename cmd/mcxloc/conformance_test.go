package main

import (
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
)

func TestConformanceRefusesWrongUsage(t *testing.T) {
	t.Parallel()
	for line, cause := range map[string]string{
		"--target tls://127.0.0.1:1":                  "must be udp:// or tcp://",
		"--target tcp://127.0.0.1:1 --transport udp":  "contradicts",
		"--target tcp://127.0.0.1:1 --wait 1s":        "can't be used together",
		"--wait 1s --role lms":                        "--wait is for a client",
		"--role partner":                              "--role",
		"--run (":                                     "missing closing )",
		"--run nothing-has-this-name":                 "no case is selected",
		"--timeout 1ms":                               "at least 1s",
		"--set domain=example.com":                    "need --target",
		"--target tcp://127.0.0.1:1 --set usr=x":      `no setting "usr"; there are alias, chief,`,
		"--target tcp://127.0.0.1:1 --set user=ana":   "must be an identity",
		"--target tcp://127.0.0.1:1 --set domain=<b>": "must be a plain name",
		"--target tcp://127.0.0.1:1 --local 0.0.0.0":  "--local must be",
		"--partner-port 5070":                         "must differ",
	} {
		start(t, "conformance "+line).exits(2).printed().says(cause)
	}
}

func TestConformanceSelectsCases(t *testing.T) {
	t.Parallel()
	for line, want := range map[string]string{
		"--run too-brief|client/stop":                       "client/stop msserver/too-brief",
		`--run 10\.9\.3\.12`:                                "lms/override",
		"--run malformed --role client":                     "client/malformed",
		"--run trigger --standard-only --skip unauthorised": "lms/trigger-standard",
	} {
		var names []string
		for row := range strings.Lines(start(t, "conformance --list "+line).exits(0).stdout.String()) {
			names = append(names, strings.Fields(row)[0])
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("%s lists %s, want %s", line, got, want)
		}
	}
}

func TestConformanceExtractsAndOverwritesNothing(t *testing.T) {
	t.Parallel()
	folder := filepath.Join(t.TempDir(), "suite")
	start(t, "conformance --extract", folder).exits(0)
	start(t, "lms --check --config", filepath.Join(folder, "config", "conformance-lms.yaml")).exits(0)
	if _, err := os.Stat(filepath.Join(folder, "sipp", "lms", "notify.xml")); err != nil {
		t.Error(err)
	}
	start(t, "conformance --extract", folder).exits(1).says("is not overwritten")
}

func TestConformanceNamesThePackageOfSIPp(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	start(t, "conformance").exits(1).printed().says("sip-tester")
}

func TestConformanceStopsBeforeItsCases(t *testing.T) {
	t.Parallel()
	testprog.Require(t, "sipp", "sip-tester")
	silent, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = silent.Close() }()
	_, port, _ := net.SplitHostPort(silent.LocalAddr().String())
	earlier := writeFile(t, "report.xml", "<testsuite/>")
	start(t, "conformance --target udp://127.0.0.1:"+port, "--junit", earlier).exits(1).printed().says("does not answer OPTIONS within 3s")
	if text, err := os.ReadFile(earlier); err != nil || len(text) > 0 {
		t.Errorf("an earlier report is left: %q, %v", text, err)
	}
	start(t, "conformance --wait 1s --lms-port "+port).exits(1).says("wait for a client at 127.0.0.1:"+port, "Address already in use")
	_ = silent.Close()
	start(t, "conformance --wait 1s --lms-port "+port).exits(1).says("no client has registered")
	start(t, "conformance --html", filepath.Join(t.TempDir(), "absent", "r.html")).exits(1).printed().says("no such file")
}
