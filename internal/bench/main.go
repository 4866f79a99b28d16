//go:build linux

// Command bench measures the LMS beside Kamailio, each on one core with SIPp on another, all on loopback. Run it in a
// clone: go run ./internal/bench. docs/performance.md has the method.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"github.com/mcxloc/mcxloc/sip"
)

// bench is one run of the command.
type bench struct {
	ctx        context.Context
	folder     string // for the stores and logs; on the disk that is measured
	binary     string
	serverCore int
	transports []sip.Transport
	runs       int
	brief      bool
	profiles   string
	delayRate  int
	missed     bool
}

type measure struct {
	name string
	run  func(*bench) error
}

var measures = []measure{
	{"report", (*bench).reportCost}, {"notify", (*bench).notifyCost}, {"rate", (*bench).highestRate},
	{"scale", (*bench).scale}, {"group", (*bench).group}, {"soak", (*bench).soak}, {"cluster", (*bench).cluster},
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	b := &bench{ctx: ctx}
	only := flag.String("only", "report,notify,rate,scale,group,soak,cluster", "the measures to take")
	transports := flag.String("transports", "udp,tcp", "the transports to take them over")
	flag.IntVar(&b.runs, "runs", 3, "the runs of which the median is given")
	flag.BoolVar(&b.brief, "brief", false, "runs of a few seconds, which try the benchmark and are too short to quote")
	flag.StringVar(&b.profiles, "profiles", "", "a folder for the LMS's CPU profiles; restarts are then left out")
	flag.IntVar(&b.delayRate, "delay-at", 0, "with the measure rate, skip the search and take only the delay, at this many reports a second")
	parent := flag.String("data", os.TempDir(), "a folder on the disk to measure")
	flag.Parse()
	for name := range strings.SplitSeq(*transports, ",") {
		b.transports = append(b.transports, sip.Transport(name))
	}
	err := b.run(*parent, strings.Split(*only, ","))
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func (b *bench) run(parent string, names []string) (err error) {
	for _, name := range names {
		if !slices.ContainsFunc(measures, func(m measure) bool { return m.name == name }) {
			return fmt.Errorf("-only: there is no measure %q", name)
		}
	}
	if b.runs < 1 || slices.ContainsFunc(b.transports, func(t sip.Transport) bool { return t != sip.UDP && t != sip.TCP }) {
		return errors.New("-runs must be 1 or more, and -transports udp, tcp or both")
	}
	for program, debian := range map[string]string{
		"sipp": "sip-tester", "taskset": "util-linux", "kamailio": "kamailio, kamailio-presence-modules and kamailio-xml-modules",
	} {
		if _, err := exec.LookPath(program); err != nil {
			return fmt.Errorf("%s is not on the PATH: install %s", program, debian)
		}
	}
	if b.folder, err = os.MkdirTemp(parent, "mcxloc-bench-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.folder)) }()
	b.binary = filepath.Join(b.folder, "mcxloc")
	if out, err := exec.CommandContext(b.ctx, "go", "build", "-o", b.binary, "./cmd/mcxloc").CombinedOutput(); err != nil {
		return fmt.Errorf("build the binary, from the top of a clone: %w: %s", err, out)
	}
	if err := b.takeCores(); err != nil {
		return err
	}
	for _, m := range measures {
		if slices.Contains(names, m.name) {
			if err := m.run(b); err != nil {
				return fmt.Errorf("%s: %w", m.name, err)
			}
		}
	}
	if b.missed {
		return errors.New("a target was missed")
	}
	return nil
}

// takeCores keeps the first core for the servers, and moves this process, and so SIPp, to the second.
func (b *bench) takeCores() error {
	var allowed unix.CPUSet
	if err := unix.SchedGetaffinity(0, &allowed); err != nil || allowed.Count() < 2 {
		return errors.Join(errors.New("two cores are needed"), err)
	}
	var cores []int
	for core := 0; len(cores) < 2; core++ {
		if allowed.IsSet(core) {
			cores = append(cores, core)
		}
	}
	b.serverCore = cores[0]
	runtime.GOMAXPROCS(1)
	debug.SetGCPercent(800) // or the subscribers' own pauses would count as the server's delay
	return exec.CommandContext(b.ctx, "taskset", "-a", "-p", "-c", fmt.Sprint(cores[1]), fmt.Sprint(os.Getpid())).Run()
}

// length is how long a run lasts. Over UDP that is more than the 32 s for which a transaction is remembered.
func (b *bench) length(transport sip.Transport) time.Duration {
	switch {
	case b.brief:
		return 5 * time.Second
	case transport == sip.UDP:
		return 35 * time.Second
	}
	return 12 * time.Second
}

func note(text string) { fmt.Fprintln(os.Stderr, time.Now().Format(time.TimeOnly), text) }

// row prints a result, and whether it meets its target.
func (b *bench) row(what, result, target string, met bool) {
	verdict := "met"
	if !met {
		verdict, b.missed = "MISSED", !b.brief
	}
	fmt.Printf("| %s | %s | %s | %s |\n", what, result, target, verdict)
}

func median[T ~float64 | ~int64 | ~int](values []T) T {
	return slices.Sorted(slices.Values(values))[len(values)/2]
}
