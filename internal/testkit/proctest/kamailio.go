//go:build unix

package proctest

import (
	"net"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/testcert"
	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
)

// Hosts on loopback, as testdata/kamailio has them. Servers and the proxies' inner sides are at 127.0.0.1.
const (
	OuterHost        = "127.0.0.2"
	PartnerOuterHost = "127.0.0.3"
	TesterHost       = "127.0.0.9"
)

// Proxy is where a Kamailio listens. A server's file needs that before Kamailio can be told where the server is.
type Proxy struct {
	Host string // the outer one
	Port Port   // from FreePort; TLS has the next
}

// Outer returns the host and port for clients of a transport.
func (p Proxy) Outer(transport string) string { return p.Port.For(transport).At(p.Host) }

// Over returns the address for clients, as flags have it.
func (p Proxy) Over(transport string) string { return transport + "://" + p.Outer(transport) }

// Inner returns the address for the system's own servers, as their files have it.
func (p Proxy) Inner(transport string) string { return p.Port.For(transport).Over(transport) }

// Text makes a define whose value is a string.
func Text(name, value string) string { return name + "=" + strconv.Quote(value) }

// Hop makes a define that says where a server or the partner's proxy is.
func Hop(name, transport, hostPort string) string {
	return Text(name, "sip:"+hostPort+";transport="+transport)
}

// Start runs testdata/kamailio/proxy.cfg with further defines, and waits until it listens. A hop that they leave out
// leads to a closed port, since the default's belongs to whoever runs the examples by hand.
func (p Proxy) Start(t testing.TB, defines ...string) *Process {
	t.Helper()
	Testdata(t, "kamailio/tester.cfg")
	Testdata(t, "kamailio/dispatcher.cfg")
	Testdata(t, "kamailio/users/subscriber")
	return p.StartWith(t, "kamailio/proxy.cfg", defines...)
}

// StartWith is Start for another file in testdata.
func (p Proxy) StartWith(t testing.TB, config string, defines ...string) *Process {
	t.Helper()
	args := []string{
		"-DD", "-E", "-m", "1024", "-M", "32", "-Y", t.TempDir(), "-w", Testdata(t, "kamailio"), "-f", Testdata(t, config),
		"-A", "OUTER_IP=" + p.Host, "-A", "PORT=" + p.Port.String(), "-A", "TLS_PORT=" + p.Port.For("tls").String(),
	}
	for _, hop := range []string{"LMS", "MCS", "PARTNER"} {
		if !slices.ContainsFunc(defines, func(define string) bool { return strings.HasPrefix(define, hop+"=") }) {
			args = append(args, "-A", Hop(hop, "tcp", (p.Port+2).Addr()))
		}
	}
	for _, define := range defines {
		args = append(args, "-A", define)
	}
	cmd := exec.Command(testprog.Require(t, "kamailio", "kamailio"), args...)
	// It forks its workers, which must end with it.
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	process := start(t, cmd)
	// It binds UDP first and the inner side last, and what comes before the workers are ready waits in the sockets.
	inner := p.Port
	if slices.Contains(defines, withTLS) {
		inner = inner.For("tls")
	}
	process.Await("Kamailio listens", func() bool {
		conn, err := net.Dial("tcp", inner.Addr())
		if err == nil {
			_ = conn.Close()
		}
		return err == nil
	})
	return process
}

const withTLS = "WITH_TLS"

// TLS returns the defines for TLS with a certificate.
func TLS(t testing.TB, leaf testcert.Leaf) []string {
	t.Helper()
	requireKamailioModule(t, "tls", "kamailio-tls-modules")
	return []string{withTLS, Text("CERTIFICATE", leaf.Certificate), Text("KEY", leaf.Key), Text("CA", leaf.CA)}
}

// requireKamailioModule is for a module that comes in a package of its own. Kamailio says whether it can load it.
func requireKamailioModule(t testing.TB, module, debianPackage string) {
	t.Helper()
	probe := Write(t, "probe.cfg", "loadmodule \""+module+".so\"\nrequest_route { exit; }\n")
	if exec.Command(testprog.Require(t, "kamailio", "kamailio"), "-c", "-l", loopback, "-f", probe).Run() != nil {
		testprog.Missing(t, "Kamailio's "+module+".so", "install the package "+debianPackage)
	}
}
