//go:build unix

package proctest

import (
	"path/filepath"
	"strings"
	"testing"
)

// The ports in the example files, which belong to whoever runs those by hand.
const (
	exampleLMS             Port = 5060
	exampleMSServer        Port = 5070
	examplePartner         Port = 5160
	examplePartnerMSServer Port = 5170
)

// LMS is `mcxloc lms`.
type LMS struct {
	*Server
	// Upstream and Partner are where it looks for its MC service server and for its partner's LMS. Nothing listens
	// there until the test sees to it.
	Upstream, Partner Port

	ports []string // each example's address, and then the test's
}

// StartLMS starts a server with a configuration file, and waits until it serves.
func StartLMS(t testing.TB, config string) *LMS {
	t.Helper()
	port := FreePort(t)
	s := &LMS{Upstream: FreePort(t), Partner: FreePort(t)}
	s.ports = []string{
		exampleLMS.Addr(), port.Addr(), exampleMSServer.Addr(), s.Upstream.Addr(), examplePartner.Addr(), s.Partner.Addr(),
	}
	s.Server = startServer(t, "lms", s.withPorts(t, config), port)
	return s
}

// StartPartner starts the LMS of the partner system with a configuration file, and waits until it serves.
func (s *LMS) StartPartner(config string) *LMS {
	s.t.Helper()
	partner := &LMS{Upstream: FreePort(s.t), Partner: s.Port}
	partner.ports = append([]string{examplePartnerMSServer.Addr(), partner.Upstream.Addr()}, s.ports...)
	partner.Server = startServer(s.t, "lms", partner.withPorts(s.t, config), s.Partner)
	return partner
}

// StartNode starts another node of the LMS's cluster with a file of its own, and waits until it serves.
func (s *LMS) StartNode(config string) *LMS {
	s.t.Helper()
	node := *s
	node.Server = startServer(s.t, "lms", s.withPorts(s.t, config), FreePort(s.t))
	return &node
}

// StartMSServer starts the LMS's MC service server with a configuration file, and waits until it serves.
func (s *LMS) StartMSServer(config string) *Server {
	s.t.Helper()
	return startServer(s.t, "msserver", s.withPorts(s.t, config), s.Upstream)
}

// withPorts returns the path of a copy of a configuration file, with the test's ports in place of the examples'.
func (s *LMS) withPorts(t testing.TB, config string) string {
	t.Helper()
	return Write(t, filepath.Base(config), strings.NewReplacer(s.ports...).Replace(Read(t, config)))
}

// Fixes returns what a server that has ended holds in its store.
func (s *LMS) Fixes() []Line {
	s.t.Helper()
	return Mcxloc(s.t, "export", "fixes", "--json", "--data", s.data).Succeed().Lines()
}
