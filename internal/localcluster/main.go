//go:build unix

// Command localcluster runs a whole cluster on loopback: three NATS servers, three LMS nodes, an MC service server and
// Kamailio. Run it in a clone: go run ./internal/localcluster. docs/cluster.md says what to try.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/localnats"
)

const (
	outerHost   = "127.0.0.2"
	testerHost  = "127.0.0.9"
	readyWithin = time.Minute
)

// ports is the first of those that the cluster takes. NATS has the first six.
type ports int

func (p ports) node(i int) string    { return p.at(6 + i) }
func (p ports) console(i int) string { return p.at(9 + i) }
func (p ports) msserver() string     { return p.at(12) }
func (p ports) proxy() int           { return int(p) + 13 }
func (p ports) inner() string        { return p.at(13) }
func (p ports) at(offset int) string { return fmt.Sprint("127.0.0.1:", int(p)+offset) }

func main() {
	first := flag.Int("port", 5200, "the first of the 14 ports that it takes")
	data := flag.String("data", "", "a folder for the stores and logs, which are otherwise removed at the end")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, ports(*first), *data)
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, "localcluster:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, p ports, dir string) (err error) {
	if _, err := exec.LookPath("kamailio"); err != nil {
		return errors.New("kamailio is not on the PATH: install kamailio")
	}
	if dir == "" {
		if dir, err = os.MkdirTemp("", "mcxloc-cluster-"); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	}
	if dir, err = filepath.Abs(dir); err != nil {
		return err
	}
	fmt.Println("Building mcxloc and nats-server.")
	if out, err := exec.CommandContext(ctx, "go", "build", "-o", filepath.Join(dir, "mcxloc"), "./cmd/mcxloc").CombinedOutput(); err != nil {
		return fmt.Errorf("build the binary, from the top of a clone: %w: %s", err, out)
	}
	all, err := programs(p, dir)
	if err != nil {
		return err
	}

	var running sync.WaitGroup
	defer running.Wait()
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var ready atomic.Bool
	for _, program := range all {
		running.Go(func() { fail(program.keep(ctx, dir, &ready)) })
	}
	if err := awaitReady(ctx, p); err != nil {
		return err
	}
	ready.Store(true)
	fmt.Printf(`
The cluster is ready. Its files and logs are in %[1]s
Consoles: http://%[2]s http://%[3]s http://%[4]s

  export MCXLOC_SERVER=tcp://%[5]s:%[6]d
  MCXLOC_PASSWORD=made-up-desk mcxloc lmc watch ana --user desk
  MCXLOC_PASSWORD=made-up-ana mcxloc lmc run --user ana --track testdata/tracks/patrol.gpx

Kill any process above, and it is started again after %[7]s. Ctrl-C ends all.
`, dir, p.console(0), p.console(1), p.console(2), outerHost, p.proxy(), restartAfter)
	<-ctx.Done()
	return nil
}

func awaitReady(ctx context.Context, p ports) error {
	ctx, cancel := context.WithTimeoutCause(ctx, readyWithin, errors.New("the nodes have not become ready"))
	defer cancel()
	for i, tick := 0, time.Tick(50*time.Millisecond); i < len(localnats.Names); <-tick {
		request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+p.console(i)+"/readyz", nil)
		if err != nil || ctx.Err() != nil {
			return cmp.Or(err, context.Cause(ctx))
		}
		if response, err := http.DefaultClient.Do(request); err == nil {
			if _ = response.Body.Close(); response.StatusCode == http.StatusOK {
				i++
			}
		}
	}
	return nil
}
