package track

import "testing"

func TestMotion(t *testing.T) {
	given := at(10, 0, 1.001)
	given.Speed, given.Bearing = new(3.0), new(4.0)
	for name, c := range map[string]struct {
		from, to Point
		want     string
	}{
		"antimeridian":   {at(0, 0, 179.9995), at(10, 0, -179.9995), "0,-179.9995 speed=11.132 bearing=90"},
		"prime meridian": {at(0, 60, 0.0001), at(1, 60, -0.0001), "60,-0.0001 speed=11.132 bearing=270"},
		"equator":        {at(0, 0.0005, 1), at(10, -0.0005, 1), "-0.0005,1 speed=11.132 bearing=180"},
		"standing":       {at(0, 1, 1), at(10, 1, 1), "1,1 speed=0"},
		"same time":      {at(0, 1, 1), at(0, 2, 2), "2,2"},
		"untimed":        {Point{Position: &Position{1, 1}}, at(0, 2, 2), "2,2"},
		"given":          {at(0, 0, 1), given, "0,1.001 speed=3 bearing=4"},
	} {
		p := withMotion([]Point{c.from, c.to})[1]
		if got := brief(Point{Position: p.Position, Speed: p.Speed, Bearing: p.Bearing}); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
