package trigger

import (
	"slices"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// pick returns a copy of the requested elements (TS 23.280 10.9.3.1 step 3).
func pick(all *xmlschema.Location, elements xmlschema.Elements) xmlschema.Location {
	l := xmlschema.Location{Time: all.Time}
	if elements&xmlschema.ElementCoordinate != 0 {
		l.Point, l.Altitude = clone(all.Point), clone(all.Altitude)
		l.HorizontalAccuracy, l.VerticalAccuracy = clone(all.HorizontalAccuracy), clone(all.VerticalAccuracy)
	}
	if elements&xmlschema.ElementVelocity != 0 {
		l.Velocity = clone(all.Velocity)
	}
	if elements&xmlschema.ElementServingECGI != 0 {
		l.ServingECGI = all.ServingECGI
	}
	if elements&xmlschema.ElementServingNCGI != 0 {
		l.ServingNCGI = all.ServingNCGI
	}
	if elements&xmlschema.ElementNeighbouringECGI != 0 {
		l.NeighbouringECGIs = slices.Clone(all.NeighbouringECGIs)
	}
	if elements&xmlschema.ElementNeighbouringNCGI != 0 {
		room := maxRepeats - len(l.NeighbouringECGIs)
		l.NeighbouringNCGIs = slices.Clone(all.NeighbouringNCGIs[:min(len(all.NeighbouringNCGIs), room)])
	}
	if elements&xmlschema.ElementMBMSSAI != 0 {
		l.MBMSSAIs = slices.Clone(all.MBMSSAIs)
	}
	if elements&xmlschema.ElementMBSFNArea != 0 {
		l.MBSFNArea = clone(all.MBSFNArea)
	}
	if elements&xmlschema.ElementMBSArea != 0 {
		l.MBSArea = all.MBSArea
	}
	return l
}
