package view

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/lms"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Printer writes one line for each thing, as it comes. It may be used from several goroutines.
type Printer struct {
	Out    io.Writer
	JSON   bool
	Indent string // before each line of a table

	mu     sync.Mutex
	headed bool
	err    error
}

// Err returns the first error in writing.
func (p *Printer) Err() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.err
}

func line[T any](p *Printer, object T, heading, text string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.JSON {
		p.err = cmp.Or(p.err, writeJSON(p.Out, object))
		return
	}
	text = p.Indent + strings.TrimRight(Plain(text), " ") + "\n"
	if heading != "" && !p.headed {
		text, p.headed = p.Indent+heading+"\n"+text, true
	}
	_, err := io.WriteString(p.Out, text)
	p.err = cmp.Or(p.err, err)
}

const locationRow = "%-20s %5s  %-26s %10s %11s %8s %9s  %s"

// Location prints a report.
func (p *Printer) Location(l Location) {
	heading := fmt.Sprintf(locationRow, "TIME (UTC)", "AGE", "USER", "LATITUDE", "LONGITUDE", "ACCURACY", "SPEED", "NOTES")
	measured, age := "-", "-"
	if !l.Time.IsZero() {
		measured, age = l.Time.Format(time.DateTime), ageOf(time.Since(l.Time))
	}
	line(p, l, heading, fmt.Sprintf(locationRow, measured, age, l.User, number("%.5f", l.Latitude, 1),
		number("%.5f", l.Longitude, 1), number("%.0f m", l.Accuracy, 1), number("%.0f km/h", l.Speed, 3.6), l.notes()))
}

func number(format string, value *float64, scale float64) string {
	if value == nil {
		return "-"
	}
	return fmt.Sprintf(format, *value*scale)
}

func ageOf(d time.Duration) string {
	switch {
	case d < 2*time.Minute:
		return fmt.Sprintf("%ds", d/time.Second)
	case d < 2*time.Hour:
		return fmt.Sprintf("%dm", d/time.Minute)
	case d < 48*time.Hour:
		return fmt.Sprintf("%dh", d/time.Hour)
	}
	return fmt.Sprintf("%dd", d/(24*time.Hour))
}

func (l Location) notes() string {
	var notes []string
	add := func(applies bool, note string) {
		if applies {
			notes = append(notes, note)
		}
	}
	add(l.Emergency, "EMERGENCY")
	add(l.Late, "LATE")
	add(l.Latitude == nil && len(l.Encrypted) == 0, "no position")
	add(len(l.Encrypted) > 0, "encrypted")
	add(l.Label != "", strconv.Quote(string(l.Label)))
	add(l.Alias != "", "as "+string(l.Alias))
	add(l.ECGI+l.NCGI != "", "cell "+cmp.Or(l.ECGI, l.NCGI))
	add(l.TimeOfReceipt, "time of receipt")
	add(len(l.Triggers) == 0 && l.Request != "", "on request")
	add(len(l.Triggers) > 0, join(l.Triggers, "+"))
	return strings.Join(notes, ", ")
}

func join[T ~string](items []T, separator string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = string(item)
	}
	return strings.Join(texts, separator)
}

// Status prints what became of a target.
func (p *Printer) Status(s xmlschema.Status) {
	line(p, struct {
		Type   string           `json:"type"`
		Target xmlschema.URI    `json:"target"`
		Result xmlschema.Result `json:"result"`
	}{"status", s.Target, s.Result}, "", fmt.Sprintf("%s: %s", s.Target, s.Result))
}

// Notification prints all that a notification holds.
func (p *Printer) Notification(n *xmlschema.Notification) {
	if n.Skipped > 0 {
		line(p, struct {
			Type  string `json:"type"`
			Count int    `json:"count"`
		}{"skipped", n.Skipped}, "", fmt.Sprintf("%d reports were skipped, because this subscriber fell behind", n.Skipped))
	}
	for _, status := range n.Statuses {
		p.Status(status)
	}
	for _, report := range n.Reports {
		p.Location(LocationOf(report, ""))
	}
}

// Interrupted prints that a subscription is in doubt.
func (p *Printer) Interrupted(cause error) {
	line(p, struct {
		Type  string `json:"type"`
		Cause string `json:"cause"`
	}{"interrupted", cause.Error()}, "", "interrupted, so positions may be stale: "+cause.Error())
}

// Audit prints an audit entry.
func (p *Printer) Audit(e lms.AuditEntry) {
	const row = "%-20s %-26s %-14s %s"
	var decisions []string
	if e.Owner != "" {
		decisions = append(decisions, "owner "+string(e.Owner))
	}
	if len(e.Allowed) > 0 {
		decisions = append(decisions, "allowed "+join(e.Allowed, " "))
	}
	if len(e.Refused) > 0 {
		decisions = append(decisions, "refused "+join(e.Refused, " "))
	}
	line(p, struct {
		Type      string          `json:"type"`
		Time      time.Time       `json:"time"`
		Requester sip.Identity    `json:"requester"`
		Action    lms.Action      `json:"action"`
		Owner     sip.Identity    `json:"owner,omitempty"`
		Allowed   []xmlschema.URI `json:"allowed,omitempty"`
		Refused   []xmlschema.URI `json:"refused,omitempty"`
	}{"audit", e.Time.UTC(), e.Requester, e.Action, e.Owner, e.Allowed, e.Refused},
		fmt.Sprintf(row, "TIME (UTC)", "REQUESTER", "ACTION", "DECISION"),
		fmt.Sprintf(row, e.Time.UTC().Format(time.DateTime), e.Requester, e.Action, strings.Join(decisions, "; ")))
}

// Triggers sums up a configuration; nil is one that stops reporting.
func Triggers(c *xmlschema.Configuration) string {
	if c == nil {
		return "no reporting"
	}
	describe := func(triggers []xmlschema.Trigger) string {
		var texts []string
		for _, t := range triggers {
			switch t.Kind {
			case xmlschema.TriggerPeriodic:
				texts = append(texts, "every "+t.Period.String())
			case xmlschema.TriggerDistance:
				texts = append(texts, fmt.Sprintf("every %d m", t.Distance))
			default:
				texts = append(texts, string(t.Kind))
			}
		}
		return cmp.Or(strings.Join(texts, ", "), "on request only")
	}
	text := describe(c.Triggers)
	if len(c.EmergencyTriggers) > 0 {
		text += "; in an emergency " + describe(c.EmergencyTriggers)
	}
	return text
}
