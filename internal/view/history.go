package view

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strconv"
	"time"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// Format is a way to write a history.
type Format string

// The formats.
const (
	Table   Format = "table"
	JSON    Format = "json"
	CSV     Format = "csv"
	GPX     Format = "gpx"
	GeoJSON Format = "geojson"
)

// History writes one user's history.
type History struct {
	out    *bufio.Writer
	format historyFormat
}

// historyFormat is given the locations newest first.
type historyFormat interface {
	add(Location) error
	end() error
	discard()
}

// NewHistory writes nothing until there are reports, or Close is called.
func NewHistory(out io.Writer, format Format, user xmlschema.URI) *History {
	h := &History{out: bufio.NewWriter(out)}
	switch format {
	case CSV:
		h.format = &csvHistory{out: h.out}
	case GPX:
		h.format = &gpxHistory{out: h.out, user: user}
	case GeoJSON:
		h.format = &geoJSONHistory{out: h.out}
	default:
		h.format = lineHistory{&Printer{Out: h.out, JSON: format == JSON}}
	}
	return h
}

// Add takes the next reports, newest first. Each further set of a report becomes a location of its own.
func (h *History) Add(reports []*xmlschema.Report) error {
	for _, report := range reports {
		l := LocationOf(report, "")
		l.Late, l.HistoryIndicator = false, report.History
		if err := h.AddLocation(l); err != nil {
			return err
		}
	}
	return h.out.Flush()
}

// AddLocation is Add for one report that is converted already.
func (h *History) AddLocation(l Location) error {
	sets := append([]set{l.set}, l.Further...)
	l.Further = nil
	for _, l.set = range sets {
		if err := h.format.add(l); err != nil {
			return err
		}
	}
	return nil
}

// Discard ends a history that will not be written.
func (h *History) Discard() { h.format.discard() }

// Close makes a whole document of what has come.
func (h *History) Close() error { return cmp.Or(h.format.end(), h.out.Flush()) }

type lineHistory struct{ *Printer }

func (p lineHistory) add(l Location) error {
	p.Location(l)
	return p.Err()
}

func (lineHistory) end() error { return nil }

func (lineHistory) discard() {}

// HistoryStatus prints what a device has stored.
func (p *Printer) HistoryStatus(s *xmlschema.HistoryStatus) {
	const row = "%-26s %8s  %-20s %-20s %s"
	when := func(t time.Time) string {
		if t.IsZero() {
			return "-"
		}
		return t.UTC().Format(time.DateTime)
	}
	var n notes
	n.add(s.Reporter.Label != "", strconv.Quote(string(s.Reporter.Label)))
	n.add(len(s.Events) > 0, join(s.Events, " "))
	user := s.Reporter.Users[0].ID
	line(p, struct {
		Type   string                `json:"type"`
		User   xmlschema.URI         `json:"user"`
		Label  xmlschema.Label       `json:"label,omitempty"`
		Count  int                   `json:"count"`
		Oldest time.Time             `json:"oldest,omitzero"`
		Newest time.Time             `json:"newest,omitzero"`
		Events []xmlschema.TriggerID `json:"events,omitempty"`
	}{"history-status", user, s.Reporter.Label, s.Count, s.Oldest.UTC(), s.Newest.UTC(), s.Events},
		fmt.Sprintf(row, "USER", "STORED", "OLDEST (UTC)", "NEWEST (UTC)", "NOTES"),
		fmt.Sprintf(row, user, strconv.Itoa(s.Count), when(s.Oldest), when(s.Newest), join(n, ", ")))
}

// decimal never has an exponent, which GPX does not allow. What is unknown is empty.
func decimal[T float64 | int16 | xmlschema.MBSFNArea](value *T) string {
	if value == nil {
		return ""
	}
	return strconv.FormatFloat(float64(*value), 'f', -1, 64)
}

func timestamp(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.Format(time.RFC3339Nano)
}

// alias is the functional alias that was held at the time, wherever the report has it.
func (l Location) alias() xmlschema.URI {
	alias := l.Alias
	for _, id := range l.IDs {
		alias = cmp.Or(alias, id.Alias)
	}
	return alias
}
