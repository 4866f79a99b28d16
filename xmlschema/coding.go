package xmlschema

import (
	"errors"
	"math"
)

const (
	maxCoordinateCode = 1<<24 - 1
	southBit          = 1 << 23
	maxAccuracyCode   = 127
)

// Latitude is the 24-bit sign-and-magnitude code of TS 23.032 clause 6.1. One step is about 1.2 m.
type Latitude uint32

// Degrees returns the middle of the code's range, so that coding it again gives the same code.
func (l Latitude) Degrees() float64 {
	degrees := (float64(l&^southBit) + 0.5) * 90 / southBit
	if l&southBit != 0 {
		return -degrees
	}
	return degrees
}

// Longitude is the 24-bit two's complement code of TS 23.032 clause 6.1. One step is at most 2.4 m.
type Longitude uint32

// Degrees returns the middle of the code's range, so that coding it again gives the same code.
func (l Longitude) Degrees() float64 {
	signed := int32(l<<8) >> 8
	return (float64(signed) + 0.5) * 360 / (1 << 24)
}

// Point is a place on the WGS 84 ellipsoid. It holds the codes, so a relay changes nothing.
type Point struct {
	Latitude  Latitude
	Longitude Longitude
}

// PointAt codes a place given in degrees. Longitude +180 becomes -180.
func PointAt(latitude, longitude float64) (Point, error) {
	lat, latErr := latitudeAt(latitude)
	lon, lonErr := longitudeAt(longitude)
	return Point{lat, lon}, first(latErr, lonErr)
}

func latitudeAt(degrees float64) (Latitude, error) {
	if math.IsNaN(degrees) || math.Abs(degrees) > 90 {
		return 0, errors.New("latitude must be from -90 to 90 degrees")
	}
	code := Latitude(min(math.Floor(math.Abs(degrees)*southBit/90), southBit-1))
	if degrees < 0 {
		code |= southBit
	}
	return code, nil
}

func longitudeAt(degrees float64) (Longitude, error) {
	if math.IsNaN(degrees) || math.Abs(degrees) > 180 {
		return 0, errors.New("longitude must be from -180 to 180 degrees")
	}
	return Longitude(int32(math.Floor(degrees*(1<<24)/360)) & maxCoordinateCode), nil
}

// HorizontalAccuracy is the uncertainty code K of TS 23.032 clause 6.2, from 0 to 127.
type HorizontalAccuracy uint8

// HorizontalAccuracyOf returns the best code that does not claim more accuracy than the given metres.
func HorizontalAccuracyOf(metres float64) HorizontalAccuracy {
	return HorizontalAccuracy(accuracyCode(metres, 10, 1.1))
}

// Metres returns the radius of uncertainty.
func (k HorizontalAccuracy) Metres() float64 { return 10 * (math.Pow(1.1, float64(k)) - 1) }

// VerticalAccuracy is the altitude uncertainty code K of TS 23.032 clause 6.4, from 0 to 127.
type VerticalAccuracy uint8

// VerticalAccuracyOf returns the best code that does not claim more accuracy than the given metres. Code 127, about
// 990 m, also stands for anything worse.
func VerticalAccuracyOf(metres float64) VerticalAccuracy {
	return VerticalAccuracy(accuracyCode(metres, 45, 1.025))
}

// Metres returns the uncertainty of the altitude.
func (k VerticalAccuracy) Metres() float64 { return 45 * (math.Pow(1.025, float64(k)) - 1) }

func accuracyCode(metres, scale, base float64) uint8 {
	if math.IsNaN(metres) {
		return maxAccuracyCode
	}
	const roundingSlack = 1e-9
	code := math.Ceil(math.Log1p(max(metres, 0)/scale)/math.Log(base) - roundingSlack)
	return uint8(min(max(code, 0), maxAccuracyCode))
}

// Velocity is the seven octets of BearingAndSpeed, which are a TS 23.032 velocity of type 3. They are kept as they came.
type Velocity [7]byte

// VelocityOf codes a bearing in degrees from north and a speed in metres a second. The uncertainties are "unknown".
// The coding has no value for "not a number", which becomes 0.
func VelocityOf(bearing, speed float64) Velocity {
	if math.IsNaN(bearing) || math.IsInf(bearing, 0) {
		bearing = 0
	}
	if math.IsNaN(speed) {
		speed = 0
	}
	degrees := uint16(math.Mod(math.Mod(math.Round(bearing), 360)+360, 360))
	kmh := uint16(min(max(math.Round(speed*3.6), 0), math.MaxUint16))
	return Velocity{0x30 | byte(degrees>>8), byte(degrees), byte(kmh >> 8), byte(kmh), 0, 0xFF, 0xFF}
}

// Bearing returns the degrees clockwise from north.
func (v Velocity) Bearing() float64 { return float64((int(v[0]&1)<<8 | int(v[1])) % 360) }

// Speed returns the horizontal speed in metres a second. The coding's step is 1 km/h.
func (v Velocity) Speed() float64 { return float64(int(v[2])<<8|int(v[3])) / 3.6 }
