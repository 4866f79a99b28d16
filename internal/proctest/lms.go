//go:build unix

package proctest

import (
	"path/filepath"
	"strings"
	"testing"
)

// The ports in the example files, which belong to whoever runs those by hand.
const (
	exampleLMS      Port = 5060
	exampleMSServer Port = 5070
)

// LMS is `mcxloc lms`.
type LMS struct {
	*Server
	// Upstream is where it looks for its MC service server. Nothing listens there until the test sees to it.
	Upstream Port
}

// StartLMS starts a server with a configuration file, and waits until it serves.
func StartLMS(t testing.TB, config string) *LMS {
	t.Helper()
	port, upstream := FreePort(t), FreePort(t)
	return &LMS{startServer(t, "lms", withPorts(t, config, port, upstream), port), upstream}
}

// StartMSServer starts the LMS's MC service server with a configuration file, and waits until it serves.
func (s *LMS) StartMSServer(config string) *Server {
	s.t.Helper()
	return startServer(s.t, "msserver", withPorts(s.t, config, s.Port, s.Upstream), s.Upstream)
}

// withPorts returns the path of a copy of a configuration file, with the test's ports in place of the examples'.
func withPorts(t testing.TB, config string, lms, msserver Port) string {
	t.Helper()
	ports := strings.NewReplacer(exampleLMS.Addr(), lms.Addr(), exampleMSServer.Addr(), msserver.Addr())
	return Write(t, filepath.Base(config), ports.Replace(Read(t, config)))
}

// Fixes returns what a server that has ended holds in its store.
func (s *LMS) Fixes() []Line {
	s.t.Helper()
	return Mcxloc(s.t, "export", "fixes", "--json", "--data", s.data).Succeed().Lines()
}
