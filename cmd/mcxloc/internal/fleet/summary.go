package fleet

import (
	"fmt"
	"strings"

	"github.com/mcxloc/mcxloc/internal/view"
	"github.com/mcxloc/mcxloc/sip"
)

// Summary is the outcome of a load. Each report that was due is Sent or NotSent, and each one sent is Acknowledged,
// Refused, TimedOut or Failed. Users' scripts read its JSON.
type Summary struct {
	Type    string  `json:"type"`
	Clients int     `json:"clients"`
	Seconds float64 `json:"seconds"`

	Sent         int       `json:"sent"`
	Acknowledged int       `json:"acknowledged"`
	Refused      int       `json:"refused"`
	Refusals     []Refusal `json:"refusals,omitempty"`
	TimedOut     int       `json:"timed_out"`
	Failed       int       `json:"failed"`            // by a fault of the network
	Failure      string    `json:"failure,omitempty"` // the first of them
	NotSent      int       `json:"not_sent"`
	Held         int       `json:"held"` // waited for a place in flight
	Late         int       `json:"late"` // by the fleet's own fault

	OfferedRate float64  `json:"offered_rate"`
	Rate        float64  `json:"rate"` // acknowledged, a second
	Latency     *Latency `json:"latency_ms,omitempty"`

	Configurations int `json:"configurations"`
	Requests       int `json:"requests"`
	Answered       int `json:"answered"` // requests whose report was acknowledged
}

// Refusal counts the reports that got one status.
type Refusal struct {
	Status sip.Status `json:"status"`
	Count  int        `json:"count"`
	Cause  string     `json:"cause,omitempty"` // of the first
}

// Latency is in milliseconds from when a report was due.
type Latency struct {
	P50  float64 `json:"p50"`
	P90  float64 `json:"p90"`
	P99  float64 `json:"p99"`
	P999 float64 `json:"p99_9"`
	Max  float64 `json:"max"`
}

func (s Summary) lost() int { return s.Refused + s.TimedOut + s.Failed + s.NotSent }

// Err is nil unless something was lost or refused.
func (s Summary) Err() error {
	switch {
	case s.lost() > 0:
		return fmt.Errorf("%d of %d reports were not acknowledged", s.lost(), s.Sent+s.NotSent)
	case s.Answered < s.Requests:
		return fmt.Errorf("%d of %d location requests got no acknowledged report", s.Requests-s.Answered, s.Requests)
	}
	return nil
}

// Table is the summary for people.
func (s Summary) Table() string {
	var table strings.Builder
	row := func(name string, count int, note string) {
		table.WriteString(strings.TrimRight(fmt.Sprintf("%-15s%9d  %s", name, count, view.Plain(note)), " ") + "\n")
	}
	row("clients", s.Clients, "")
	row("sent", s.Sent, fmt.Sprintf("in %.1f s", s.Seconds))
	row("acknowledged", s.Acknowledged, fmt.Sprintf("%.1f a second, of %.1f offered", s.Rate, s.OfferedRate))
	row("refused", s.Refused, "")
	for _, r := range s.Refusals {
		row(fmt.Sprintf("  with %d", int(r.Status)), r.Count, r.Cause)
	}
	row("timed out", s.TimedOut, "")
	row("failed", s.Failed, s.Failure)
	row("not sent", s.NotSent, "")
	row("configurations", s.Configurations, "")
	row("requests", s.Requests, fmt.Sprintf("%d answered", s.Answered))
	if l := s.Latency; l != nil {
		fmt.Fprintf(&table, "latency (ms)    p50 %.2f  p90 %.2f  p99 %.2f  p99.9 %.2f  max %.2f\n", l.P50, l.P90, l.P99, l.P999, l.Max)
	}
	if s.Held > 0 {
		fmt.Fprintf(&table, "The rate was not kept: %d reports had to wait, since --in-flight others had no answer yet.\n", s.Held)
	}
	if 100*s.Late > s.Sent+s.NotSent { // fewer do not reach p99
		fmt.Fprintf(&table, "This tool fell behind: it took over %s to start %d reports. The figures are partly its own; give it more CPU.\n",
			lateAfter, s.Late)
	}
	return table.String()
}
