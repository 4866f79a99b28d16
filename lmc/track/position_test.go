package track

import (
	"strings"
	"testing"
)

func TestParsePosition(t *testing.T) {
	for text, want := range map[string]string{
		"48.8584,2.2945":      "48.8584,2.2945",
		" (48.8584, 2.2945) ": "48.8584,2.2945",
		"48.8584  -2.2945":    "48.8584,-2.2945",
		"48,8584; 2,2945":     "48.8584,2.2945",
		"48,8584 2,2945":      "48.8584,2.2945",
		"33.5 S, W 70.25":     "-33.5,-70.25",
		`48°30'36"N 2°15.6'E`: "48.51,2.26",
		"-0°30',0":            "-0.5,0",
		"0,180":               "0,180",
		"0,0":                 "no fix",
		"48,8584":             "longitude 8584 is not between",
		"48,8584,2,2945":      "not a latitude and a longitude",
		"2.2945E,48.8584N":    `latitude "2.2945E" is not in degrees`,
		"-33.5S,2":            "both a sign and a hemisphere",
		"48°61',2":            "not in degrees",
		"NaN,2":               "not in degrees",
	} {
		position, err := ParsePosition(text)
		got := brief(Point{Position: &position})
		if err == nil && got != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %s, %v; want %s", text, got, err, want)
		}
	}
}
