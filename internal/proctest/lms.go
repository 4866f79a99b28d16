//go:build unix

package proctest

import (
	"strings"
	"testing"
)

// LMS is `mcxloc lms` on one port for UDP and TCP, with a store that outlasts the process.
type LMS struct {
	*Process
	Port Port

	config, data string
}

// StartLMS starts a server with a configuration file, and waits until it serves.
func StartLMS(t testing.TB, config string) *LMS {
	t.Helper()
	s := &LMS{Port: FreePort(t), config: config, data: t.TempDir()}
	s.serve(t)
	return s
}

// Restart starts a server that has ended again, with the same port and store.
func (s *LMS) Restart() {
	s.t.Helper()
	s.serve(s.t)
}

func (s *LMS) serve(t testing.TB) {
	t.Helper()
	s.Process = Mcxloc(t, "lms", "--config", s.config, "--data", s.data, "--listen", s.Port.Over("udp")+","+s.Port.Over("tcp"))
	s.Await("the server serves", func() bool { return strings.Contains(s.Stderr(), `"message":"serving"`) })
}

// Fixes returns what a server that has ended holds in its store.
func (s *LMS) Fixes() []Line {
	s.t.Helper()
	return Mcxloc(s.t, "export", "fixes", "--json", "--data", s.data).Succeed().Lines()
}
