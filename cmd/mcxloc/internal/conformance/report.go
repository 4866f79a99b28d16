package conformance

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/internal/view"
)

// Report is one run of the suite.
type Report struct {
	Target   string
	Start    time.Time
	Duration time.Duration
	Selected int // more than the results if the run was cut short
	Results  []Result
}

// Count returns how many cases have a verdict.
func (r Report) Count(verdict Verdict) (n int) {
	for _, result := range r.Results {
		if result.Verdict == verdict {
			n++
		}
	}
	return n
}

// Summary is the run on one line.
func (r Report) Summary() string {
	text := fmt.Sprintf("%d of %d cases passed", r.Count(Pass), r.Selected)
	if n := r.Count(Fail); n > 0 {
		text += fmt.Sprintf(", %d failed", n)
	}
	if n := r.Count(Unmet); n > 0 {
		text += fmt.Sprintf(", %d had an unmet precondition", n)
	}
	if n := r.Selected - len(r.Results); n > 0 {
		text += fmt.Sprintf(", %d did not run", n)
	}
	return fmt.Sprintf("%s, in %.1f s", text, r.Duration.Seconds())
}

// WriteText explains each case that has not passed, and sums up.
func (r Report) WriteText(out io.Writer) error {
	var text strings.Builder
	for _, result := range r.Results {
		if result.Verdict != Pass {
			fmt.Fprintf(&text, "\n%s %s: %s\n%s", strings.ToUpper(string(result.Verdict)), result.Name, result.Title, result.explanation())
		}
	}
	_, err := fmt.Fprintf(out, "%s\n%s\n", &text, r.Summary())
	return err
}

// Demand is the heading of Expected.
func (r Result) Demand() string {
	if r.Verdict == Unmet {
		return "precondition"
	}
	return "expected"
}

func (r Result) explanation() string {
	var text strings.Builder
	for _, row := range [][2]string{{"clause", r.Clause + " (" + r.Tests() + ")"}, {"needs", r.Needs}, {r.Demand(), r.Expected}, {"came", r.Came}} {
		if row[1] != "" {
			fmt.Fprintf(&text, "  %-13s %s\n", row[0]+":", view.Plain(row[1]))
		}
	}
	for _, rung := range r.Ladder.Rungs {
		mark, arrow := " ", "->"
		if rung.Blamed {
			mark = "!"
		}
		if rung.Received {
			arrow = "<-"
		}
		fmt.Fprintf(&text, "  %s %6.3f s  %-38s %s  %s\n", mark, rung.After.Seconds(), view.Plain(r.Ladder.Parties[rung.Party]), arrow, view.Plain(rung.Title))
	}
	return text.String()
}
