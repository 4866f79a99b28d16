package geo

import (
	"math"

	"github.com/mcxloc/mcxloc/xmlschema"
)

const (
	equatorialRadius    = 6_378_137 // metres
	flattening          = 1 / 298.257223563
	eccentricitySquared = flattening * (2 - flattening)

	degree = math.Pi / 180
)

// vector has z towards the north pole and x towards latitude 0, longitude 0.
type vector struct{ x, y, z float64 }

// vertical returns the unit vector that points straight up at p.
func vertical(p xmlschema.Point) vector {
	sinLat, cosLat := math.Sincos(p.Latitude.Degrees() * degree)
	sinLon, cosLon := math.Sincos(p.Longitude.Degrees() * degree)
	return vector{cosLat * cosLon, cosLat * sinLon, sinLat}
}

// surface returns, in metres, the place on the ellipsoid that has the given vertical.
func surface(up vector) vector {
	n := equatorialRadius / math.Sqrt(1-eccentricitySquared*up.z*up.z)
	return vector{n * up.x, n * up.y, n * (1 - eccentricitySquared) * up.z}
}

func (v vector) minus(w vector) vector { return vector{v.x - w.x, v.y - w.y, v.z - w.z} }

func (v vector) dot(w vector) float64 { return v.x*w.x + v.y*w.y + v.z*w.z }

func (v vector) cross(w vector) vector {
	return vector{v.y*w.z - v.z*w.y, v.z*w.x - v.x*w.z, v.x*w.y - v.y*w.x}
}

func (v vector) length() float64 { return math.Sqrt(v.dot(v)) }
