package track

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"time"
)

// undated is the day of times that have no date. It is not the zero time, which means no time at all.
var undated = time.Unix(0, 0).UTC()

var (
	timestampForm = regexp.MustCompile(`^(?:(.*?)(?: AT |[T _,]+))?(?P<hour>\d\d?):(?P<minute>\d\d)` +
		`(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?)? *(?:(?P<half>[AP])\.?M\b\.?)? *(?P<zone>[A-Z+-].*)?$`)
	compactTimestamp = regexp.MustCompile(`^(\d{8})[T _-]?(\d\d)(\d\d)(\d\d)`)
	dottedClock      = regexp.MustCompile(`(\d[T ])(\d\d?)\.(\d\d)\.(\d\d)`)
	zoneOffset       = regexp.MustCompile(`^(?:Z|UTC|GMT)? ?(?:([+-])(\d\d?)(?::?([0-5]\d))?)?(?: ?\(.*\)|\[.*\]| [A-Z]+)?$`)
)

// timestamps reads the times of one file in turn, since one may settle what the next leaves open.
type timestamps struct {
	order    DateOrder
	zone     *time.Location
	previous time.Time
}

func newTimestamps(texts []string, options ReadOptions) *timestamps {
	if options.DateOrder == "" {
		options.DateOrder = dateOrderOf(texts)
	}
	return &timestamps{order: options.DateOrder, zone: cmp.Or(options.Zone, time.UTC)}
}

func (s *timestamps) parse(text string) (time.Time, error) {
	plain := compactTimestamp.ReplaceAllString(strings.ToUpper(text), "$1 $2:$3:$4")
	parts := timestampForm.FindStringSubmatch(dottedClock.ReplaceAllString(plain, "$1$2:$3:$4"))
	if parts == nil {
		return time.Time{}, fmt.Errorf("%.40q is not a time such as 2026-03-14T08:30:00Z or 08:30:00", text)
	}
	dateText, second, half, zone := parts[1], parts[4], parts[6], parts[7]
	hour := integer(parts[2])
	if half != "" && hour <= 12 {
		hour %= 12
		if half == "P" {
			hour += 12
		}
	}
	clock, ok := clockOf(hour, integer(parts[3]), integer(second), parts[5])
	if !ok {
		return time.Time{}, fmt.Errorf("%.40q is not a time of day", text)
	}
	moment, err := s.place(dateText, clock, zone)
	if err != nil {
		return time.Time{}, err
	}
	if second == "" && moment.Equal(s.previous) {
		return time.Time{}, fmt.Errorf("%.40q has no seconds and repeats the time before; save the times with seconds", text)
	}
	s.previous = moment
	return moment, nil
}

func (s *timestamps) place(dateText string, clock time.Duration, zone string) (time.Time, error) {
	var date time.Time
	switch {
	case dateText != "":
		var err error
		if date, err = parseDate(dateText, s.order); err != nil {
			return time.Time{}, err
		}
	case s.previous.IsZero():
		date = undated
	default:
		date = nearest(wallClock(s.previous, s.zone), clock).Add(-clock)
	}
	wall := date.Add(clock)
	parts := zoneOffset.FindStringSubmatch(zone)
	if zone == "" || parts == nil || integer(parts[2]) > 14 {
		return s.local(wall, zone)
	}
	offset := time.Duration(integer(parts[2]))*time.Hour + time.Duration(integer(parts[3]))*time.Minute
	if parts[1] == "-" {
		offset = -offset
	}
	return wall.Add(-offset), nil
}

// local returns the moment at which the zone's clocks show wall. Of an hour that comes twice it takes the first
// that keeps the track in order. An abbreviation must be the zone's own, as many stand for several zones.
func (s *timestamps) local(wall time.Time, abbreviation string) (time.Time, error) {
	var found time.Time
	for _, around := range []time.Duration{-day, day} {
		name, offset := wall.Add(around).In(s.zone).Zone()
		moment := wall.Add(-time.Duration(offset) * time.Second)
		fits := wallClock(moment, s.zone).Equal(wall) && (abbreviation == "" || strings.EqualFold(abbreviation, name))
		if fits && (found.IsZero() || found.Before(s.previous)) {
			found = moment
		}
	}
	switch {
	case !found.IsZero():
		return found, nil
	case abbreviation != "":
		return found, fmt.Errorf("%.40q is not an offset such as +01:00, nor a name of the zone %s; set --time-zone",
			abbreviation, s.zone)
	}
	return found, fmt.Errorf("%s does not exist in %s (see --time-zone)", wall.Format(time.DateTime), s.zone)
}

// wallClock returns the time in UTC that reads as the moment does in the zone.
func wallClock(moment time.Time, zone *time.Location) time.Time {
	_, offset := moment.In(zone).Zone()
	return moment.UTC().Add(time.Duration(offset) * time.Second)
}

// clockOf returns the time since midnight. It allows a leap second and 24:00:00.
func clockOf(hour, minute, second int, fraction string) (time.Duration, bool) {
	clock := time.Duration(hour*3600+minute*60+second)*time.Second + time.Duration(integer((fraction + "000000000")[:9]))
	return clock, minute < 60 && second <= 60 && (hour < 24 || clock == day)
}
