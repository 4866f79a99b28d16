package conformance

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/cmd/mcxloc/internal/capture"
	"github.com/mcxloc/mcxloc/internal/explain"
)

// maxRungs bounds a report about a peer that floods.
const maxRungs = 200

// Ladder is the traffic of one case.
type Ladder struct {
	Parties []string // the target, and then each that SIPp has played
	Rungs   []Rung
	Cut     bool // there were more than maxRungs
}

// Rung is one message between the target and a party.
type Rung struct {
	explain.Reading
	After    time.Duration // since the first
	Party    int
	Received bool // by SIPp
	Blamed   bool // the failed check has looked at it
	Text     string

	data []byte
}

func readLadder(role Role, log []byte) Ladder {
	l := Ladder{Parties: []string{string(role) + " under test"}}
	var start time.Time
	// A log that is empty or breaks off gives what it has.
	_, _ = capture.Read(bytes.NewReader(log), func(m capture.Message) error {
		if l.Cut = len(l.Rungs) == maxRungs; l.Cut {
			return errors.New("too many messages")
		}
		// No scenario sends BYE. SIPp does as it exits, for a request that it has yet to answer.
		if m.Direction == capture.Sent && bytes.HasPrefix(m.Data, []byte("BYE ")) {
			return nil
		}
		if len(l.Rungs) == 0 {
			start = m.Time
		}
		rung := Rung{
			Reading: explain.Read(m.Data), After: m.Time.Sub(start), Received: m.Direction == capture.Received,
			Text: strings.TrimSpace(strings.ReplaceAll(string(explain.Redact(m.Data)), "\r\n", "\n")), data: bytes.TrimSpace(m.Data),
		}
		party := rung.From
		if isRequest := rung.Status == 0; isRequest == rung.Received {
			party = rung.To
		}
		if rung.Party = slices.Index(l.Parties[1:], party) + 1; rung.Party == 0 {
			rung.Party, l.Parties = len(l.Parties), append(l.Parties, party)
		}
		l.Rungs = append(l.Rungs, rung)
		return nil
	})
	return l
}

// blame marks the received messages that a text quotes, and says what they are.
func (l Ladder) blame(quoted []byte) string {
	var found []string
	for i := range l.Rungs {
		if rung := &l.Rungs[i]; rung.Received && bytes.Contains(quoted, rung.data) {
			rung.Blamed = true
			found = append(found, rung.Meaning())
		}
	}
	if len(found) == 0 {
		line, _, _ := strings.Cut(strings.Trim(string(quoted), "-|\n"), "\n")
		return cmp.Or(strings.TrimSpace(line), "nothing")
	}
	return strings.Join(slices.Compact(found), "; then ")
}

func (l Ladder) lastReceived() string {
	for _, rung := range slices.Backward(l.Rungs) {
		if rung.Received {
			return "the last message was " + rung.Meaning()
		}
	}
	return "nothing came at all"
}

// Meaning is the message on one line. With several fixes it shows their order.
func (r Rung) Meaning() string {
	detail := cmp.Or(r.Error, r.Summary)
	if len(r.Locations) > 1 {
		var times []string
		for _, location := range r.Locations[:min(len(r.Locations), 10)] {
			times = append(times, location.Time.UTC().Format(time.TimeOnly))
		}
		detail += ", measured " + strings.Join(times, ", ")
	}
	if detail == "" {
		return r.Title
	}
	return fmt.Sprintf("%s (%s)", r.Title, detail)
}
