//go:build unix

// Command runims runs the IMS core of docs/ims.md until Ctrl-C.
package main

import (
	"context"
	"flag"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"syscall"

	"github.com/mcxloc/mcxloc/internal/testkit/ims"
)

func main() {
	var core ims.Core
	flag.StringVar(&core.Folder, "folder", "testdata/ims", "holds scscf.cfg, cdp.xml and subscribers.json")
	flag.IntVar(&core.Port, "port", 6060, "for clients; the next is for the servers, and the HSS has the one after")
	flag.IntVar(&core.LMS, "lms-port", 5060, "the LMS's TCP port")
	flag.IntVar(&core.MSServer, "msserver-port", 5070, "the MC service server's TCP port")
	flag.Parse()
	if err := run(core); err != nil {
		fmt.Fprintln(os.Stderr, "runims:", err)
		os.Exit(1)
	}
}

func run(core ims.Core) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	kamailio, err := exec.LookPath("kamailio")
	if err != nil {
		return fmt.Errorf("%w; Debian's package kamailio puts it in /usr/sbin", err)
	}
	if core.Folder, err = filepath.Abs(core.Folder); err != nil {
		return err
	}
	work, err := os.MkdirTemp("", "mcxloc-ims")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(work) }()

	server, err := core.StartHSS(slog.Default())
	if err != nil {
		return err
	}
	defer server.Close()
	scscf, err := core.SCSCF(kamailio, work)
	if err != nil {
		return err
	}
	return runUntil(ctx, scscf)
}

// runUntil runs the S-CSCF until the context ends. It has nothing to save, so its whole process group is killed.
func runUntil(ctx context.Context, scscf *exec.Cmd) error {
	scscf.Stdout, scscf.Stderr = os.Stdout, os.Stderr
	if err := scscf.Start(); err != nil {
		return err
	}
	context.AfterFunc(ctx, func() { _ = syscall.Kill(-scscf.Process.Pid, syscall.SIGKILL) })
	_ = scscf.Wait() // how it ended is in ProcessState
	if ctx.Err() == nil {
		return fmt.Errorf("the S-CSCF has ended: %s", scscf.ProcessState)
	}
	return nil
}
