package testprog

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

// recorder notes how a test would have been stopped.
type recorder struct {
	testing.TB
	verdict string
}

func (r *recorder) Skipf(format string, args ...any) {
	r.verdict = "skip: " + fmt.Sprintf(format, args...)
}

func (r *recorder) Fatalf(format string, args ...any) {
	r.verdict = "fail: " + fmt.Sprintf(format, args...)
}

func TestRequire(t *testing.T) {
	SkipIfShort(t)
	dir := t.TempDir()
	present := filepath.Join(dir, "present")
	if err := os.WriteFile(present, nil, 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir)
	for _, c := range []struct{ program, ci, path, verdict string }{
		{"present", "true", present, ""},
		{"absent", "", "", "skip: absent is missing: install the package tools"},
		{"absent", "true", "", "fail: absent is missing: install the package tools"},
	} {
		t.Setenv("CI", c.ci)
		r := &recorder{TB: t}
		if path := Require(r, c.program, "tools"); path != c.path || r.verdict != c.verdict {
			t.Errorf("%s, CI=%s: got %q, %q; want %q, %q", c.program, c.ci, path, r.verdict, c.path, c.verdict)
		}
	}
}
