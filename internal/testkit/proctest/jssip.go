//go:build unix

package proctest

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
)

// StartJsSIP runs testdata/jssip/radio.js as a user at a fixed point, against a server's WebSocket port.
func StartJsSIP(t testing.TB, server Port, user, password string, latitude, longitude float64) *Process {
	t.Helper()
	node, script := testprog.Require(t, "node", "nodejs"), Testdata(t, "jssip/radio.js")
	if _, err := os.Stat(filepath.Join(filepath.Dir(script), "node_modules", "jssip", "package.json")); err != nil {
		testprog.Missing(t, "JsSIP", "run npm ci in testdata/jssip")
	}
	degrees := func(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }
	cmd := exec.Command(node, script, server.For("ws").Over("ws"), user, degrees(latitude), degrees(longitude))
	cmd.Env = []string{"MCXLOC_PASSWORD=" + password}
	return start(t, cmd)
}
