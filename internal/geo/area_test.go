package geo

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/mcxloc/mcxloc/xmlschema"
)

type points = []xmlschema.Point

func checkArea(t *testing.T, area *xmlschema.Area, inside, outside points) {
	t.Helper()
	for i, p := range slices.Concat(inside, outside) {
		if want := i < len(inside); Contains(area, p) != want {
			t.Errorf("%.5f, %.5f: inside should be %t", p.Latitude.Degrees(), p.Longitude.Degrees(), want)
		}
	}
}

func TestPolygon(t *testing.T) {
	tests := []struct {
		name                     string
		corners, inside, outside points
	}{
		{
			"prime meridian and equator", points{at(-1, -1), at(-1, 1), at(1, 1), at(1, -1)},
			points{at(0, 0), at(-0.9, 0.9), at(0.9, -0.9)}, points{at(0, 1.1), at(-1.1, 0), at(0, 180)},
		},
		{
			"antimeridian", points{at(-17, 179), at(-17, -179), at(-16, -179), at(-16, 179)},
			points{at(-16.5, 180), at(-16.5, 179.5), at(-16.5, -179.5)},
			points{at(-16.5, 0), at(-16.5, 178), at(-16.5, -178), at(16.5, 0)},
		},
		{
			"around the north pole", points{at(85, 0), at(85, 90), at(85, 180), at(85, -90)},
			points{at(90, 0), at(88, 45), at(85.1, 180)}, points{at(85.5, 45), at(80, 0), at(-90, 0)},
		},
		{
			"beside the south pole", points{at(-89.9, 0), at(-88, 30), at(-88, -30)},
			points{at(-89, 0)}, points{at(-90, 0), at(-89, 180), at(89, 180)},
		},
		{
			"concave", points{at(40, 0), at(40, 3), at(43, 3), at(43, 2), at(41, 2), at(41, 1), at(43, 1), at(43, 0)},
			points{at(42, 0.5), at(42, 2.5), at(40.5, 1.5)}, points{at(42, 1.5), at(43, 1.5), at(41, -1)},
		},
		{
			"ten metres wide", points{at(48, 2), at(48, 2.00014), at(48.0001, 2.00014), at(48.0001, 2)},
			points{at(48.00005, 2.00007)}, points{at(48.00005, 2.00018), at(48.00012, 2.00007)},
		},
		{
			"wider than half the longitudes", points{at(-5, -100), at(-5, 0), at(-5, 100), at(5, 100), at(5, 0), at(5, -100)},
			points{at(0, 0), at(0, 99), at(0, -99)}, points{at(0, 180), at(0, 101), at(20, 0)},
		},
		{
			"border", points{at(10, 10), at(12, 10), at(11, 12)},
			points{at(10, 10), at(11, 12), at(11, 10)}, points{shifted(at(11, 10), -1), at(13, 10)},
		},
		{
			"repeated corner", points{at(10, 10), at(12, 10), at(11, 12), at(10, 10)},
			points{at(11, 11)}, points{at(11, 9)},
		},
		{"no extent", points{at(1, 1), at(1, 1), at(1, 1)}, points{at(1, 1)}, points{at(1, 2), at(-1, -179)}},
		{"too few corners", points{at(1, 1), at(2, 1)}, nil, points{at(1.5, 1)}},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			checkArea(t, &xmlschema.Area{Polygon: test.corners}, test.inside, test.outside)
			slices.Reverse(test.corners)
			checkArea(t, &xmlschema.Area{Polygon: test.corners}, test.inside, test.outside)
		})
	}
}

func TestArc(t *testing.T) {
	arc := func(center xmlschema.Point, offset, included uint8) *xmlschema.Area {
		return &xmlschema.Area{Arc: &xmlschema.Arc{Center: center, Radius: 1000, OffsetAngle: offset, IncludedAngle: included}}
	}
	tests := []struct {
		name            string
		area            *xmlschema.Area
		inside, outside points
	}{
		{
			"circle on the antimeridian", arc(at(0, 180), 0, 179),
			points{at(0, 180), at(0, 179.9911), at(0, -179.9911), at(-0.009, 180)},
			points{at(0, 179.9909), at(0.0091, 180), at(0, 0)},
		},
		{
			"north to east", arc(at(0, 0), 0, 44),
			points{at(0, 0), at(0.005, 0), at(0.005, 0.005), at(0.0001, 0.005)},
			points{at(0.005, -0.0001), at(-0.0001, 0.005), at(-0.005, -0.005), at(0.007, 0.007)},
		},
		{
			"350 to 10 degrees", arc(at(60, 25), 175, 9),
			points{at(60.005, 25), at(60.005, 25.0016), at(60.005, 24.9984)},
			points{at(60.005, 25.002), at(60.005, 24.998), at(59.995, 25)},
		},
		{"offset beyond a turn", arc(at(0, 0), 225, 44), points{at(-0.005, 0.005)}, points{at(0.005, 0.005)}},
		{"over the pole", arc(at(89.997, 0), 175, 9), points{at(89.997, 180)}, points{at(89.99, 180), at(89.995, 0)}},
		{"no area", nil, nil, points{at(0, 0)}},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) { checkArea(t, test.area, test.inside, test.outside) })
	}
}

func TestContainsIgnoresWindingAndShiftOfLongitude(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		latitude, steps := rapid.Float64Range(-89, 89).Draw(t, "latitude"), rapid.IntRange(0, fullTurn).Draw(t, "shift")
		nearby := rapid.Custom(func(t *rapid.T) xmlschema.Point {
			offset := rapid.IntRange(-100, 100)
			return at(latitude+float64(offset.Draw(t, "north"))/100, float64(offset.Draw(t, "east"))/100)
		})
		corners, p := rapid.SliceOfN(nearby, 3, 15).Draw(t, "corners"), nearby.Draw(t, "point")
		var moved points
		for _, corner := range slices.Backward(corners) {
			moved = append(moved, shifted(corner, steps))
		}
		if Contains(&xmlschema.Area{Polygon: corners}, p) != Contains(&xmlschema.Area{Polygon: moved}, shifted(p, steps)) {
			t.Fatal("the polygon's verdict changed")
		}

		arc := xmlschema.Arc{
			Center: corners[0], Radius: 80_000,
			OffsetAngle: rapid.Uint8().Draw(t, "offset"), IncludedAngle: rapid.Uint8().Draw(t, "included"),
		}
		want := Contains(&xmlschema.Area{Arc: &arc}, p)
		arc.Center = shifted(arc.Center, steps)
		if Contains(&xmlschema.Area{Arc: &arc}, shifted(p, steps)) != want {
			t.Fatal("the arc's verdict changed")
		}
	})
}
