//go:build unix

package proctest

import (
	"strings"
	"testing"
)

// Server is `mcxloc lms` or `mcxloc msserver` on one port for UDP and TCP, with a store that outlasts the process.
// If its file has the key tls, it takes TLS on the next port, and if it has a ws:// address, WebSocket on the one after.
type Server struct {
	*Process
	Port   Port
	Config string // the path of its file, which has the test's ports

	args []string
	data string
}

func startServer(t testing.TB, command, config string, port Port) *Server {
	t.Helper()
	s := &Server{Port: port, Config: config, data: t.TempDir()}
	listen := port.Over("udp") + "," + port.Over("tcp")
	if strings.Contains(Read(t, config), "\ntls:") {
		listen += "," + port.For("tls").Over("tls")
	}
	if strings.Contains(Read(t, config), "ws://") {
		listen += "," + port.For("ws").Over("ws")
	}
	s.args = []string{command, "--config", config, "--data", s.data, "--listen", listen}
	s.serve(t)
	return s
}

// Restart starts a server that has ended again, with the same port and store.
func (s *Server) Restart() {
	s.t.Helper()
	s.serve(s.t)
}

func (s *Server) serve(t testing.TB) {
	t.Helper()
	s.Process = Mcxloc(t, s.args...)
	s.AwaitLog(`"message":"serving"`)
}
