//go:build unix

package proctest

import (
	"net"
	"os/exec"
	"syscall"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testprog"
)

// StartKamailio runs testdata/kamailio/proxy.cfg on a port, before the LMS on another, and waits until it listens.
func StartKamailio(t testing.TB, port, lms Port) *Process {
	t.Helper()
	cmd := exec.Command(testprog.Require(t, "kamailio", "kamailio"),
		"-DD", "-E", "-Y", t.TempDir(), "-f", Testdata(t, "kamailio/proxy.cfg"),
		"-A", "PROXY_PORT="+port.String(), "-A", "LMS_PORT="+lms.String(),
	)
	// It forks its workers, which must end with it.
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	p := start(t, cmd)
	// It binds UDP before TCP, and what comes before the workers are ready waits in the sockets.
	p.Await("Kamailio listens", func() bool {
		conn, err := net.Dial("tcp", port.Addr())
		if err == nil {
			_ = conn.Close()
		}
		return err == nil
	})
	return p
}
