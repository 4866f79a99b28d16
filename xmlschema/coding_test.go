package xmlschema

import (
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"
)

func assertNear(t tester, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Fatalf("got %v, want %v within %v", got, want, tolerance)
	}
}

func mustCode(t tester, latitude, longitude float64) Point {
	t.Helper()
	point, err := PointAt(latitude, longitude)
	if err != nil {
		t.Fatalf("PointAt(%v, %v): %v", latitude, longitude, err)
	}
	return point
}

func TestPointVectors(t *testing.T) {
	for _, c := range []struct {
		latitude, longitude float64
		want                Point
	}{
		{48.8584, 2.2945, Point{4553932, 106931}},
		{-33.8568, 151.2153, Point{11544290, 7047143}},
		{40.6892, -74.0445, Point{3792508, 13326492}},
		{-22.9519, -43.2105, Point{10527880, 14763460}},
		{90, 180, Point{8388607, 8388608}},
		{-0.000001, -0.000001, Point{8388608, 16777215}},
		{-90, -180, Point{16777215, 8388608}},
		{0, 0, Point{0, 0}},
	} {
		assertEqual(t, mustCode(t, c.latitude, c.longitude), c.want)
	}
}

func TestPointOutOfRange(t *testing.T) {
	for _, c := range [][2]float64{{90.001, 0}, {-90.001, 0}, {0, 180.001}, {0, -180.001}, {math.NaN(), 0}, {0, math.NaN()}} {
		if _, err := PointAt(c[0], c[1]); err == nil {
			t.Errorf("PointAt(%v) is accepted", c)
		}
	}
}

func TestPointIsWithinHalfAStep(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		latitude, longitude := rapid.Float64Range(-90, 90).Draw(t, "latitude"), rapid.Float64Range(-180, 180).Draw(t, "longitude")
		point := mustCode(t, latitude, longitude)
		assertNear(t, point.Latitude.Degrees(), latitude, 45.0/(1<<23)+1e-12)
		assertNear(t, math.Remainder(point.Longitude.Degrees()-longitude, 360), 0, 180.0/(1<<24)+1e-12)
	})
}

func TestPointSurvivesDegrees(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		point := gen{T: t}.point()
		assertEqual(t, mustCode(t, point.Latitude.Degrees(), point.Longitude.Degrees()), point)
	})
}

func TestAccuracyVectors(t *testing.T) {
	for code, metres := range map[HorizontalAccuracy]float64{0: 0, 5: 6.1, 10: 15.9, 20: 57.3} {
		assertNear(t, code.Metres(), metres, 0.05)
	}
	assertNear(t, VerticalAccuracy(10).Metres(), 12.6, 0.05)
	for _, unknown := range []float64{math.NaN(), math.Inf(1), 1e9} {
		assertEqual(t, HorizontalAccuracyOf(unknown), 127)
		assertEqual(t, VerticalAccuracyOf(unknown), 127)
	}
	assertEqual(t, HorizontalAccuracyOf(-1), 0)
}

func TestAccuracySurvivesMetres(t *testing.T) {
	for code := range 128 {
		assertEqual(t, HorizontalAccuracyOf(HorizontalAccuracy(code).Metres()), HorizontalAccuracy(code))
		assertEqual(t, VerticalAccuracyOf(VerticalAccuracy(code).Metres()), VerticalAccuracy(code))
	}
}

func TestAccuracyIsTheBestCodeThatClaimsNoMore(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		metres := rapid.Float64Range(0.01, 990).Draw(t, "metres")
		h, v := HorizontalAccuracyOf(metres), VerticalAccuracyOf(metres)
		for _, bounds := range [][2]float64{{(h - 1).Metres(), h.Metres()}, {(v - 1).Metres(), v.Metres()}} {
			if metres <= bounds[0] || metres > bounds[1]+1e-6 {
				t.Fatalf("%v m is coded as the range %v", metres, bounds)
			}
		}
	})
}

func TestVelocityVectors(t *testing.T) {
	for _, c := range []struct {
		bearing, kmh float64
		want         string
	}{
		{90, 50, "305A003200FFFF"},
		{-90, 300, "310E012C00FFFF"},
		{359.6, -1, "3000000000FFFF"},
		{math.NaN(), math.NaN(), "3000000000FFFF"},
		{math.Inf(1), math.Inf(1), "3000FFFF00FFFF"},
	} {
		assertEqual(t, fmt.Sprintf("%X", VelocityOf(c.bearing, c.kmh/3.6)), c.want)
	}
}

func TestVelocityIsWithinHalfAStep(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		bearing, speed := rapid.Float64Range(-720, 720).Draw(t, "bearing"), rapid.Float64Range(0, 18000).Draw(t, "speed")
		v := VelocityOf(bearing, speed)
		assertNear(t, math.Remainder(v.Bearing()-bearing, 360), 0, 0.5+1e-9)
		assertNear(t, v.Speed(), speed, 0.5/3.6+1e-9)
		assertEqual(t, VelocityOf(v.Bearing(), v.Speed()), v)
	})
}
