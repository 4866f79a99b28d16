package track

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
)

// withMotion returns a copy in which a missing speed or bearing is that of the leg that ends at the point,
// or failing that, of the leg that starts there.
func withMotion(points []Point) []Point {
	points = slices.Clone(points)
	for i := range points {
		var speed, bearing *float64
		if i > 0 {
			speed, bearing = motionBetween(points[i-1], points[i])
		}
		if speed == nil && i+1 < len(points) {
			speed, bearing = motionBetween(points[i], points[i+1])
		}
		points[i].Speed = cmp.Or(points[i].Speed, speed)
		points[i].Bearing = cmp.Or(points[i].Bearing, bearing)
	}
	return points
}

// motionBetween returns nil for what the two points do not tell. Standing still has no bearing.
func motionBetween(from, to Point) (speed, bearing *float64) {
	if from.Position == nil || to.Position == nil || from.Time.IsZero() || !to.Time.After(from.Time) {
		return nil, nil
	}
	a := orb.Point{from.Position.Longitude, from.Position.Latitude}
	b := orb.Point{to.Position.Longitude, to.Position.Latitude}
	metres := geo.DistanceHaversine(a, b)
	if metres > 0 {
		bearing = new(math.Mod(geo.Bearing(a, b)+360, 360))
	}
	return new(metres / to.Time.Sub(from.Time).Seconds()), bearing
}
