package conformance

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"time"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/testdata"
)

// Bench is SIPp and a temporary folder with the suite's files.
type Bench struct {
	sipp   string
	folder string
	ports  ports
	stops  []func() error // of our own peers
}

// Open fails if SIPp is not installed.
func Open() (*Bench, error) {
	sipp, err := exec.LookPath("sipp")
	if err != nil {
		return nil, errors.New("sipp is not on PATH: install SIPp 3.6, which on Debian and Ubuntu is the package sip-tester")
	}
	folder, err := os.MkdirTemp("", "mcxloc-conformance-")
	if err != nil {
		return nil, err
	}
	b := &Bench{sipp: sipp, folder: folder, ports: ports{given: map[uint16]bool{}}}
	if err := Extract(folder); err != nil {
		return nil, errors.Join(err, b.Close())
	}
	return b, nil
}

// Close stops our own peers, and removes the folder.
func (b *Bench) Close() (err error) {
	for _, stop := range b.stops {
		err = errors.Join(err, stop())
	}
	return errors.Join(err, os.RemoveAll(b.folder))
}

// Extract writes the folders sipp and config. It overwrites nothing.
func Extract(folder string) error {
	err := os.CopyFS(folder, testdata.Suite)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%w, and is not overwritten", err)
	}
	return err
}

// trace is what one run of SIPp leaves.
type trace struct {
	exit                          int
	log, errors, messages, stderr []byte
}

// play runs a scenario. Only the failure to run SIPp at all is an error.
func (b *Bench) play(ctx context.Context, scenario string, transport sip.Transport, local netip.AddrPort, timeout time.Duration, args ...string) (trace, error) {
	folder, err := os.MkdirTemp(b.folder, "run-")
	if err != nil {
		return trace{}, err
	}
	bounded, cancel := context.WithTimeout(ctx, timeout+5*time.Second) // SIPp's own timeout says more
	defer cancel()
	cmd := exec.CommandContext(bounded, b.sipp, append(args,
		"-sf", b.scenario(scenario), "-t", string(transport[:1])+"1",
		"-i", local.Addr().String(), "-bind_local", "-p", strconv.Itoa(int(local.Port())), "-ci", "127.0.0.1", "-mi", "127.0.0.1",
		"-nostdin", "-timeout", strconv.FormatInt(timeout.Milliseconds(), 10)+"ms", "-timeout_error",
		"-default_behaviors", "all,-bye", "-deadcall_wait", "0",
		"-trace_logs", "-log_file", "log", "-trace_err", "-error_file", "errors", "-trace_msg", "-message_file", "messages",
	)...)
	var stderr bytes.Buffer
	cmd.Dir, cmd.Stderr = folder, &stderr
	if err := cmd.Run(); cmd.ProcessState == nil {
		return trace{}, fmt.Errorf("run %s: %w", b.sipp, err)
	}
	read := func(name string) []byte {
		data, _ := os.ReadFile(filepath.Join(folder, name)) // there is none before its first entry
		return data
	}
	return trace{cmd.ProcessState.ExitCode(), read("log"), read("errors"), read("messages"), stderr.Bytes()}, ctx.Err()
}

func (b *Bench) scenario(name string) string { return filepath.Join(b.folder, "sipp", name+".xml") }
