package geo

import (
	"math"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// These keep rounding from deciding on which side a point of the border lies.
const (
	edgeSlack    = 1e-10 // radians, under a millimetre
	bearingSlack = 1e-6  // degrees
)

// Contains reports whether p is in the area or on its border. A polygon's edges are great circles, and its inside is
// the smaller of the two parts into which they cut the Earth. A nil area contains nothing.
func Contains(area *xmlschema.Area, p xmlschema.Point) bool {
	switch {
	case area == nil:
		return false
	case area.Arc != nil:
		return inArc(area.Arc, p)
	default:
		return inPolygon(area.Polygon, p)
	}
}

// inPolygon adds up the signed triangles between each edge and the antipode of p. They cover the side of the border
// that p is not on, so p is inside if they come to more than a hemisphere.
func inPolygon(corners []xmlschema.Point, p xmlschema.Point) bool {
	if len(corners) < 3 {
		return false
	}
	up := vertical(p)
	// Corners are taken relative to p, which keeps the precision for a polygon of a few metres.
	from := vertical(corners[len(corners)-1]).minus(up)
	var solidAngle float64
	for _, corner := range corners {
		to := vertical(corner).minus(up)
		across, along := up.dot(from.cross(to)), from.dot(to)
		if along <= 0 && math.Abs(across) <= edgeSlack*to.minus(from).length() {
			return true
		}
		solidAngle += 2 * math.Atan2(across, along)
		from = to
	}
	return math.Abs(solidAngle) > 2*math.Pi
}

func inArc(arc *xmlschema.Arc, p xmlschema.Point) bool {
	if p == arc.Center {
		return true
	}
	if Distance(arc.Center, p) > float64(arc.Radius) {
		return false
	}
	start, span := 2*float64(arc.OffsetAngle), 2*(float64(arc.IncludedAngle)+1)
	// Two turns make the angle positive for any offset that the wire can hold.
	return math.Mod(bearing(arc.Center, p)-start+bearingSlack+720, 360) <= span+2*bearingSlack
}

// bearing returns the degrees clockwise from north, from -180 to 180, in which b lies from a.
func bearing(a, b xmlschema.Point) float64 {
	up := vertical(a)
	sinLon, cosLon := math.Sincos(a.Longitude.Degrees() * degree)
	east := vector{-sinLon, cosLon, 0}
	way := surface(vertical(b)).minus(surface(up))
	return math.Atan2(way.dot(east), way.dot(up.cross(east))) / degree
}
