package fleet

import (
	"context"
	"errors"
	"math"
	"reflect"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mcxloc/mcxloc/sip"
)

const ms = time.Millisecond

// thousand is 1,000 reports, one each millisecond.
func thousand(inFlight int, timeout time.Duration) Config {
	return Config{Clients: 1000, Rate: 1000, Duration: time.Second, InFlight: inFlight, Timeout: timeout}
}

// simulate runs a load in fake time. The server is told the time since the start.
func simulate(t *testing.T, config Config, interruptAfter time.Duration, server func(client int, at time.Duration) error) (s Summary) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), interruptAfter)
		defer cancel()
		began := time.Now()
		l := load{Config: config, tally: &tally{}, send: func(client int) error { return server(client, time.Since(began)) }}
		s = l.tally.summarise(config, l.run(ctx))
	})
	return s
}

func takes(d time.Duration, err error) error {
	<-time.After(d)
	return err
}

func checkLatency(t *testing.T, got *Latency, want Latency) {
	t.Helper()
	near := func(got, want float64) bool { return got >= want && got <= want*1.008 }
	if !near(got.P50, want.P50) || !near(got.P90, want.P90) || !near(got.P99, want.P99) || !near(got.P999, want.P999) || got.Max != want.Max {
		t.Errorf("latency %+v, want %+v", *got, want)
	}
}

func TestReportsAreEvenlySpreadWhateverTheAnswersTake(t *testing.T) {
	config := thousand(1000, 5*time.Second)
	config.Clients = 40
	var mu sync.Mutex
	sent := map[int][]time.Duration{}
	s := simulate(t, config, time.Hour, func(client int, at time.Duration) error {
		mu.Lock()
		sent[client] = append(sent[client], at)
		mu.Unlock()
		return takes(at+ms, nil) // 1 ms for the first, 1,000 for the last
	})
	for client := range 40 {
		for i, at := range sent[client] {
			if want := time.Duration(40*i+client) * ms; at != want {
				t.Fatalf("report %d of client %d went at %s, want %s", i, client, at, want)
			}
		}
	}
	checkLatency(t, s.Latency, Latency{P50: 500, P90: 900, P99: 990, P999: 999, Max: 1000})
	if s.Acknowledged != 1000 || s.Held+s.Late != 0 || s.Seconds != 1.999 || s.Rate != 500.3 || s.Err() != nil {
		t.Errorf("%+v", s)
	}
}

// Counted from sending, one report would take 600 ms and all the others none.
func TestStallShowsInEveryReportThatItHeldUp(t *testing.T) {
	s := simulate(t, thousand(1, 5*time.Second), time.Hour, func(client int, _ time.Duration) error {
		if client == 100 {
			return takes(600*ms, nil)
		}
		return nil
	})
	checkLatency(t, s.Latency, Latency{P50: 100, P90: 500, P99: 590, P999: 599, Max: 600})
	// The report that is due just as the stall ends may or may not find the place free.
	if s.Acknowledged != 1000 || s.Held < 599 || s.Held > 600 || s.Late != 0 {
		t.Errorf("%+v", s)
	}
	if table := s.Table(); !strings.Contains(table, "The rate was not kept") || strings.Contains(table, "fell behind") {
		t.Error(table)
	}
}

func TestReportsWithoutAPlaceAreNotSent(t *testing.T) {
	s := simulate(t, thousand(10, 100*ms), time.Hour, func(int, time.Duration) error { return takes(2*time.Second, sip.ErrTimeout) })
	checkLatency(t, s.Latency, Latency{P50: 100, P90: 100, P99: 100, P999: 2000, Max: 2000})
	if s.Sent != 10 || s.TimedOut != 10 || s.NotSent != 990 || s.Late != 0 || s.Rate != 0 || s.Err() == nil {
		t.Errorf("%+v", s)
	}
}

func TestRefusalsAndFailuresKeepTheirFirstCauseAndHaveNoLatency(t *testing.T) {
	s := simulate(t, thousand(100, time.Second), time.Hour, func(client int, at time.Duration) error {
		switch {
		case client < 300:
			return sip.Refuse(sip.StatusServiceUnavailable, "busy at "+at.String())
		case client < 500:
			return sip.Refuse(sip.StatusForbidden, "barred at "+at.String())
		case client < 900:
			return errors.New("cut at " + at.String())
		}
		return takes(7*ms, nil)
	})
	checkLatency(t, s.Latency, Latency{7, 7, 7, 7, 7})
	want := []Refusal{{403, 200, "barred at 300ms"}, {503, 300, "busy at 0s"}}
	if !reflect.DeepEqual(s.Refusals, want) || s.Refused != 500 || s.Failed != 400 || s.Failure != "cut at 500ms" || s.Acknowledged != 100 {
		t.Errorf("%+v", s)
	}
}

func TestInterruptionWaitsForWhatIsInFlight(t *testing.T) {
	for after, want := range map[time.Duration]int{0: 0, 249*ms + ms/2: 250} {
		s := simulate(t, thousand(100, time.Second), after, func(int, time.Duration) error { return takes(50*ms, nil) })
		if s.Sent != want || s.Acknowledged != want || s.Err() != nil {
			t.Errorf("after %s: %+v", after, s)
		}
	}
}

func TestFleetOwnsUpToItsOwnDelay(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l := load{Config: thousand(10, time.Second), tally: &tally{}, turns: make(chan turn), send: func(int) error { return nil }}
		for _, overdue := range []time.Duration{0, lateAfter, lateAfter + 1, 2 * time.Second} {
			l.offer(t.Context(), turn{due: time.Now().Add(-overdue)})
		}
		close(l.turns)
		l.sending.Wait()
		s := l.tally.summarise(l.Config, time.Second)
		if s.Late != 2 || s.Held != 0 || s.Sent != 3 || s.NotSent != 1 || !strings.Contains(s.Table(), "This tool fell behind") {
			t.Errorf("%+v\n%s", s, s.Table())
		}
	})
}

func TestHistogramIsCloseAtEverySizeAndNeverUnder(t *testing.T) {
	for d := time.Duration(0); d < math.MaxInt64/2; d += d/7 + 1 {
		var h histogram
		h.add(d)
		h.add(math.MaxInt64)
		if got := h.percentile(500); got < d || got > d+d/128 {
			t.Fatalf("%d reads back as %d", d, got)
		}
	}
}
