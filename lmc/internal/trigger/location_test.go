package trigger

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/xmlschema"
)

var (
	tower      = &track.Position{Latitude: 48.8584, Longitude: 2.2945}
	towerCodes = &xmlschema.Point{Latitude: 4553932, Longitude: 106931}
)

func TestLocationOf(t *testing.T) {
	type location = xmlschema.Location
	nan := new(math.NaN())
	tests := []struct {
		name  string
		point track.Point
		want  location
	}{
		{"no fix", track.Point{Altitude: new(35.0), Accuracy: new(5.0)}, location{}},
		{"0, 0", track.Point{Position: &track.Position{}}, location{}},
		{"beyond the pole", track.Point{Position: &track.Position{Latitude: 91}}, location{}},
		{"below the sea", track.Point{Position: tower, Altitude: new(-10.6)}, location{Point: towerCodes, Altitude: new(int16(-11))}},
		{"too high", track.Point{Position: tower, Altitude: new(32767.6)}, location{Point: towerCodes}},
		{"not numbers", track.Point{Position: tower, Altitude: nan, Accuracy: nan, Speed: nan}, location{Point: towerCodes}},
		{"negative accuracy", track.Point{Position: tower, Accuracy: new(-1.0), VerticalAccuracy: new(-1.0)}, location{Point: towerCodes}},
		{
			"worst accuracy", track.Point{Position: tower, Accuracy: new(1e9)},
			location{Point: towerCodes, HorizontalAccuracy: new(xmlschema.HorizontalAccuracy(127))},
		},
		{"at rest", track.Point{Speed: new(0.0)}, location{Velocity: &xmlschema.Velocity{0x30, 0, 0, 0, 0, 0xFF, 0xFF}}},
		{"speed alone", track.Point{Speed: new(1.0)}, location{}},
		{"bearing alone", track.Point{Bearing: new(90.0)}, location{}},
		{"endless bearing", track.Point{Speed: new(1.0), Bearing: new(math.Inf(1))}, location{}},
		{"negative speed", track.Point{Speed: new(-1.0), Bearing: new(90.0)}, location{}},
		{"too fast", track.Point{Speed: new(20_000.0), Bearing: new(90.0)}, location{}},
		{
			"malformed radio values",
			track.Point{Radio: track.Radio{ECGI: "1", NCGI: cellA, NeighbouringECGIs: []xmlschema.ECGI{"x", cellB}, MBSArea: "12"}},
			location{NeighbouringECGIs: []xmlschema.ECGI{cellB}},
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			if got := locationOf(test.point); !reflect.DeepEqual(got, test.want) {
				t.Errorf("got %+v, want %+v", got, test.want)
			}
		})
	}
}

func TestCrowdedRadioStillGivesAWritableReport(t *testing.T) {
	var e Engine
	e.Configure(epoch, full(0, numberedTicks(100)...))
	e.Observe(epoch, track.Point{Time: epoch, Position: tower, Radio: track.Radio{
		NeighbouringECGIs: slices.Repeat([]xmlschema.ECGI{cellA}, 100),
		NeighbouringNCGIs: slices.Repeat([]xmlschema.NCGI{nrCellA}, 100),
		MBMSSAIs:          make([]xmlschema.SAI, 100),
	}})
	firing := mustPoll(t, &e, 100)
	if _, err := xmlschema.Marshal(&xmlschema.Report{Triggers: firing.Triggers, Location: firing.Location}); err != nil {
		t.Error(err)
	}
}
