package geo

import (
	"flag"
	"os"
	"testing"

	"pgregory.net/rapid"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// TestMain fixes the seed of the property tests. RAPID_SEED or -rapid.seed sets another, and 0 a random one.
func TestMain(m *testing.M) {
	if os.Getenv("RAPID_SEED") == "" {
		if err := flag.Set("rapid.seed", "1"); err != nil {
			panic(err)
		}
	}
	m.Run()
}

const fullTurn = 1 << 24 // in steps of longitude

func at(latitude, longitude float64) xmlschema.Point {
	p, err := xmlschema.PointAt(latitude, longitude)
	if err != nil {
		panic(err)
	}
	return p
}

func shifted(p xmlschema.Point, steps int) xmlschema.Point {
	p.Longitude = xmlschema.Longitude((int(p.Longitude) + steps) & (fullTurn - 1))
	return p
}

func anywhere(t *rapid.T) xmlschema.Point {
	return at(rapid.Float64Range(-90, 90).Draw(t, "latitude"), rapid.Float64Range(-180, 180).Draw(t, "longitude"))
}
