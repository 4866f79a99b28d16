package conformance

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"time"
)

// Verdict is how a case has ended.
type Verdict string

// The verdicts.
const (
	Pass  Verdict = "pass"
	Fail  Verdict = "fail"
	Unmet Verdict = "unmet" // a precondition does not hold, so the case says nothing of its subject
)

// Result is the end of one case. Its texts may be the peer's own.
type Result struct {
	Case
	Verdict  Verdict
	Duration time.Duration

	// The rest is for a case that has not passed.
	Expected, Came string
	Ladder         Ladder
}

// What a scenario logs, and what it or SIPp says on giving up.
var (
	stepLine    = regexp.MustCompile(`(?m)^(step|given): (.+)$`)
	failedCheck = regexp.MustCompile(`(?m)^\S+\s+\S+\s+[\d.]+: wanted (.+?),(?: found ((?s).*?))? in: `)
	wrongTurn   = regexp.MustCompile(`Aborting call on unexpected message for Call-Id '\d+-[^']*': while (?:expecting '(\w+)'|\w+)[^,]*, received '`)
	entryStart  = regexp.MustCompile(`\d{4}-\d\d-\d\d\s+\d\d:\d\d:\d\d\.\d+\s+[\d.]+: `)
)

func judge(c Case, t trace, timeout time.Duration) Result {
	r := Result{Case: c, Verdict: Fail, Expected: "SIPp runs the scenario"}
	for _, line := range stepLine.FindAllSubmatch(t.log, -1) {
		r.Expected, r.Verdict = string(line[2]), Fail
		if string(line[1]) == "given" {
			r.Verdict = Unmet
		}
	}
	// SIPp also exits 0 when a signal stops it.
	if t.exit == 0 && bytes.HasSuffix(t.log, []byte("done\n")) {
		return Result{Case: c, Verdict: Pass}
	}
	r.Ladder = readLadder(c.Role, t.messages)
	if at := wrongTurn.FindSubmatchIndex(t.errors); at != nil {
		r.Came = r.Ladder.blame(entryAt(t.errors, at[1]))
	} else if at := failedCheck.FindSubmatchIndex(t.stderr); at != nil {
		r.Expected += "; wanted " + string(t.stderr[at[2]:at[3]])
		r.Came = r.Ladder.blame(t.stderr[at[1]:])
		if at[4] >= 0 && string(t.stderr[at[4]:at[5]]) != "-" { // a scenario's mark for nothing
			r.Came = fmt.Sprintf("%.100q in %s", t.stderr[at[4]:at[5]], r.Came)
		}
	} else if bytes.Contains(t.stderr, []byte("timed out after")) {
		r.Came = fmt.Sprintf("not that within %s; %s", timeout, r.Ladder.lastReceived())
	} else {
		r.Came = t.complaint()
	}
	return r
}

// entryAt returns the rest of an entry in SIPp's error log.
func entryAt(log []byte, from int) []byte {
	if next := entryStart.FindIndex(log[from:]); next != nil {
		return log[from : from+next[0]]
	}
	return log[from:]
}

func (t trace) lackedItsPort() bool {
	return len(t.messages) == 0 && (bytes.Contains(t.stderr, []byte("Unable to bind")) || bytes.Contains(t.stderr, []byte("Address already in use")))
}

// complaint is SIPp's last word.
func (t trace) complaint() string {
	text := string(t.stderr)
	if entries := entryStart.Split(text, -1); len(entries) > 1 {
		text = entries[len(entries)-1]
	}
	line, _, _ := strings.Cut(strings.TrimSpace(text), "\n")
	return strings.TrimSuffix(fmt.Sprintf("SIPp ended with exit code %d: %s", t.exit, strings.TrimSpace(line)), ": ")
}
