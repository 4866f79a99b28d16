package track

import (
	"context"
	"time"
)

// Fixed yields the point at once and then once a second, each time stamped with the present.
func Fixed(point Point) Source { return &fixed{pacer: newPacer(), point: point} }

type fixed struct {
	*pacer
	point Point
	due   time.Time
}

func (f *fixed) Next(ctx context.Context) (Point, error) {
	if err := f.waitUntil(ctx, f.due); err != nil {
		return Point{}, err
	}
	point := f.point
	point.Time = time.Now()
	f.due = point.Time.Add(time.Second)
	return point, nil
}
