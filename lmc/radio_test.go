package lmc_test

import (
	"context"
	"io"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/lmc/track"
)

// source yields what the test sends, and ends when the test closes it.
type source chan track.Point

func (s source) Next(ctx context.Context) (track.Point, error) {
	select {
	case point, ok := <-s:
		if !ok {
			return point, io.EOF
		}
		return point, nil
	case <-ctx.Done():
		return track.Point{}, ctx.Err()
	}
}

func (source) Close() error { return nil }

// place is the nth of a made-up row of points, 1.1 km and one second apart.
func place(n int) track.Point {
	return track.Point{
		Time:     time.Date(2026, 3, 14, 8, 30, n, 0, time.UTC),
		Position: &track.Position{Latitude: 48 + float64(n)/100, Longitude: 2},
	}
}

func stampOf(n int) string {
	return "<locTimestamp>" + place(n).Time.Format(time.RFC3339) + "</locTimestamp>"
}

// radio is a client in Report, with its server.
type radio struct {
	*server
	source source
	ended  <-chan error
}

// startRadio returns before the REGISTER is answered.
func startRadio(s *server, options lmc.ReportOptions) *radio {
	r := &radio{server: s, source: make(source)}
	r.ended = s.call(func() error { return s.client.Report(s.t.Context(), r.source, options) })
	return r
}

func newRadio(t *testing.T, config lmc.Config, options lmc.ReportOptions) *radio {
	t.Helper()
	r := startRadio(newServer(t, "tcp", config), options)
	r.register()
	return r
}

const everyKilometre = `<TriggeringCriteria><TravelledDistance TriggerId="far">1000</TravelledDistance></TriggeringCriteria>`

// movingRadio stands at place 0, and will report each other place.
func movingRadio(t *testing.T, config lmc.Config) *radio {
	t.Helper()
	r := newRadio(t, config, lmc.ReportOptions{})
	r.configure("Full", everyKilometre)
	r.play(place(0))
	return r
}

func (r *radio) configure(scope, content string) {
	r.t.Helper()
	r.tell(200, locationType, locationInfo(`<Configuration ConfigScope="`+scope+`">`+content+`</Configuration>`))
}

// play returns once the triggers have seen each point. The client reads one point ahead, so when it takes the third
// copy, it has finished with the first.
func (r *radio) play(points ...track.Point) {
	r.t.Helper()
	for _, point := range points {
		for range 3 {
			select {
			case r.source <- point:
			case <-time.After(siptest.Patience):
				r.t.Fatal("the client does not read its source")
			}
		}
	}
}

// expect accepts the next report, which must be of place n and hold the parts.
func (r *radio) expect(n int, parts ...string) *siptest.Message {
	r.t.Helper()
	m := r.Accept("MESSAGE")
	contains(r.t, m.Body, append(parts, stampOf(n))...)
	return m
}

func (r *radio) end() error {
	r.t.Helper()
	close(r.source)
	return next(r.t, r.ended)
}

// finish shows that the client had nothing more to report, since a report left unanswered fails the run.
func (r *radio) finish() {
	r.t.Helper()
	if err := r.end(); err != nil {
		r.t.Error(err)
	}
}
