//go:build unix

package proctest

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
)

// Process is a program that a test has started.
type Process struct {
	t              testing.TB
	cmd            *exec.Cmd
	stdout, stderr testprog.Output
	ended          chan struct{} // closed once it and all that share its output are gone
}

// start runs a command. Its Env is added to the test's environment, from which mcxloc's own variables are left out.
func start(t testing.TB, cmd *exec.Cmd) *Process {
	t.Helper()
	p := &Process{t: t, cmd: cmd, ended: make(chan struct{})}
	cmd.Dir, cmd.Stdout, cmd.Stderr = t.TempDir(), &p.stdout, &p.stderr
	inherited := slices.DeleteFunc(os.Environ(), func(entry string) bool { return strings.HasPrefix(entry, "MCXLOC_") })
	cmd.Env = append(inherited, cmd.Env...)
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = cmd.Wait() // the exit code is in ProcessState
		close(p.ended)
	}()
	t.Cleanup(func() {
		p.Kill()
		if t.Failed() {
			t.Logf("%s\nstandard output:\n%s\nstandard error:\n%s", p, tail(p.Stdout()), tail(p.Stderr()))
		}
	})
	return p
}

// String returns the command line.
func (p *Process) String() string {
	return filepath.Base(p.cmd.Path) + " " + strings.Join(p.cmd.Args[1:], " ")
}

// Dir returns the working folder, which was empty at the start.
func (p *Process) Dir() string { return p.cmd.Dir }

// Stdout returns the standard output so far.
func (p *Process) Stdout() string { return p.stdout.String() }

// Stderr returns the standard error so far.
func (p *Process) Stderr() string { return p.stderr.String() }

func (p *Process) running() bool {
	select {
	case <-p.ended:
		return false
	default:
		return true
	}
}

// Await polls until a condition holds. It fails the test if the process ends first.
func (p *Process) Await(what string, holds func() bool) {
	p.t.Helper()
	siptest.Eventually(p.t, what, func() bool {
		running := p.running()
		if holds() {
			return true
		}
		if !running {
			p.t.Fatalf("%s: %s before %s", p, p.cmd.ProcessState, what)
		}
		return false
	})
}

// AwaitOutput waits until the standard output holds a text.
func (p *Process) AwaitOutput(text string) {
	p.t.Helper()
	p.Await(strconv.Quote(text)+" is printed", func() bool { return strings.Contains(p.Stdout(), text) })
}

// AwaitLog waits until the standard error holds a text.
func (p *Process) AwaitLog(text string) {
	p.t.Helper()
	p.Await(strconv.Quote(text)+" is logged", func() bool { return strings.Contains(p.Stderr(), text) })
}

// Wait returns the exit code, which is -1 if a signal ended the process.
func (p *Process) Wait() int {
	p.t.Helper()
	select {
	case <-p.ended:
	case <-time.After(2 * siptest.Patience): // longer than a process's own timeout, which says more
		p.t.Fatalf("%s does not end", p)
	}
	return p.cmd.ProcessState.ExitCode()
}

// Succeed waits for the exit code 0.
func (p *Process) Succeed() *Process {
	p.t.Helper()
	if p.Wait() != 0 {
		p.t.Fatalf("%s: %s", p, p.cmd.ProcessState)
	}
	return p
}

// Stop sends SIGTERM, and waits for the exit code 0.
func (p *Process) Stop() {
	p.t.Helper()
	if err := p.cmd.Process.Signal(syscall.SIGTERM); err != nil {
		p.t.Fatalf("%s: %v", p, err)
	}
	p.Succeed()
}

// Kill sends SIGKILL, to the whole group if the process leads one, and waits for the end.
func (p *Process) Kill() {
	p.t.Helper()
	// An error means that the process is gone already.
	if leader := p.cmd.SysProcAttr != nil && p.cmd.SysProcAttr.Setpgid; leader && p.running() {
		_ = syscall.Kill(-p.cmd.Process.Pid, syscall.SIGKILL)
	}
	_ = p.cmd.Process.Kill()
	p.Wait()
}

func tail(text string) string {
	const shown = 6 << 10
	return text[max(len(text)-shown, 0):]
}
