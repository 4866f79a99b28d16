package trigger

import (
	"math"
	"slices"
	"strconv"

	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const (
	allElements   = ^xmlschema.Elements(0)
	maxSpeed      = math.MaxUint16 / 3.6 // metres a second
	mbsAreaDigits = 6
)

// locationOf codes all that a point holds. It leaves out a value that cannot be coded, which would otherwise be
// wrong, or make the whole report unwritable and take the position with it.
func locationOf(p track.Point) xmlschema.Location {
	radio := p.Radio
	l := xmlschema.Location{
		Time:              p.Time,
		Point:             pointOf(p.Position),
		Velocity:          velocityOf(p.Speed, p.Bearing),
		ServingECGI:       cellOf(radio.ECGI, xmlschema.ParseECGI),
		ServingNCGI:       cellOf(radio.NCGI, xmlschema.ParseNCGI),
		NeighbouringECGIs: cellsOf(radio.NeighbouringECGIs, xmlschema.ParseECGI),
		NeighbouringNCGIs: cellsOf(radio.NeighbouringNCGIs, xmlschema.ParseNCGI),
		MBMSSAIs:          slices.Clone(radio.MBMSSAIs[:min(len(radio.MBMSSAIs), maxRepeats)]),
		MBSFNArea:         clone(radio.MBSFNArea),
	}
	if _, err := strconv.ParseUint(string(radio.MBSArea), 16, 32); err == nil && len(radio.MBSArea) == mbsAreaDigits {
		l.MBSArea = radio.MBSArea
	}
	if l.Point == nil {
		return l
	}
	if within(p.Altitude, math.MinInt16, math.MaxInt16) {
		l.Altitude = new(int16(math.Round(*p.Altitude)))
	}
	if within(p.Accuracy, 0, math.Inf(1)) {
		l.HorizontalAccuracy = new(xmlschema.HorizontalAccuracyOf(*p.Accuracy))
	}
	if within(p.VerticalAccuracy, 0, math.Inf(1)) {
		l.VerticalAccuracy = new(xmlschema.VerticalAccuracyOf(*p.VerticalAccuracy))
	}
	return l
}

// pointOf takes exactly 0, 0 for no fix, since receivers send it for that.
func pointOf(position *track.Position) *xmlschema.Point {
	if position == nil || *position == (track.Position{}) {
		return nil
	}
	point, err := xmlschema.PointAt(position.Latitude, position.Longitude)
	if err != nil {
		return nil
	}
	return &point
}

func velocityOf(speed, bearing *float64) *xmlschema.Velocity {
	switch {
	case !within(speed, 0, maxSpeed):
		return nil
	case within(bearing, -math.MaxFloat64, math.MaxFloat64):
		return new(xmlschema.VelocityOf(*bearing, *speed))
	case *speed == 0:
		return new(xmlschema.VelocityOf(0, 0))
	default:
		return nil
	}
}

// within is false for NaN.
func within(v *float64, low, high float64) bool { return v != nil && *v >= low && *v <= high }

func cellOf[T ~string](cell T, parse func(string) (T, error)) T {
	if cell == "" {
		return ""
	}
	parsed, err := parse(string(cell))
	if err != nil {
		return ""
	}
	return parsed
}

func cellsOf[T ~string](cells []T, parse func(string) (T, error)) []T {
	var valid []T
	for _, cell := range cells {
		if cell = cellOf(cell, parse); cell != "" && len(valid) < maxRepeats {
			valid = append(valid, cell)
		}
	}
	return valid
}
