//go:build linux

package main

import (
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/mcxloc/mcxloc/sip"
)

// process is a server on the server's core, with any children in its group.
type process struct {
	cmd   *exec.Cmd
	port  int
	log   string
	ended chan struct{}
}

func (b *bench) start(port int, args ...string) (*process, error) {
	log, err := os.CreateTemp(b.folder, "log")
	if err != nil {
		return nil, err
	}
	defer func() { _ = log.Close() }()
	p := &process{port: port, log: log.Name(), ended: make(chan struct{})}
	p.cmd = exec.Command("taskset", append([]string{"-c", strconv.Itoa(b.serverCore)}, args...)...)
	p.cmd.Stdout, p.cmd.Stderr, p.cmd.SysProcAttr = log, log, &syscall.SysProcAttr{Setpgid: true}
	if err := p.cmd.Start(); err != nil {
		return nil, err
	}
	go func() {
		_ = p.cmd.Wait()
		close(p.ended)
	}()
	// The LMS listens while it loads its store, so only an answer shows that it serves.
	if err := b.until(2*time.Minute, func() bool { _, err := b.options(p); return err == nil || !p.running() }); err != nil || !p.running() {
		p.kill()
		return nil, errors.Join(fmt.Errorf("%s did not start:\n%s", args[0], p.output()), err)
	}
	return p, nil
}

func (p *process) running() bool {
	select {
	case <-p.ended:
		return false
	default:
		return true
	}
}

func (p *process) output() string {
	text, _ := os.ReadFile(p.log)
	return string(text[max(len(text)-2000, 0):])
}

func (p *process) address(transport sip.Transport) sip.Address {
	return sip.Address{Transport: transport, Host: "127.0.0.1", Port: uint16(p.port)}
}

func (b *bench) options(p *process) (*sip.Response, error) {
	e, err := listen(sip.TCP, "sip:probe@"+domain)
	if err != nil {
		return nil, err
	}
	defer e.Close()
	return e.Send(b.ctx, sip.Destination{Address: p.address(sip.TCP)}, sip.Request{Method: sip.Options, URI: lmsIdentity})
}

func (p *process) kill() {
	if p.running() {
		_ = syscall.Kill(-p.cmd.Process.Pid, syscall.SIGKILL)
	}
	<-p.ended
}

func (p *process) stop() {
	_ = p.cmd.Process.Signal(syscall.SIGTERM)
	select {
	case <-p.ended:
	case <-time.After(time.Minute):
		p.kill()
	}
}

func (p *process) cpu() time.Duration { return cpuOf(p.cmd.Process.Pid) }

// cpuOf is the user and system time of a process and of the group that it leads, which the kernel gives in hundredths of
// a second.
func cpuOf(id int) (total time.Duration) {
	const group, user, system = 2, 11, 12 // fields after the name, as in proc(5)
	paths, _ := filepath.Glob("/proc/[0-9]*/stat")
	for _, path := range paths {
		text, _ := os.ReadFile(path)
		fields := strings.Fields(string(text[strings.LastIndexByte(string(text), ')')+1:]))
		if len(fields) > system && (fields[group] == strconv.Itoa(id) || path == fmt.Sprintf("/proc/%d/stat", id)) {
			for _, field := range fields[user : system+1] {
				ticks, _ := strconv.Atoi(field)
				total += time.Duration(ticks) * 10 * time.Millisecond
			}
		}
	}
	return total
}

// peakMemory is the most that has been resident, in MiB.
func (p *process) peakMemory() (mib int) {
	text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid))
	_, line, _ := strings.Cut(string(text), "VmHWM:")
	_, _ = fmt.Sscan(line, &mib)
	return mib >> 10
}

func (b *bench) startKamailio(config string) (*process, error) {
	port := freePort()
	return b.start(port, "kamailio", "-DD", "-E", "-x", "fm", "-m", "2048", "-M", "32", "-Y", b.folder,
		"-f", filepath.Join("testdata/bench", config), "-A", fmt.Sprint("PORT=", port))
}

// lastPort stays below the ports that the system hands out.
var lastPort = 24_000

// freePort returns the first of eight, since SIPp takes several.
func freePort() int {
	for ; ; lastPort += 8 {
		if l, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", lastPort+8)); err == nil {
			_ = l.Close()
			lastPort += 8
			return lastPort
		}
	}
}

func (b *bench) until(limit time.Duration, holds func() bool) error {
	tick, deadline := time.Tick(20*time.Millisecond), time.After(limit)
	for !holds() {
		select {
		case <-tick:
		case <-deadline:
			return fmt.Errorf("not within %s", limit)
		case <-b.ctx.Done():
			return b.ctx.Err()
		}
	}
	return nil
}
