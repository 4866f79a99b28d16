package web

import (
	"bufio"
	"encoding/json"
	"net/http"
	"slices"

	"github.com/mcxloc/mcxloc/internal/view"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const geoJSON = "application/geo+json"

func locationOf(fix *journal.Fix, report *xmlschema.Report) view.Location {
	l := view.LocationOf(report, "")
	l.User, l.Device, l.Received, l.Claimed = xmlschema.URI(fix.User), string(fix.Device), fix.Received.UTC(), fix.Claimed.UTC()
	l.Late, l.Recovered = false, fix.Recovered
	return l
}

func (g Sighting) feature() view.Feature {
	report := g.Fix.Report
	if g.Later != nil {
		if report.Emergency = g.Later.Report.Emergency; !g.Later.Report.Location.Empty() {
			report.Earlier = slices.Concat([]xmlschema.Location{g.Later.Report.Location}, report.Earlier)
		}
	}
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
	stream, err := s.follow(r, "read-locations")
	if err != nil {
		return err
	}
	news := stream.Take()
	stream.Close()
	// An empty answer would say that nobody is in the group.
	for _, status := range news.Statuses {
		if status.Result != xmlschema.ResultOK {
			return sip.Overloaded("the MC service server has not confirmed the members of " + string(status.Target))
		}
	}
	w.Header().Set("Content-Type", geoJSON)
	out := bufio.NewWriterSize(patient{w}, 64<<10)
	writeCollection(out, news.Sightings)
	_ = out.WriteByte('\n')
	_ = out.Flush() // the reader may have gone
	return nil
}

// writeCollection writes one line, a feature at a time, since all of a nation's would take hundreds of megabytes.
func writeCollection(out *bufio.Writer, sightings []Sighting) {
	_, err := out.WriteString(`{"type":"FeatureCollection","features":[`)
	for i := 0; i < len(sightings) && err == nil; i++ {
		if i > 0 {
			_ = out.WriteByte(',')
		}
		text, _ := json.Marshal(sightings[i].feature()) // it holds no value that JSON lacks
		_, err = out.Write(text)
	}
	_, _ = out.WriteString("]}")
}
