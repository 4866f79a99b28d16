package conformance

import (
	"encoding/xml"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestOnlyAScenarioThatEndsHasPassed(t *testing.T) {
	for _, c := range []struct {
		trace trace
		want  Verdict
	}{
		{trace{log: []byte("step: a\ndone\n")}, Pass},
		{trace{log: []byte("step: a\n")}, Fail},
		{trace{exit: 1, log: []byte("step: a\ndone\n")}, Fail},
		{trace{exit: 1, log: []byte("step: a\ngiven: b\n")}, Unmet},
		{trace{exit: 1, log: []byte("given: a\nstep: b\n")}, Fail},
		{trace{exit: 255}, Fail},
	} {
		if got := judge(Case{}, c.trace, time.Second).Verdict; got != c.want {
			t.Errorf("exit code %d after %q: %s, want %s", c.trace.exit, c.trace.log, got, c.want)
		}
	}
}

func TestAPeersTextStaysText(t *testing.T) {
	const markup = "</failure></pre><img src=x>]]>&"
	const text = markup + "\x1b[2J\x00\xff"
	rung := Rung{Party: 1, Received: true, Blamed: true, Text: text}
	rung.Title, rung.Summary = text, text
	report := Report{Selected: 4, Results: []Result{
		{Verdict: Pass}, {Verdict: Unmet},
		{Verdict: Fail, Came: text, Ladder: Ladder{Parties: []string{"lms", text}, Rungs: []Rung{rung}}},
	}}
	var plain, junit, page strings.Builder
	for _, err := range []error{report.WriteText(&plain), report.WriteJUnit(&junit), report.WriteHTML(&page)} {
		if err != nil {
			t.Fatal(err)
		}
	}
	if got := plain.String(); strings.ContainsAny(got, "\x1b\x00") || !strings.Contains(got, markup) ||
		!strings.Contains(got, "1 of 4 cases passed, 1 failed, 1 had an unmet precondition, 1 did not run") {
		t.Errorf("the text is %q", got)
	}
	var read junitSuite
	if err := xml.Unmarshal([]byte(junit.String()), &read); err != nil || read.Failures != 1 || read.Errors != 1 ||
		read.Cases[1].Error == nil || !strings.Contains(read.Cases[2].Failure.Message, markup) {
		t.Errorf("the XML is %s: %v", &junit, err)
	}
	if got := page.String(); strings.Contains(got, "<img") || !strings.Contains(got, "&lt;img src=x&gt;") {
		t.Errorf("the page is %s", got)
	}
}

func TestLadderLeavesOutThePartingBye(t *testing.T) {
	const entry = "----------------------------------------------- 2026-03-01 09:00:00.000000\nUDP message %s:\n\n" +
		"%[2]s sip:ana@a.example SIP/2.0\r\nFrom: <sip:lms@a.example>;tag=1\r\nTo: <sip:ana@a.example>\r\nCSeq: 1 %[2]s\r\nContent-Length: 0\r\n\r\n\n"
	l := readLadder(LMS, []byte(fmt.Sprintf(entry, "received [1] bytes ", "MESSAGE")+fmt.Sprintf(entry, "sent (1 bytes)", "BYE")))
	if len(l.Rungs) != 1 || !l.Rungs[0].Received || !slices.Equal(l.Parties, []string{"lms under test", "sip:ana@a.example"}) {
		t.Errorf("the ladder is %+v", l)
	}
}
