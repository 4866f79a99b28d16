//go:build unix

package proctest

import (
	"os"
	"strings"
	"syscall"
)

// Reload changes the server's file and sends SIGHUP. It reports whether the server has taken the new one.
func (s *Server) Reload(old, replacement string) (taken bool) {
	s.t.Helper()
	before, after, found := strings.Cut(Read(s.t, s.Config), old)
	if !found {
		s.t.Fatalf("%s does not hold %q", s.Config, old)
	}
	logged := len(s.Stderr())
	if err := os.WriteFile(s.Config, []byte(before+replacement+after), 0o600); err != nil {
		s.t.Fatal(err)
	}
	if err := s.cmd.Process.Signal(syscall.SIGHUP); err != nil {
		s.t.Fatal(err)
	}
	s.Await("the file is read", func() bool { return strings.Contains(s.Stderr()[logged:], "reloaded") })
	return !strings.Contains(s.Stderr()[logged:], "not reloaded")
}

// Maintain runs a command, such as erase, on the server's file and store.
func (s *Server) Maintain(args ...string) *Process {
	s.t.Helper()
	return Mcxloc(s.t, append(args, "--config", s.Config, "--data", s.data)...)
}
