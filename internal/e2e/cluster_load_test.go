//go:build unix

package e2e

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

const (
	watchedUnits = 16
	reportEvery  = 5 * time.Millisecond
)

// traffic is numbered reports through Kamailio, from each of some units in turn, and a desk for each unit.
type traffic struct {
	t      *testing.T
	target string
	radios *siptest.Peer
	desks  *siptest.Peer
	stop   func()

	mu       sync.Mutex
	sent     int
	answers  map[int]int // the status of each report
	notified map[int]bool
	watches  [watchedUnits]unitWatch
	faults   []string
}

// unitWatch is what a desk has seen of its subscription.
type unitWatch struct {
	from    string // with the server's tag
	cseq    int
	highest int    // of the reports
	contact string // of the node that notifies
}

func unit(number int) string { return fmt.Sprintf("sip:unit-%d@mc.example.org", number%watchedUnits) }

func (c *cluster) startTraffic() *traffic {
	t := c.t
	t.Helper()
	tester := func() *siptest.Peer { return siptest.NewAt(t, "tcp", proctest.TesterHost+":0") }
	l := &traffic{t: t, target: c.proxy.Outer("tcp"), radios: tester(), desks: tester(), answers: map[int]int{}, notified: map[int]bool{}}
	for i := range watchedUnits {
		l.desks.Ask(l.target, 200, head("SUBSCRIBE", fmt.Sprintf("sip:desk-%d@mc.example.org", i), strconv.Itoa(i), subscribeLines), subscriptionTo(unit(i)))
	}
	var workers sync.WaitGroup
	sending, stopSending := context.WithCancel(t.Context())
	l.stop = stopSending
	t.Cleanup(workers.Wait)
	workers.Go(func() {
		for tick := time.Tick(reportEvery); t.Context().Err() == nil; {
			select {
			case <-tick:
				l.locked(func() {
					if sending.Err() == nil {
						l.sent++
						sendReport(l.radios, l.target, unit(l.sent), l.sent)
					}
				})
			case m := <-l.radios.Responses():
				number, _ := strconv.Atoi(m.Header("Call-ID"))
				l.locked(func() { l.answers[number] = m.Status() })
			case m := <-l.desks.Requests():
				l.locked(func() { l.takeNotify(m) })
			}
		}
	})
	l.awaitFresh()
	for _, node := range c.nodes {
		if l.locked(func() {
			if !slices.ContainsFunc(l.watches[:], func(w unitWatch) bool { return strings.Contains(w.contact, node.Port.Addr()) }) {
				t.Errorf("the node at %s has no subscription: %v", node.Port, l.watches)
			}
		}); t.Failed() {
			t.FailNow()
		}
	}
	return l
}

func (l *traffic) locked(f func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	f()
}

// takeNotify refuses a NOTIFY that has been overtaken, as a subscriber must (RFC 3261 12.2.2).
func (l *traffic) takeNotify(m *siptest.Message) {
	i, _ := strconv.Atoi(m.Header("Call-ID"))
	w := &l.watches[i]
	if w.from = cmp.Or(w.from, m.Header("From")); w.from != m.Header("From") || !strings.HasPrefix(m.Header("Subscription-State"), "active") {
		l.faults = append(l.faults, "the subscription has not gone on in its dialog:\n"+m.String())
	}
	if m.CSeq() <= w.cseq {
		m.Reply(500)
		return
	}
	w.cseq, w.contact = m.CSeq(), m.Header("Contact")
	for _, number := range numbersIn(m) {
		l.notified[number], w.highest = true, max(w.highest, number)
	}
	m.Reply(200)
}

// awaitFresh returns how long it takes until every desk has been notified of a report that is sent from now on.
func (l *traffic) awaitFresh() time.Duration {
	l.t.Helper()
	began, before := time.Now(), 0
	l.locked(func() { before = l.sent })
	siptest.Eventually(l.t, "every desk is notified again", func() (all bool) {
		l.locked(func() {
			all = !slices.ContainsFunc(l.watches[:], func(w unitWatch) bool { return w.highest <= before })
		})
		return all
	})
	return time.Since(began).Round(10 * time.Millisecond)
}

// conclude stops the load and the nodes. Each report that has had its 200 must have been notified, and be in every
// store once. It returns how many had another answer.
func (l *traffic) conclude(c *cluster) (refused int) {
	t := l.t
	t.Helper()
	l.locked(l.stop)
	var acknowledged []int
	siptest.Eventually(t, "every report is answered, and notified if that was 200", func() (done bool) {
		l.locked(func() {
			acknowledged = slices.DeleteFunc(slices.Collect(maps.Keys(l.answers)), func(n int) bool { return l.answers[n] != 200 })
			done = len(l.answers) == l.sent && !slices.ContainsFunc(acknowledged, func(n int) bool { return !l.notified[n] })
			refused = l.sent - len(acknowledged)
		})
		return done
	})
	l.locked(func() {
		for _, fault := range l.faults {
			t.Error(fault)
		}
	})
	for _, node := range c.nodes {
		node.Stop()
		stored := map[int]int{}
		for _, fix := range node.Fixes() {
			stored[numberOf(fix)]++
		}
		if wrong := slices.DeleteFunc(slices.Clone(acknowledged), func(n int) bool { return stored[n] == 1 }); len(wrong) > 0 {
			t.Errorf("these reports got a 200, and are not once in the store at %s: %v", node.Port, wrong)
		}
	}
	t.Logf("%d reports got 200, and %d another answer", len(acknowledged), refused)
	return refused
}
