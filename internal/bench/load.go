//go:build linux

package main

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/sip"
)

// load is one run of SIPp.
type load struct {
	scenario  string // default: report
	transport sip.Transport
	users     int
	rate      int // calls a second
	calls     int
	repeats   int // within each call, for the scenarios that repeat
}

// outcome is what came of a load.
type outcome struct {
	sent, accepted, retransmitted int
	byFirstTenth                  int           // requests of the users with the lowest numbers
	took, cpu                     time.Duration // the latter is the server's
}

func (o outcome) microsEach() float64 { return float64(o.cpu.Microseconds()) / float64(o.sent) }

func (o outcome) whole() error {
	if o.accepted != o.sent {
		return fmt.Errorf("%d of %d requests got 200", o.accepted, o.sent)
	}
	return nil
}

func steady(transport sip.Transport, users, rate int, length time.Duration) load {
	return load{transport: transport, users: users, rate: rate, calls: rate * int(length.Seconds())}
}

func user(number int) string { return "u" + strconv.Itoa(number) }

// usersFile lists the users in an order.
func (b *bench) usersFile(order []int) (string, error) {
	text := []byte("SEQUENTIAL\n")
	for _, number := range order {
		text = append(text, user(number)+";\n"...)
	}
	path := filepath.Join(b.folder, "users.csv")
	return path, os.WriteFile(path, text, 0o600)
}

func (b *bench) offer(to *process, l load) (o outcome, err error) {
	order := rand.Perm(l.users) // reports do not come in the order of the store's keys
	users, err := b.usersFile(order)
	if err != nil {
		return o, err
	}
	port, statistics := freePort(), filepath.Join(b.folder, "statistics.csv")
	limit := time.Duration(l.calls/l.rate+l.repeats)*time.Second*3/2 + 30*time.Second
	cmd := exec.CommandContext(b.ctx, "sipp", fmt.Sprint("127.0.0.1:", to.port),
		"-sf", "testdata/bench/"+cmp.Or(l.scenario, "report")+".xml", "-inf", users, "-t", string(l.transport[:1])+"1",
		"-r", strconv.Itoa(l.rate), "-m", strconv.Itoa(l.calls), "-l", "50000", "-buff_size", "4194304",
		"-key", "measured", time.Now().UTC().Format(time.RFC3339), "-key", "repeats", strconv.Itoa(l.repeats),
		"-i", "127.0.0.1", "-bind_local", "-p", strconv.Itoa(port), "-ci", "127.0.0.1", "-cp", strconv.Itoa(port+1),
		"-mi", "127.0.0.1", "-mp", strconv.Itoa(port+2), "-nostdin", "-default_behaviors", "abortunexp", "-deadcall_wait", "0",
		"-timeout", strconv.Itoa(int(limit.Seconds())), "-timeout_error", "-trace_stat", "-stf", statistics)
	var complaint strings.Builder
	cmd.Stderr = &complaint
	_ = os.Remove(statistics)
	before, began := to.cpu(), time.Now()
	err = cmd.Run()
	o = outcome{sent: l.calls * (l.repeats + 1), took: time.Since(began), cpu: to.cpu() - before}
	for call := range l.calls {
		if order[call%l.users] < l.users/10 {
			o.byFirstTenth++
		}
	}
	text, _ := os.ReadFile(statistics)
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	if len(lines) < 2 || b.ctx.Err() != nil {
		return o, fmt.Errorf("sipp: %w: %.500s", err, &complaint)
	}
	column := func(title string) int {
		titles, values := strings.Split(lines[0], ";"), strings.Split(lines[len(lines)-1], ";")
		n, _ := strconv.Atoi(values[slices.Index(titles, title)])
		return n
	}
	o.accepted, o.retransmitted = column("SuccessfulCall(C)")*(l.repeats+1), column("Retransmissions(C)")
	return o, nil
}

// offerWhole demands a 200 for every request.
func (b *bench) offerWhole(to *process, l load) (outcome, error) {
	o, err := b.offer(to, l)
	if err == nil && o.whole() != nil {
		err = fmt.Errorf("%w\n%s", o.whole(), to.output())
	}
	return o, err
}
