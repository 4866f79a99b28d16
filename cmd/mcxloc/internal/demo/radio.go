package demo

import (
	"context"
	"math"
	"sync/atomic"
	"time"

	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/lmc/track"
)

// replaySpeed keeps the demo short.
const replaySpeed = 10

// radio is a position source with an emergency button.
type radio struct {
	track.Source
	client    *lmc.Client
	emergency atomic.Bool
}

// newRadio drives a made-up circle, 500 m in radius, at 15 m/s.
func newRadio(centre track.Position) *radio {
	const radius, speed, metresPerDegree = 500.0, 15.0, 111_195.0
	var points []track.Point
	start := time.Now()
	for second := 0.0; second*speed < 2*math.Pi*radius; second += 2 {
		north, east := math.Sincos(second * speed / radius)
		points = append(points, track.Point{
			Time: start.Add(time.Duration(second) * time.Second),
			Position: &track.Position{
				Latitude:  centre.Latitude + radius*north/metresPerDegree,
				Longitude: centre.Longitude + radius*east/metresPerDegree/math.Cos(centre.Latitude*math.Pi/180),
			},
			Accuracy: new(6.0),
		})
	}
	return &radio{Source: track.Replay(points, track.ReplayOptions{Speed: replaySpeed, Loop: true})}
}

func (r *radio) Next(ctx context.Context) (track.Point, error) {
	point, err := r.Source.Next(ctx)
	point.Emergency = r.emergency.Load()
	return point, err
}
