package track

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var (
	// A talker that starts with P is a vendor's own: $PGRMC is not an RMC.
	sentenceForm     = regexp.MustCompile(`\$([A-OQ-Z][A-Z0-9](RMC|GGA|GLL|VTG|GST),[^$*\n]*)(?:\*([0-9A-Fa-f]{2}))?`)
	positionSentence = regexp.MustCompile(`\$[A-OQ-Z][A-Z0-9](RMC|GGA|GLL),`)
	nmeaClock        = regexp.MustCompile(`^(\d\d)(\d\d)(\d\d)(?:\.(\d*))?$`)
	nmeaDegrees      = regexp.MustCompile(`^(\d{0,3})([0-5]\d(?:\.\d*)?)$`)

	leastFields = map[string]int{"RMC": 10, "GGA": 10, "GLL": 5, "VTG": 5, "GST": 9}
)

// sentence is an NMEA 0183 sentence of a kind that tells of the fix.
type sentence struct {
	kind     string
	body     string // between $ and *
	checksum string // empty if it has none
}

// sentencesIn ignores what loggers put around a sentence, and finds both where a line end was lost.
func sentencesIn(line string) []sentence {
	var found []sentence
	for _, match := range sentenceForm.FindAllStringSubmatch(line, -1) {
		found = append(found, sentence{kind: match[2], body: match[1], checksum: match[3]})
	}
	return found
}

func (s sentence) verify() error {
	if s.checksum == "" {
		return errors.New("it has no checksum, so it may be cut short")
	}
	var sum byte
	for _, b := range []byte(s.body) {
		sum ^= b
	}
	if given, _ := strconv.ParseUint(s.checksum, 16, 8); byte(given) != sum {
		return fmt.Errorf("its checksum is %s, but its text gives %02X", s.checksum, sum)
	}
	return nil
}

func (s sentence) decode() (epoch, error) {
	f := strings.Split(strings.TrimSpace(s.body), ",")
	if len(f) < leastFields[s.kind] {
		return epoch{}, errors.New("it has too few fields")
	}
	f = append(f, "", "", "") // for the fields that later versions added
	e := epoch{kinds: s.kind}
	err := e.read(s.kind, f)
	return e, err
}

func (e *epoch) read(kind string, f []string) error {
	switch kind {
	case "RMC":
		err := e.readFix(f[1], f[2] == "A" && f[12] != "N", f[3:7])
		if err != nil || e.void {
			return err
		}
		return cmp.Or(e.readDate(f[9]), e.readMotion(f[7], "knots", f[8]))
	case "GGA":
		err := cmp.Or(e.readFix(f[1], integer(f[6]) > 0, f[2:6]), altitude.read(&e.point, f[9], "m", "."))
		_ = separation.read(&e.point, f[11], "m", ".") // a receiver's absurd one stores nothing, and must not cost the fix
		return err
	case "GLL":
		return e.readFix(f[5], f[6] != "V" && f[7] != "N", f[1:5])
	case "GST":
		return cmp.Or(e.readClock(f[1]), e.readDeviations(f[6], f[7], f[8]))
	}
	return e.readVTG(f)
}

func (e *epoch) readVTG(f []string) error {
	switch {
	case len(f) < 12: // before version 2.0 the values had no letters between them
		return e.readMotion(f[3], "knots", f[1])
	case f[9] == "N":
		return nil
	case f[5] == "":
		return e.readMotion(f[7], "kmh", f[1])
	}
	return e.readMotion(f[5], "knots", f[1])
}

func (e *epoch) readMotion(speedText, unit, course string) error {
	return cmp.Or(speed.read(&e.point, speedText, unit, "."), bearing.read(&e.point, course, "", "."))
}

func (e *epoch) readFix(clock string, valid bool, f []string) error {
	if err := e.readClock(clock); err != nil {
		return err
	}
	if valid && f[0]+f[2] != "" {
		north, northErr := latitude.parseNMEA(f[0], f[1])
		east, eastErr := longitude.parseNMEA(f[2], f[3])
		position, err := positionAt(north, east)
		if err := cmp.Or(northErr, eastErr, err); err != nil {
			return err
		}
		e.point.Position = position
	}
	e.void = e.point.Position == nil
	return nil
}

func (e *epoch) readClock(text string) error {
	if text == "" {
		return nil
	}
	if parts := nmeaClock.FindStringSubmatch(text); parts != nil {
		e.clock, e.timed = clockOf(integer(parts[1]), integer(parts[2]), integer(parts[3]), parts[4])
	}
	if !e.timed {
		return fmt.Errorf("%.40q is not a time as hhmmss", text)
	}
	return nil
}

func (e *epoch) readDate(text string) error {
	if text == "" {
		return nil
	}
	if len(text) == 6 {
		if date, ok := dateOf(text[4:], integer(text[2:4]), integer(text[:2])); ok {
			e.date = date
			return nil
		}
	}
	return fmt.Errorf("%.40q is not a date as ddmmyy", text)
}

func (e *epoch) readDeviations(northText, eastText, upText string) error {
	var north, east Point
	err := cmp.Or(accuracy.read(&north, northText, "", "."), accuracy.read(&east, eastText, "", "."),
		verticalAccuracy.read(&e.point, upText, "", "."))
	if north.Accuracy != nil && east.Accuracy != nil {
		e.point.Accuracy = new(math.Hypot(*north.Accuracy, *east.Accuracy))
	}
	return err
}

// parseNMEA reads degrees and minutes run together, as in 4851.504.
func (a axis) parseNMEA(text, hemisphere string) (float64, error) {
	if zero, err := parseDecimal(text); err == nil && zero == 0 {
		return 0, nil
	}
	parts := nmeaDegrees.FindStringSubmatch(text)
	if parts == nil || hemisphere != a.positive && hemisphere != a.negative {
		return 0, fmt.Errorf("the %s %.40q is not degrees, minutes and %s or %s",
			a.name, text+","+hemisphere, a.positive, a.negative)
	}
	minutes, err := parseDecimal(parts[2])
	degrees := float64(integer(parts[1])) + minutes/60
	if hemisphere == a.negative {
		degrees = -degrees
	}
	return degrees, err
}
