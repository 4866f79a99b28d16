package web

import (
	"bufio"
	"encoding/json"
	"net/http"
	"slices"

	"github.com/mcxloc/mcxloc/internal/view"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const geoJSON = "application/geo+json"

func locationOf(fix *journal.Fix, report *xmlschema.Report) view.Location {
	l := view.LocationOf(report, "")
	l.User = xmlschema.URI(fix.User)
	l.Device = string(fix.Device)
	l.Received = fix.Received.UTC()
	l.Claimed = fix.Claimed.UTC()
	l.Late, l.Recovered = false, fix.Recovered
	return l
}

// Report returns the fix's report with what the later fix adds: its cell, and whether there is an emergency.
func (g Outgoing) Report() xmlschema.Report {
	report := g.Fix.Report
	if g.Later != nil {
		report.Emergency = g.Later.Report.Emergency
		if !g.Later.Report.Location.Empty() {
			report.Earlier = slices.Concat([]xmlschema.Location{g.Later.Report.Location}, report.Earlier)
		}
	}
	return report
}

func (g Outgoing) feature() view.Feature {
	report := g.Report()
	l := locationOf(g.Fix, &report)
	l.Late = g.Late
	return l.Feature()
}

// follow starts the stream that a request asks for, once that is on record.
func (s *Server) follow(r *http.Request, action journal.Action) (Stream, error) {
	q := queryOf(r, "user", "group", "alias")
	filter := Filter{slices.Concat(q.identities("user"), q.identities("group"), q.identities("alias"))}
	if q.err != nil {
		return nil, q.err
	}
	if err := s.record(r, action, filter.Targets...); err != nil {
		return nil, err
	}
	return s.source.Follow(r.Context(), filter)
}

func (s *Server) locations(w http.ResponseWriter, r *http.Request) error {
	stream, err := s.follow(r, ReadLocations)
	if err != nil {
		return err
	}
	news := stream.Take()
	stream.Close()
	if err := news.Unconfirmed(); err != nil {
		return err
	}
	w.Header().Set("Content-Type", geoJSON)
	out := bufio.NewWriterSize(patient{w}, 64<<10)
	writeCollection(out, news.Latest())
	_ = out.WriteByte('\n')
	_ = out.Flush() // the reader may have gone
	return nil
}

// writeCollection writes one line, a feature at a time, since all of a nation's would take hundreds of megabytes.
func writeCollection(out *bufio.Writer, fixes []Outgoing) {
	_, err := out.WriteString(`{"type":"FeatureCollection","features":[`)
	for i := 0; i < len(fixes) && err == nil; i++ {
		if i > 0 {
			_ = out.WriteByte(',')
		}
		text, _ := json.Marshal(fixes[i].feature()) // it holds no value that JSON lacks
		_, err = out.Write(text)
	}
	_, _ = out.WriteString("]}")
}
