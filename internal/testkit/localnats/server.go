// Package localnats runs nats-server on loopback, for tests, the benchmark and the local cluster. The server is a tool
// of this module, so that the product does not link it.
package localnats

import (
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"time"
)

// Names are those of the three servers, and of the nodes beside them.
var Names = [...]string{"a", "b", "c"}

// Server is one nats-server.
type Server struct {
	Name string
	// Port takes clients. In a cluster the next one takes routes.
	Port int
	// Args follow those for the name, the port and the folder.
	Args []string

	dir string
	cmd *exec.Cmd
}

// New makes a server that stands alone, with its store and its log in a folder.
func New(name, config, dir string, port int) *Server {
	return &Server{Name: name, Port: port, Args: []string{"-c", config}, dir: filepath.Join(dir, "nats-"+name)}
}

// Trio makes three servers on six ports from the first on. The others reach each one's routes by way of through, if that
// is not nil.
func Trio(config, dir string, first int, through func(name, address string) string) (servers []*Server) {
	var routes []string
	for i, name := range Names {
		s := New(name, config, dir, first+2*i)
		listen := address(s.Port + 1)
		reached := listen
		if through != nil {
			reached = through(name, listen)
		}
		s.Args = append(s.Args, "--cluster", "nats://"+listen, "--cluster_advertise", reached)
		servers, routes = append(servers, s), append(routes, "nats://"+reached)
	}
	for _, s := range servers {
		s.Args = append(s.Args, "--routes", strings.Join(routes, ","))
	}
	return servers
}

func address(port int) string { return "127.0.0.1:" + strconv.Itoa(port) }

// Addr returns the host and port for clients.
func (s *Server) Addr() string { return address(s.Port) }

// URL returns the address for clients, as an LMS's file has it.
func (s *Server) URL() string { return "nats://" + s.Addr() }

// Dir returns the folder of the server's store.
func (s *Server) Dir() string { return s.dir }

// Pid returns the process ID of a server that has been started.
func (s *Server) Pid() int { return s.cmd.Process.Pid }

// program builds the server the first time, which takes a while.
var program = sync.OnceValues(func() (string, error) {
	path, err := exec.Command("go", "tool", "-n", "nats-server").Output()
	if exit, failed := errors.AsType[*exec.ExitError](err); failed {
		err = fmt.Errorf("build nats-server: %s", exit.Stderr)
	}
	return strings.TrimSpace(string(path)), err
})

// Command returns what runs the server. Its log goes beside its store.
func (s *Server) Command() (*exec.Cmd, error) {
	path, err := program()
	if err = errors.Join(err, os.MkdirAll(s.dir, 0o700)); err != nil {
		return nil, err
	}
	args := []string{"-n", s.Name, "-a", "127.0.0.1", "-p", strconv.Itoa(s.Port), "-sd", s.dir, "-l", s.dir + ".log"}
	return exec.Command(path, append(args, s.Args...)...), nil
}

// Start runs the server, and waits until it listens.
func (s *Server) Start() (err error) {
	if s.cmd, err = s.Command(); err != nil {
		return err
	}
	s.cmd.Stderr = os.Stderr
	if err := s.cmd.Start(); err != nil {
		return err
	}
	for began, tick := time.Now(), time.Tick(10*time.Millisecond); time.Since(began) < 20*time.Second; <-tick {
		if conn, err := net.Dial("tcp", s.Addr()); err == nil {
			return conn.Close()
		}
	}
	s.Kill()
	text, _ := os.ReadFile(s.dir + ".log")
	return fmt.Errorf("nats-server does not listen on %s:\n%s", s.Addr(), text)
}

// Kill ends the server as a crash would, if it runs.
func (s *Server) Kill() {
	if s.cmd != nil && s.cmd.Process != nil {
		_ = s.cmd.Process.Kill() // it may have ended by itself
		_ = s.cmd.Wait()
		s.cmd = nil
	}
}
