package demo

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/internal/view"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const train sip.Identity = "sip:train12@mc.example.org"

// The made-up line runs north, with a point every 110 m. Those from tunnelStart to before tunnelEnd have no link.
const (
	linePoints  = 9
	tunnelStart = 3
	tunnelEnd   = 7
)

func linePoint(n int) track.Position {
	return track.Position{Latitude: 45 + float64(n)/1000, Longitude: 6.5}
}

// railway is a source that moves only when the demo drives it.
type railway chan track.Point

func (r railway) Next(ctx context.Context) (track.Point, error) {
	select {
	case point := <-r:
		return point, nil
	case <-ctx.Done():
		return track.Point{}, io.EOF
	}
}

func (railway) Close() error { return nil }

func (s *stage) tunnel(ctx context.Context) error {
	client, err := s.client(ctx, lmc.Config{User: train}, overTCP)
	if err != nil {
		return err
	}
	line, live := make(railway), make(chan *xmlschema.Report, linePoints)
	s.running.Go(func() { _ = client.Report(s.ctx, line, lmc.ReportOptions{Speed: 20, OnReport: offer(live)}) }) // the waits below notice a failure
	for n := range linePoints {
		if err := drive(ctx, client, line, live, n); err != nil {
			return err
		}
	}
	s.tell(fmt.Sprintf("the train has stored %d fixes in the tunnel, and the desk asks for its history:", client.Stored().Fixes))

	table := s.table()
	var passed []xmlschema.Point
	complete, err := s.desk.History(ctx, lmc.HistoryQuery{
		User: xmlschema.TargetUser{ID: xmlschema.URI(train)},
		OnReports: func(reports []*xmlschema.Report) {
			for _, r := range reports {
				if point := r.Location.Point; point != nil && !slices.Contains(passed, *point) {
					r.History, passed = false, append(passed, *point)
					table.Location(view.LocationOf(r, ""))
				}
			}
		},
	})
	if err == nil && (!complete || len(passed) != linePoints) {
		err = fmt.Errorf("the history holds %d of the line's %d points", len(passed), linePoints)
	}
	return err
}

// drive moves the train to a point, and waits until that has been reported or, in the tunnel, stored.
func drive(ctx context.Context, client *lmc.Client, line railway, live <-chan *xmlschema.Report, n int) error {
	position := linePoint(n)
	point, stored := track.Point{Position: &position}, client.Stored().Fixes
	if n >= tunnelStart && n < tunnelEnd {
		point.Link = track.LinkDown
	}
	coded, err := xmlschema.PointAt(position.Latitude, position.Longitude)
	for moving := line; err == nil; {
		select {
		case moving <- point:
			moving = nil
		case report := <-live:
			if report.Location.Point != nil && *report.Location.Point == coded {
				return nil
			}
		case <-time.After(20 * time.Millisecond):
			if moving == nil && point.Link == track.LinkDown && client.Stored().Fixes > stored {
				return nil
			}
		case <-ctx.Done():
			err = errors.Join(fmt.Errorf("the train is stuck at point %d", n), ctx.Err())
		}
	}
	return err
}
