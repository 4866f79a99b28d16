package main

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func isAbsent(t *testing.T, path string) {
	t.Helper()
	if _, err := os.Stat(path); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("%s should not exist: %v", path, err)
	}
}

func TestCheck(t *testing.T) {
	t.Parallel()
	data := filepath.Join(t.TempDir(), "data")
	good := writeFile(t, "good.yaml", configHead)
	start(t, "lms --check --config", good, "--data", data).exits(0).printed(good + ": ok")
	isAbsent(t, data)

	bad := writeFile(t, "bad.yaml", configHead+"polcy: []\n")
	start(t, "lms --check --config", bad).exits(1).printed().says("bad.yaml:4", "polcy")
	start(t, "lms --check --config absent.yaml").exits(1).says("absent.yaml: no such file")
	start(t, "lms --check --listen tcp://127.0.0.1:0").exits(2).says("--check needs --config")
}

func TestLabServerSaysSoOnce(t *testing.T) {
	t.Parallel()
	const line = "lab server: loopback only, any domain, From is believed, and everything is permitted"
	if log := startServer(t).stop().printed().stderr.String(); strings.Count(log, line) != 1 {
		t.Errorf("the lab server's log:\n%s", log)
	}
	if log := startServer(t, "--config", writeFile(t, "lms.yaml", configHead)).stop().stderr.String(); strings.Contains(log, "lab") {
		t.Errorf("a configured server's log:\n%s", log)
	}
}

// No host has an address of RFC 5737, so an attempt to bind would give another message.
func TestLabServerRefusesANetworkListener(t *testing.T) {
	t.Parallel()
	data := filepath.Join(t.TempDir(), "data")
	const line = "lms --listen tcp://127.0.0.1:0,udp://192.0.2.1:0 --data"
	start(t, line, data).exits(1).says("udp://192.0.2.1:0 is not loopback")
	start(t, line, data, "--config", writeFile(t, "lab.yaml", configHead+"lab: true\n")).exits(1).says("is not loopback")
	isAbsent(t, data)
}

func TestPortInUse(t *testing.T) {
	t.Parallel()
	taken := startServer(t).hostPort
	start(t, "lms --listen tcp://"+taken+" --data", t.TempDir()).exits(1).says(taken, "in use")
}
