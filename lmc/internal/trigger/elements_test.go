package trigger

import (
	"reflect"
	"testing"

	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestRequestedElements(t *testing.T) {
	type location = xmlschema.Location
	point := track.Point{
		Position: tower, Altitude: new(35.0), Accuracy: new(6.0), VerticalAccuracy: new(12.5), Speed: new(13.9), Bearing: new(90.0),
		Radio: track.Radio{
			ECGI: cellA, NeighbouringECGIs: []xmlschema.ECGI{cellB}, NCGI: nrCellA, NeighbouringNCGIs: []xmlschema.NCGI{nrCellB},
			MBMSSAIs: []xmlschema.SAI{7}, MBSFNArea: new(xmlschema.MBSFNArea(3)), MBSArea: "00abcd",
		},
	}
	all := location{
		Point: towerCodes, Altitude: new(int16(35)),
		HorizontalAccuracy: new(xmlschema.HorizontalAccuracy(5)), VerticalAccuracy: new(xmlschema.VerticalAccuracy(10)),
		Velocity:    &xmlschema.Velocity{0x30, 0x5A, 0, 0x32, 0, 0xFF, 0xFF},
		ServingECGI: cellA, NeighbouringECGIs: []xmlschema.ECGI{cellB}, ServingNCGI: nrCellA, NeighbouringNCGIs: []xmlschema.NCGI{nrCellB},
		MBMSSAIs: []xmlschema.SAI{7}, MBSFNArea: new(xmlschema.MBSFNArea(3)), MBSArea: "00abcd",
	}
	tests := []struct {
		name              string
		normal, emergency xmlschema.Elements
		inEmergency       bool
		want              location
	}{
		{"none named", 0, 0, false, all},
		{"coordinate", xmlschema.ElementCoordinate, 0, false, location{
			Point: towerCodes, Altitude: all.Altitude, HorizontalAccuracy: all.HorizontalAccuracy, VerticalAccuracy: all.VerticalAccuracy,
		}},
		{"velocity", xmlschema.ElementVelocity, 0, false, location{Velocity: all.Velocity}},
		{"NR cell", xmlschema.ElementServingNCGI, 0, false, location{ServingNCGI: nrCellA}},
		{"neighbours", xmlschema.ElementNeighbouringECGI, 0, false, location{NeighbouringECGIs: all.NeighbouringECGIs}},
		{"NR neighbours", xmlschema.ElementNeighbouringNCGI, 0, false, location{NeighbouringNCGIs: all.NeighbouringNCGIs}},
		{"MBMS", xmlschema.ElementMBMSSAI, 0, false, location{MBMSSAIs: all.MBMSSAIs}},
		{"MBSFN", xmlschema.ElementMBSFNArea, 0, false, location{MBSFNArea: all.MBSFNArea}},
		{"no emergency", xmlschema.ElementServingECGI, xmlschema.ElementMBSArea, false, location{ServingECGI: cellA}},
		{"emergency", xmlschema.ElementServingECGI, xmlschema.ElementMBSArea, true, location{MBSArea: "00abcd"}},
		{"emergency names none", xmlschema.ElementServingECGI, 0, true, location{ServingECGI: cellA}},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			c := full(0, every("tick", 1))
			c.NonEmergency.Elements, c.Emergency = test.normal, &xmlschema.Requested{Elements: test.emergency}
			point.Emergency = test.inEmergency
			var e Engine
			e.Configure(epoch, c)
			e.Observe(epoch, point)
			answer, _ := e.Answer(nil)
			for _, firing := range []Firing{answer, mustPoll(t, &e, 1)} {
				if !reflect.DeepEqual(firing.Location, test.want) {
					t.Errorf("got %+v, want %+v", firing.Location, test.want)
				}
			}
		})
	}
}
