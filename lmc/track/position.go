package track

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"
)

// axis is latitude or longitude.
type axis struct {
	name               string
	limit              float64
	positive, negative string
}

var (
	latitude  = axis{"latitude", 90, "N", "S"}
	longitude = axis{"longitude", 180, "E", "W"}

	sexagesimal = regexp.MustCompile(
		`^([+-]?)(\d+)(?: *[°º:] *| +)(?:([\d.,]+) *['′’]?|(\d+)(?: *['′’:] *| +)([\d.,]+) *(?:["″”]|'')?)$`)
)

// ParsePosition reads a latitude and a longitude, such as "48.8584,2.2945", "48,8584; 2,2945" or
// `48°51'30"N 2°17'40"E`. It refuses 0,0, which stands for no fix.
func ParsePosition(text string) (Position, error) {
	trimmed := strings.Trim(plainText.Replace(text), " \t\n()")
	for _, separator := range []string{";", ", ", ",", " "} {
		first, second, found := strings.Cut(trimmed, separator)
		if !found || strings.Contains(strings.TrimSpace(second), separator) {
			continue
		}
		position, err := parseCoordinates(first, second)
		if err != nil {
			return Position{}, err
		}
		if position == nil {
			return Position{}, errors.New("0,0 stands for no fix; give a real position")
		}
		return *position, nil
	}
	return Position{}, fmt.Errorf("%q is not a latitude and a longitude, such as 48.8584,2.2945", text)
}

func parseCoordinates(latitudeText, longitudeText string) (*Position, error) {
	north, err := latitude.parse(latitudeText)
	if err != nil {
		return nil, err
	}
	east, err := longitude.parse(longitudeText)
	if err != nil {
		return nil, err
	}
	return positionAt(north, east)
}

// positionAt returns nil for 0,0, which is what a receiver without a fix sends.
func positionAt(north, east float64) (*Position, error) {
	if err := latitude.check(north); err != nil {
		return nil, err
	}
	if err := longitude.check(east); err != nil {
		return nil, err
	}
	if north == 0 && east == 0 {
		return nil, nil
	}
	return &Position{Latitude: north, Longitude: east}, nil
}

func (a axis) check(degrees float64) error {
	if math.Abs(degrees) > a.limit {
		return fmt.Errorf("the %s %v is not between -%v and %v degrees", a.name, degrees, a.limit, a.limit)
	}
	return nil
}

// parse reads degrees with a sign, or with a hemisphere before or after them.
func (a axis) parse(text string) (float64, error) {
	number := strings.ToUpper(strings.TrimSpace(text))
	if number == "" {
		return 0, fmt.Errorf("the %s is missing", a.name)
	}
	hemisphere := ""
	for _, letter := range []string{a.positive, a.negative} {
		rest, found := strings.CutSuffix(number, letter)
		if !found {
			rest, found = strings.CutPrefix(number, letter)
		}
		if found {
			number, hemisphere = strings.TrimSpace(rest), letter
			break
		}
	}
	degrees, ok := parseDegrees(number)
	switch {
	case !ok:
		return 0, fmt.Errorf("the %s %.40q is not in degrees, such as 48.8584 or 48°51'30\"%s", a.name, text, a.positive)
	case hemisphere != "" && degrees < 0:
		return 0, fmt.Errorf("the %s %.40q has both a sign and a hemisphere; keep one", a.name, text)
	case hemisphere == a.negative:
		return -degrees, nil
	}
	return degrees, nil
}

func parseDegrees(text string) (float64, bool) {
	parts := sexagesimal.FindStringSubmatch(text)
	if parts == nil {
		degrees, err := parseDecimal(strings.TrimRight(text, "°º "))
		return degrees, err == nil
	}
	minutes, minutesErr := parseDecimal(parts[3] + parts[4])
	seconds, secondsErr := parseDecimal("0" + parts[5])
	degrees := float64(integer(parts[2])) + minutes/60 + seconds/3600
	if parts[1] == "-" {
		degrees = -degrees
	}
	return degrees, minutesErr == nil && secondsErr == nil && minutes < 60 && seconds < 60
}
