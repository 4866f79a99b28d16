//go:build unix

package e2e

import (
	"os"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
)

func TestInstalledDemoRunsInAnEmptyFolder(t *testing.T) {
	t.Parallel()
	demo := proctest.Mcxloc(t, "demo", "--once").Succeed()
	if !strings.Contains(demo.Stdout(), ana) {
		t.Errorf("the demo does not show %s", ana)
	}
	if left, err := os.ReadDir(demo.Dir()); err != nil || len(left) > 0 {
		t.Errorf("the demo left %v (%v)", left, err)
	}
}
