// Package geo measures distances and tests areas on the WGS 84 ellipsoid.
//
// It works on vectors from the Earth's centre and not on a flat map, so the poles, the equator and the antimeridian
// are places like any other.
package geo
