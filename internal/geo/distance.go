package geo

import (
	"math"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// Distance returns the metres between two points along the surface. Up to 100 km it is finer than the points' own
// coding, and between opposite ends of the Earth it is within 0.2 %.
func Distance(a, b xmlschema.Point) float64 {
	if a == b {
		return 0
	}
	u, v := vertical(a), vertical(b)
	angle := math.Atan2(u.cross(v).length(), u.dot(v))
	// The sphere that fits this pair has the ellipsoid's chord. One mean sphere would be off by up to 0.6 %.
	radius := surface(u).minus(surface(v)).length() / u.minus(v).length()
	return angle * radius
}
