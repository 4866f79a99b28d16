package track

import (
	"fmt"
	"math"
	"strings"
	"unicode"
)

// Speeds in metres a second.
const (
	kilometrePerHour = 1000.0 / 3600
	milePerHour      = 1609.344 / 3600
	knot             = 1852.0 / 3600
)

// units holds the factor to SI of each unit, by its squashed name.
type units map[string]float64

var (
	lengthUnits = units{"": 1, "m": 1, "metres": 1, "meters": 1, "ft": 0.3048, "feet": 0.3048}
	angleUnits  = units{"": 1, "deg": 1, "degree": 1, "degrees": 1, "dd": 1, "decimaldegrees": 1, "wgs84": 1}
	speedUnits  = units{
		"": 1, "ms": 1, "mps": 1, "msec": 1, "mph": milePerHour,
		"kmh": kilometrePerHour, "kph": kilometrePerHour, "kmph": kilometrePerHour, "kmhr": kilometrePerHour,
		"kn": knot, "kt": knot, "kts": knot, "knot": knot, "knots": knot,
	}
)

// quantity is a measurement that goes with a position.
type quantity struct {
	name  string
	units units
	limit float64 // of its magnitude
	store func(p *Point, value float64)
}

var (
	altitude = quantity{"altitude", lengthUnits, 100e3, func(p *Point, v float64) { p.Altitude = &v }}
	accuracy = quantity{"accuracy", lengthUnits, 40e6, func(p *Point, v float64) { p.Accuracy = known(v) }}
	speed    = quantity{"speed", speedUnits, 1e3, func(p *Point, v float64) { p.Speed = known(v) }}
	bearing  = quantity{"bearing", angleUnits, 360, func(p *Point, v float64) {
		if v != unknownValue {
			p.Bearing = new(math.Mod(v+360*math.Ceil(-v/360), 360))
		}
	}}
	// separation is the height of mean sea level above the ellipsoid, from which TS 23.032 measures. It is read after
	// the altitude.
	separation = quantity{"geoid separation", lengthUnits, 200, func(p *Point, v float64) {
		if p.Altitude != nil {
			p.Altitude = new(*p.Altitude + v)
		}
	}}
	verticalAccuracy = quantity{"vertical accuracy", lengthUnits, 40e6, func(p *Point, v float64) {
		p.VerticalAccuracy = known(v)
	}}
)

// unknownValue is what phones write for a speed, bearing or accuracy that they lack.
const unknownValue = -1

func known(magnitude float64) *float64 {
	if magnitude < 0 {
		return nil
	}
	return &magnitude
}

// read stores text, which is in unit unless it names its own. Empty text stores nothing.
func (q quantity) read(p *Point, text, unit string, mark decimalMark) error {
	if text == "" {
		return nil
	}
	number := strings.TrimRightFunc(text, func(r rune) bool { return unicode.IsLetter(r) || strings.ContainsRune("/° ", r) })
	if own := squash(text[len(number):]); own != "" {
		unit = own
	}
	factor, ok := q.units[unit]
	if !ok || number == "" {
		return fmt.Errorf("the %s %.40q is not a number in a known unit", q.name, text)
	}
	value, err := mark.parse(number)
	if err != nil {
		return fmt.Errorf("the %s %w", q.name, err)
	}
	if math.Abs(value*factor) > q.limit {
		return fmt.Errorf("the %s %.40q is out of range", q.name, text)
	}
	q.store(p, value*factor)
	return nil
}

// squash keeps letters and digits, in lower case, so that "Speed (km/h)" and speed_kmh are one name.
func squash(text string) string {
	return strings.Map(func(r rune) rune {
		if r != 'º' && (unicode.IsLetter(r) || unicode.IsDigit(r)) {
			return unicode.ToLower(r)
		}
		return -1
	}, text)
}

// dropFix removes the position and all that a receiver measures with it.
func (p *Point) dropFix() {
	p.Position, p.Altitude, p.Accuracy, p.VerticalAccuracy, p.Speed, p.Bearing = nil, nil, nil, nil, nil, nil
}
