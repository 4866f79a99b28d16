// Package testprog finds the outside programs that tests run.
package testprog

import (
	"os"
	"os/exec"
	"testing"
)

// Require returns the path of program. When it is missing the test is skipped,
// except under CI=true, where a skip would hide the loss of coverage.
func Require(t testing.TB, program, debianPackage string) string {
	t.Helper()
	path, err := exec.LookPath(program)
	if err == nil {
		return path
	}
	stop := t.Skipf
	if os.Getenv("CI") == "true" {
		stop = t.Fatalf
	}
	stop("%s is missing: install the package %s", program, debianPackage)
	return ""
}
