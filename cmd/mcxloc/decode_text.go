package main

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/cmd/mcxloc/internal/capture"
	"github.com/mcxloc/mcxloc/internal/explain"
)

var encodingWords = map[explain.Encoding]string{
	explain.Standard: "the standard's encoding",
	explain.Profile:  "this project's encoding",
	explain.Extended: "the standard's encoding with this project's extensions",
}

var routineHeaders = []string{
	"Request-URI", "From", "To", "Call-ID", "CSeq", "Contact", "P-Asserted-Identity", "P-Asserted-Service", "P-Preferred-Service",
	"Accept-Contact", "Warning", "User-Agent", "Server",
}

// page holds lines in which a peer's text can neither drive the terminal nor fake a line.
type page struct{ strings.Builder }

func (p *page) line(text string) {
	for _, r := range strings.TrimRight(text, " ") {
		if strconv.IsPrint(r) {
			p.WriteRune(r)
		} else {
			p.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	p.WriteByte('\n')
}

func (p *page) fields(indent string, fields []explain.Field) {
	width := 0
	for _, f := range fields {
		if f.Value != "" {
			width = max(width, len(f.Name))
		}
	}
	for _, f := range fields {
		p.line(fmt.Sprintf("%s%-*s  %s", indent, width, f.Name, f.Value))
		p.fields(indent+"  ", f.Fields)
	}
}

// text gives the whole reading. Without the header, one line stands in for its routine part.
func (e entry) text(withHeader bool) string {
	var p page
	p.line(spaced("#"+strconv.Itoa(e.number), e.clock(), e.way(), e.place()))
	p.line(spaced(e.Title, e.relation(), e.Summary))
	if e.Clause != "" {
		p.line(fmt.Sprintf("  %s: %s; %s", e.Flow, e.Clause, encodingWords[e.Encoding]))
	}
	if !withHeader && e.Status == 0 && e.Method != "" {
		p.line(fmt.Sprintf("  from %s to %s, Call-ID %s", e.From, e.To, e.CallID))
	}
	for _, group := range e.Fields {
		if group.Name == "header" && !withHeader {
			p.fields("  ", slices.DeleteFunc(slices.Clone(group.Fields), func(f explain.Field) bool { return slices.Contains(routineHeaders, f.Name) }))
		} else {
			p.fields("  ", []explain.Field{group})
		}
	}
	if e.Error != "" {
		p.line("  ERROR      " + e.Error)
	}
	for _, d := range e.Deviations {
		p.line("  DEVIATION  " + d.Place + ": " + d.Reason)
	}
	for _, note := range e.Notes {
		p.line("  note       " + note)
	}
	return p.String() + "\n"
}

func (e entry) line() string {
	var marks []string
	if e.Error != "" {
		marks = append(marks, "[ERROR]")
	}
	if len(e.Deviations) > 0 {
		marks = append(marks, "["+counted(len(e.Deviations), "deviation")+"]")
	}
	if e.origin.Partial {
		marks = append(marks, "[cut short]")
	}
	var p page
	p.line(spaced(fmt.Sprintf("#%-3d", e.number), e.clock(), cmp.Or(e.way(), e.place()), e.Title, e.relation(), e.Summary, spaced(marks...)))
	return p.String()
}

func (e entry) clock() string {
	if e.origin.Time.IsZero() {
		return ""
	}
	return e.origin.Time.UTC().Format("15:04:05.000")
}

func (e entry) way() string {
	m := e.origin
	way := string(m.Direction) + " " + string(m.Transport)
	if m.Source.IsValid() {
		way += fmt.Sprintf(" %s > %s", m.Source, m.Destination)
	}
	return strings.TrimSpace(way)
}

func (e entry) place() string {
	switch m := e.origin; {
	case m.Frame > 0:
		return "frame " + strconv.Itoa(m.Frame)
	case m.Line > 0:
		return "line " + strconv.Itoa(m.Line)
	}
	return ""
}

func (e entry) relation() string {
	if e.earlier.Number == 0 {
		return ""
	}
	text := "(answers #"
	if e.Status == 0 {
		text = "(repeats #"
	}
	text += strconv.Itoa(e.earlier.Number)
	if wait := e.origin.Time.Sub(e.earlier.Time); !e.earlier.Time.IsZero() && wait >= 0 {
		text += fmt.Sprintf(" after %.1f ms", float64(wait)/float64(time.Millisecond))
	}
	return text + ")"
}

// sender names the side that a fault is to be put to.
func (e entry) sender() string {
	identity := e.From
	if e.Status != 0 {
		identity = e.To
	}
	switch m := e.origin; {
	case m.Source.IsValid():
		return fmt.Sprintf("%s %s", m.Transport, m.Source)
	case m.Direction == capture.Sent:
		return "SIPp"
	case m.Direction == capture.Received:
		return "SIPp's peer"
	}
	return cmp.Or(identity, "an unnamed sender")
}

func spaced(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "  ")
}

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}
