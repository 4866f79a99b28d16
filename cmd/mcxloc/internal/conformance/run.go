package conformance

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"strconv"
	"sync"
	"time"
)

// sideBySide is how many cases run at once, of those that share nothing.
const sideBySide = 4

// Run runs each case against the target of its role, and passes on each result as it comes, one at a time. The results
// are in the order of the cases. After an error, or when the context ends, they are those that were reached.
func (b *Bench) Run(ctx context.Context, cases []Case, targets map[Role]Target, timeout time.Duration, progress func(Result)) ([]Result, error) {
	lanes := map[string][]int{}
	for i, c := range cases {
		lane := targets[c.Role].lane(c, i)
		lanes[lane] = append(lanes[lane], i)
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	var (
		running sync.WaitGroup
		mu      sync.Mutex
		reached = map[int]Result{}
	)
	for _, lane := range lanes {
		running.Go(func() {
			for _, i := range lane {
				result, err := b.runCase(ctx, cases[i], targets[cases[i].Role], timeout)
				if err != nil {
					cancel(err)
					return
				}
				mu.Lock()
				reached[i] = result
				progress(result)
				mu.Unlock()
			}
		})
	}
	running.Wait()
	var results []Result
	for i := range cases {
		if result, ok := reached[i]; ok {
			results = append(results, result)
		}
	}
	return results, context.Cause(ctx)
}

// lane is the same for cases that must take turns, since they share a port, a peer's state or a user.
func (t Target) lane(c Case, number int) string {
	switch {
	case c.Role != LMS, t.Settings.isFixed("user", "other", "desk", "chief", "partner_user", "partner_desk"):
		return string(c.Role)
	case c.Plays != "":
		return "as " + string(c.Plays)
	}
	return strconv.Itoa(number % sideBySide)
}

func (b *Bench) runCase(ctx context.Context, c Case, t Target, timeout time.Duration) (result Result, err error) {
	if c.Role == LMS && !c.Standard && t.Settings.isFixed("user", "other") {
		return Result{Case: c, Verdict: Unmet, Expected: "users of whom the LMS knows nothing yet",
			Came: "the setting user or other is the same in every case: put a * in it, or add --standard-only"}, nil
	}
	if c.Role == LMS && c.Plays != "" {
		c.Needs += fmt.Sprintf(" at %s://%s", t.Address.Transport, netip.AddrPortFrom(t.Local, t.Ports[c.Plays]))
	}
	start := time.Now()
	// Another program may take a free port before SIPp does.
	for range 3 {
		port := t.Ports[c.Plays]
		if c.Plays == "" {
			if port, err = b.ports.free(t.Local); err != nil {
				return result, err
			}
		}
		local := netip.AddrPortFrom(t.Local, port)
		args := append(t.Settings.arguments(c, strconv.Itoa(100_000_000+rand.N(900_000_000))),
			t.hostPort(), "-oocsf", b.scenario("inbox"), "-m", "1", "-r", "1000")
		played, err := b.play(ctx, c.Name, t.Address.Transport, local, timeout, args...)
		if err != nil {
			return result, err
		}
		if !played.lackedItsPort() {
			result = judge(c, played, timeout)
			break
		}
		result = Result{Case: c, Verdict: Unmet, Expected: fmt.Sprintf("SIPp can listen at %s", local), Came: played.complaint()}
	}
	result.Duration = time.Since(start)
	return result, nil
}
