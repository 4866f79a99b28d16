package web

import (
	"cmp"
	"math"
	"net/http"
	"time"

	"github.com/mcxloc/mcxloc/internal/view"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/xmlschema"
)

var historyTypes = map[view.Format]string{
	view.GeoJSON: geoJSON, view.GPX: "application/gpx+xml", view.CSV: "text/csv; charset=utf-8",
}

// history gives what is stored. Unlike a history request in SIP, it asks no device.
func (s *Server) history(w http.ResponseWriter, r *http.Request) error {
	q := queryOf(r, "user", "start", "end", "count", "format")
	user, remaining := q.user(), q.number("count", math.MaxInt32, math.MaxInt32)
	span := journal.Span{From: q.time("start", time.Time{}), To: q.time("end", time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC))}
	format := cmp.Or(view.Format(q.text("format")), view.GeoJSON)
	switch {
	case user == "":
		q.fail("user", "it is missing")
	case span.From.After(span.To):
		q.fail("start", "it is after end")
	case historyTypes[format] == "":
		q.fail("format", "it must be geojson, gpx or csv")
	}
	if q.err != nil {
		return q.err
	}
	if err := s.record(r, "read-history", user); err != nil {
		return err
	}
	w.Header().Set("Content-Type", historyTypes[format])
	if format != view.GeoJSON {
		w.Header().Set("Content-Disposition", `attachment; filename="history.`+string(format)+`"`)
	}
	out := view.NewHistory(patient{w}, format, xmlschema.URI(user))
	var failure error
	err := s.source.History(user, span, func(fix *journal.Fix) bool {
		if remaining == 0 || r.Context().Err() != nil {
			return false
		}
		if fix.Report.Location.Empty() && !fix.Report.Emergency {
			return true
		}
		l := locationOf(fix, &fix.Report)
		l.HistoryIndicator = fix.Report.History
		remaining--
		failure = out.AddLocation(l)
		return failure == nil
	})
	if err = cmp.Or(err, failure, r.Context().Err()); err != nil {
		out.Discard()
	} else {
		err = out.Close()
	}
	if err != nil { // a history that is cut short must not pass for a whole one
		s.Log.Info().Err(err).Msg("a history was not sent whole")
		panic(http.ErrAbortHandler)
	}
	return nil
}
