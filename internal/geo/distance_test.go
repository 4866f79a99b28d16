package geo

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestDistance(t *testing.T) {
	const coding = 3 // metres that coding two points can add or take
	tests := []struct {
		name         string
		a, b         xmlschema.Point
		want, within float64
	}{
		{"one point", at(48.8584, 2.2945), at(48.8584, 2.2945), 0, 0},
		{"one step of longitude", at(0, 10), shifted(at(0, 10), 1), 2.3887, 0.001},
		{"across the prime meridian", at(0, -0.5), at(0, 0.5), 111_319.5, coding},
		{"across the antimeridian", at(0, 179.5), at(0, -179.5), 111_319.5, coding},
		{"across the equator", at(-0.5, 30), at(0.5, 30), 110_574.3, coding},
		{"across the north pole", at(89.5, 20), at(89.5, -160), 111_693.9, coding},
		{"across the south pole", at(-89.5, 20), at(-89.5, -160), 111_693.9, coding},
		{"a degree of latitude at 45", at(44.5, 7), at(45.5, 7), 111_131.8, coding},
		{"a degree of longitude at 60", at(60, 7), at(60, 8), 55_799.5, coding},
		{"equator to pole", at(0, 0), at(90, 0), 10_001_966, 100},
		{"pole to pole", at(90, 0), at(-90, 0), 20_003_931, 40_000},
		{"antipodes on the equator", at(0, 0), at(0, 180), 20_003_931, 40_000},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			if got := Distance(test.a, test.b); !(math.Abs(got-test.want) <= test.within) {
				t.Errorf("got %.4f m, want %.4f m", got, test.want)
			}
		})
	}
}

func TestDistanceIgnoresOrderAndShiftOfLongitude(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b, steps := anywhere(t), anywhere(t), rapid.IntRange(0, fullTurn).Draw(t, "shift")
		want, got := Distance(a, b), Distance(shifted(b, steps), shifted(a, steps))
		if !(math.Abs(got-want) < 0.001) {
			t.Fatalf("%f m became %f m", want, got)
		}
	})
}
