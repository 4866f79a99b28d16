// Package testprog finds the outside programs that tests run, and collects their output.
package testprog

import (
	"os"
	"os/exec"
	"testing"
)

// SkipIfShort is for a test that runs another program. With -short, none does.
func SkipIfShort(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("it runs another program")
	}
}

// Require returns the path of program, and treats it as Missing if there is none.
func Require(t testing.TB, program, debianPackage string) string {
	t.Helper()
	SkipIfShort(t)
	path, err := exec.LookPath(program)
	if err != nil {
		Missing(t, program, "install the package "+debianPackage)
	}
	return path
}

// Missing skips the test and says how to get what it lacks. Under CI=true it fails the test, since a skip would hide
// the loss of coverage.
func Missing(t testing.TB, what, remedy string) {
	t.Helper()
	stop := t.Skipf
	if os.Getenv("CI") == "true" {
		stop = t.Fatalf
	}
	stop("%s is missing: %s", what, remedy)
}
