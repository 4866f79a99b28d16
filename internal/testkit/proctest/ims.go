//go:build unix

package proctest

import (
	"log/slog"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/hss"
	"github.com/mcxloc/mcxloc/internal/testkit/ims"
	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
)

// SCSCF is where an IMS core listens. A server's file needs that before the core can be told where the server is.
type SCSCF struct {
	Port Port // from FreePort; clients use it
}

// ISC returns the address for the system's servers, as their files have it.
func (s SCSCF) ISC() string { return Port(ims.Core{Port: int(s.Port)}.ISCPort()).Over("tcp") }

// Start runs the core of testdata/ims before an LMS and its MC service server, and waits until it can register users.
func (s SCSCF) Start(t testing.TB, lms, msserver Port) (*Process, *hss.Server) {
	t.Helper()
	requireKamailioModule(t, "cdp", "kamailio-ims-modules")
	requireKamailioModule(t, "presence", "kamailio-presence-modules")
	Testdata(t, "ims/scscf.cfg")
	core := ims.Core{Folder: Testdata(t, "ims"), Port: int(s.Port), LMS: int(lms), MSServer: int(msserver)}
	subscribers, err := core.StartHSS(slog.New(slog.NewTextHandler(t.Output(), nil)))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(subscribers.Close)
	cmd, err := core.SCSCF(testprog.Require(t, "kamailio", "kamailio"), t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	process := start(t, cmd)
	process.Await("the S-CSCF reaches its HSS", subscribers.Connected)
	return process, subscribers
}
