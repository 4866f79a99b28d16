//go:build unix

package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/localnats"
)

// restartAfter leaves the time to watch the others take over.
const restartAfter = 15 * time.Second

type program struct {
	name string
	args []string
}

// programs writes the files that the cluster needs, which are the examples with some keys added.
func programs(p ports, dir string) (all []program, err error) {
	testdata, err := filepath.Abs("testdata")
	if err != nil {
		return nil, err
	}
	var urls []string
	for _, server := range localnats.Trio(filepath.Join(testdata, "cluster", "nats.conf"), dir, int(p), nil) {
		cmd, err := server.Command()
		if err != nil {
			return nil, err
		}
		all, urls = append(all, program{"nats-" + server.Name, cmd.Args}), append(urls, strconv.Quote(server.URL()))
	}

	write := func(name, text string) string {
		err = errors.Join(err, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
		return filepath.Join(dir, name)
	}
	extend := func(name, keys string) string {
		example, failure := os.ReadFile(filepath.Join(testdata, "config", name))
		err = errors.Join(err, failure)
		return write(name, string(example)+"\nproxy: tcp://"+p.inner()+"\n"+keys)
	}
	server := func(name, role, config, address string, more ...string) {
		all = append(all, program{name, append([]string{
			filepath.Join(dir, "mcxloc"), role, "--config", config, "--data", filepath.Join(dir, name), "--listen", "tcp://" + address,
		}, more...)})
	}
	config, nodes := extend("lms.yaml", "cluster:\n  node: a\n  nats: ["+strings.Join(urls, ", ")+"]\n"), ""
	for i, name := range localnats.Names {
		server("lms-"+name, "lms", config, p.node(i), "--node", name, "--http", p.console(i))
		nodes += "1 sip:" + p.node(i) + ";transport=tcp\n"
	}
	server("msserver", "msserver", extend("msserver.yaml", ""), p.msserver())

	return append(all, program{"kamailio", []string{
		"kamailio", "-DD", "-E", "-m", "1024", "-M", "32", "-Y", dir,
		"-w", filepath.Join(testdata, "kamailio"), "-f", filepath.Join(testdata, "kamailio", "proxy.cfg"),
		"-A", "NODES=" + strconv.Quote(write("nodes.list", nodes)), "-A", fmt.Sprint("PORT=", p.proxy()),
		"-A", `MCS="sip:` + p.msserver() + `;transport=tcp"`, "-A", "TESTER=" + testerHost,
	}}), err
}

// keep runs the program until the context ends. One that ends before the cluster is ready has failed.
func (p program) keep(ctx context.Context, dir string, ready *atomic.Bool) error {
	path := filepath.Join(dir, p.name+".log")
	log, err := os.OpenFile(path, os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o600)
	if err != nil {
		return err
	}
	defer func() { _ = log.Close() }()
	for {
		cmd := exec.CommandContext(ctx, p.args[0], p.args[1:]...)
		// Kamailio forks its workers, which must end with it.
		cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = log, log, &syscall.SysProcAttr{Setpgid: true}
		if err := cmd.Start(); err != nil {
			return err
		}
		fmt.Printf("%-9s is process %d\n", p.name, cmd.Process.Pid)
		err := cmd.Wait()
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL)
		if ctx.Err() != nil {
			return nil
		} else if !ready.Load() {
			text, _ := os.ReadFile(path)
			return errors.Join(fmt.Errorf("%s has ended:\n%s", p.name, text[max(len(text)-1000, 0):]), err)
		}
		fmt.Printf("%-9s has ended\n", p.name)
		select {
		case <-time.After(restartAfter):
		case <-ctx.Done():
			return nil
		}
	}
}
