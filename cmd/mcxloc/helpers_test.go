package main

import (
	"context"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
)

func TestMain(m *testing.M) {
	testprog.Overlap(8)
	for _, name := range []string{"MCXLOC_SERVER", "MCXLOC_MC_SERVER", "MCXLOC_USER", "MCXLOC_PASSWORD", "MCXLOC_TOKEN", "MCXLOC_PRIVATE_IDENTITY", "MCXLOC_AKA"} {
		_ = os.Unsetenv(name)
	}
	m.Run()
}

// command is one call of run.
type command struct {
	t              *testing.T
	stdout, stderr testprog.Output
	interrupt      context.CancelFunc
	done           chan struct{}
	code           int
}

// start splits the line at spaces, and adds the further arguments as they are.
func start(t *testing.T, line string, args ...string) *command {
	ctx, interrupt := context.WithCancel(context.WithoutCancel(t.Context()))
	c := &command{t: t, interrupt: interrupt, done: make(chan struct{})}
	go func() {
		defer close(c.done)
		c.code = run(ctx, append(strings.Fields(line), args...), &c.stdout, &c.stderr)
	}()
	t.Cleanup(func() { // in reverse order, so clients stop before their server
		interrupt()
		<-c.done
	})
	return c
}

// exits waits for the command, which must end with the code.
func (c *command) exits(code int) *command {
	c.t.Helper()
	select {
	case <-c.done:
	case <-time.After(siptest.Patience):
		c.t.Fatalf("the command does not end:\n%s%s", &c.stdout, &c.stderr)
	}
	if c.code != code {
		c.t.Fatalf("exit code %d, want %d:\n%s%s", c.code, code, &c.stdout, &c.stderr)
	}
	return c
}

func (c *command) stop() *command {
	c.t.Helper()
	c.interrupt()
	return c.exits(0)
}

func (c *command) await(o *testprog.Output, parts []string) *command {
	c.t.Helper()
	for _, part := range parts {
		siptest.Eventually(c.t, "the command writes "+part, func() bool {
			select {
			case <-c.done:
				if !strings.Contains(o.String(), part) {
					c.t.Fatalf("%q is missing from:\n%s\n%s", part, &c.stdout, &c.stderr)
				}
			default:
			}
			return strings.Contains(o.String(), part)
		})
	}
	return c
}

// prints waits until standard output holds the parts.
func (c *command) prints(parts ...string) *command {
	c.t.Helper()
	return c.await(&c.stdout, parts)
}

// says waits until standard error holds the parts.
func (c *command) says(parts ...string) *command {
	c.t.Helper()
	return c.await(&c.stderr, parts)
}

var varying = regexp.MustCompile(`("(?:time|received|request)"):"[^"]+"`)

// printed compares all of standard output, with * for times and request IDs in JSON.
func (c *command) printed(lines ...string) *command {
	c.t.Helper()
	want := ""
	for _, line := range lines {
		want += line + "\n"
	}
	if got := varying.ReplaceAllString(c.stdout.String(), "$1:*"); got != want {
		c.t.Errorf("got:\n%swant:\n%s", got, want)
	}
	return c
}

func writeFile(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// server is `mcxloc lms` on a free loopback port.
type server struct {
	*command
	data     string
	hostPort string
}

func startServer(t *testing.T, args ...string) *server {
	t.Helper()
	s := &server{data: filepath.Join(t.TempDir(), "data")}
	s.command = start(t, "lms --listen tcp://127.0.0.1:0,udp://127.0.0.1:0", append(args, "--data", s.data)...).says(`"serving"`)
	s.hostPort = regexp.MustCompile(`127\.0\.0\.1:\d+`).FindString(s.stderr.String())
	return s
}

// lmc starts a client of this server.
func (s *server) lmc(line string, args ...string) *command {
	return start(s.t, "lmc "+line, append(args, "--server", "tcp://"+s.hostPort)...)
}

// radio starts a client at a fixed point, and waits for its first report.
func (s *server) radio(user string, args ...string) *command {
	s.t.Helper()
	return s.lmc("run --at 48.8584,2.2945 --user "+user, args...).prints("sip:" + user)
}

const configHead = `identity: sip:lms@mc.example.org
domain: mc.example.org
listen: [tcp://127.0.0.1:0]
`
