package main

import (
	"context"
	"regexp"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
)

func TestDemoOnce(t *testing.T) {
	t.Parallel()
	start(t, "demo --once").exits(0).prints("made up", "EMERGENCY", "403 Forbidden", "steps passed")
}

func TestDemoKeepsServing(t *testing.T) {
	t.Parallel()
	demo := start(t, "demo").prints("lmc locate --group")
	suggested := regexp.MustCompile(`lmc locate --group .*--server tcp://127\.0\.0\.1:\d+`).FindString(demo.stdout.String())
	start(t, suggested).exits(0).prints(`"user":"sip:ben@mc.example.org"`)
	demo.stop()
}

func TestDemoFailsWithItsStep(t *testing.T) {
	t.Parallel()
	ctx, interrupt := context.WithCancel(t.Context())
	interrupt()
	var stdout, stderr testprog.Output
	code := run(ctx, []string{"demo", "--once"}, &stdout, &stderr)
	if code != 1 || !strings.Contains(stderr.String(), "step 2 failed") || strings.Contains(stdout.String(), "passed") {
		t.Errorf("exit code %d:\n%s%s", code, &stdout, &stderr)
	}
}
