//go:build unix

package proctest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
)

// baresipConfig loads no module but the one that reads the account, and has a closed port as its name server.
const baresipConfig = `sip_listen %s
net_interface 127.0.0.1
dns_server %s
module_path %s
module_app account.so
`

// StartBaresip has baresip register a user with a server over "udp" or "tcp". It prints every SIP message.
func StartBaresip(t testing.TB, server Port, transport, user, password string) *Process {
	t.Helper()
	program, err := filepath.EvalSymlinks(testprog.Require(t, "baresip", "baresip-core"))
	if err != nil {
		t.Fatal(err)
	}
	port, modules := FreePort(t), filepath.Join(filepath.Dir(program), "..", "lib", "baresip", "modules")
	// It takes the next port too, for TLS.
	folder := filepath.Dir(Write(t, "config", fmt.Sprintf(baresipConfig, port.Addr(), (port+2).Addr(), modules)))
	account := fmt.Sprintf("<%s>;auth_pass=%s;outbound=\"sip:%s;transport=%s\";regint=600\n", user, password, server.Addr(), transport)
	if err := os.WriteFile(filepath.Join(folder, "accounts"), []byte(account), 0o600); err != nil {
		t.Fatal(err)
	}
	return start(t, exec.Command(program, "-4", "-s", "-f", folder))
}
