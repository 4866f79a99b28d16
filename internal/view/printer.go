package view

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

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
		p.err = cmp.Or(p.err, WriteJSON(p.Out, object))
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

type notes []string

func (n *notes) add(applies bool, note string) {
	if applies && !slices.Contains(*n, note) {
		*n = append(*n, note)
	}
}

func (l Location) notes() string {
	var n notes
	n.add(l.Emergency, "EMERGENCY")
	n.add(l.Late, "LATE")
	n.add(l.Latitude == nil && len(l.Encrypted) == 0, "no position")
	n.add(len(l.Encrypted) > 0, "encrypted")
	n.add(l.Label != "", strconv.Quote(string(l.Label)))
	n.add(l.Alias != "", "as "+string(l.Alias))
	for _, id := range l.IDs {
		n.add(id.Alias != "", "as "+string(id.Alias))
	}
	n.add(len(l.Groups) > 0, "in "+join(l.Groups, " "))
	others := slices.DeleteFunc(slices.Clone(l.Affiliation), func(group xmlschema.URI) bool { return slices.Contains(l.Groups, group) })
	n.add(len(others) > 0, "affiliated to "+join(others, " "))
	n.add(l.ECGI+l.NCGI != "", "cell "+cmp.Or(l.ECGI, l.NCGI))
	n.add(l.TimeOfReceipt, "time of receipt")
	n.add(len(l.Triggers) == 0 && l.Request != "", "on request")
	n.add(len(l.Triggers) > 0, join(l.Triggers, "+"))
	return join(n, ", ")
}

func join[T ~string](items []T, separator string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = string(item)
	}
	return strings.Join(texts, separator)
}

// Status prints what became of a target.
func (p *Printer) Status(s xmlschema.Status) { p.status(s, string(s.Result)) }

// Silent prints why a target gave no report.
func (p *Printer) Silent(s xmlschema.Status) {
	if s.Result == xmlschema.ResultOK {
		p.status(s, "nobody")
	} else {
		p.Status(s)
	}
}

func (p *Printer) status(s xmlschema.Status, text string) {
	line(p, struct {
		Type   string           `json:"type"`
		Target xmlschema.URI    `json:"target"`
		Result xmlschema.Result `json:"result"`
	}{"status", s.Target, s.Result}, "", fmt.Sprintf("%s: %s", s.Target, text))
}

func (p *Printer) change(c xmlschema.MembershipChange) {
	kind := "joined"
	if c.Left {
		kind = "left"
	}
	line(p, struct {
		Type   string        `json:"type"`
		User   xmlschema.URI `json:"user"`
		Target xmlschema.URI `json:"target"`
	}{kind, c.User, c.Target}, "", fmt.Sprintf("%s %s %s", c.User, kind, c.Target))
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
	for _, change := range n.Changes {
		p.change(change)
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
