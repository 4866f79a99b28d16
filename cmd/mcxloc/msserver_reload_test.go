//go:build unix

package main

import (
	"os"
	"regexp"
	"syscall"
	"testing"
)

// The signal reaches every server in the process, so this test runs alone.
func TestHangUpReloadsTheMSServer(t *testing.T) {
	const head = "identity: sip:mcs@mc.example.org\ndomain: mc.example.org\nlisten: [tcp://127.0.0.1:0]\ntrusted: [127.0.0.1]\n"
	file := writeFile(t, "msserver.yaml", head+"groups: [{id: sip:fire@mc.example.org}]")
	server := start(t, "msserver --config", file, "--data", t.TempDir()).says(`"serving"`)
	address := regexp.MustCompile(`tcp://127\.0\.0\.1:\d+`).FindString(server.stderr.String())
	hangUp := func(text string, said ...string) {
		t.Helper()
		if err := os.WriteFile(file, []byte(head+text), 0o600); err != nil {
			t.Fatal(err)
		}
		if err := syscall.Kill(os.Getpid(), syscall.SIGHUP); err != nil {
			t.Fatal(err)
		}
		server.says(said...)
	}
	hangUp("group: []", "not reloaded", "unknown key")
	start(t, "lmc affiliate fire --user ana --mc-server", address).exits(0)
	hangUp("min-expires: 10s\ngroups: [{id: sip:fire@mc.example.org, members: []}]", `"reloaded"`, `"keys":["min-expires"]`)
	start(t, "lmc affiliate fire --user ana --mc-server", address).exits(1).says("403")
}
