package track

import (
	"fmt"
	"regexp"
	"strings"
	"time"
)

const day = 24 * time.Hour

var (
	dateFiller  = regexp.MustCompile(`^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(\d)(?:st|nd|rd|th)\b|\bof\b`)
	datePart    = regexp.MustCompile(`\d+|[^\d\s,./:年月日-]+`)
	compactDate = regexp.MustCompile(`^(\d{4})(\d\d)(\d\d)$`)
	yearLast    = regexp.MustCompile(`^(\d\d?)([/. -]) ?(\d\d?)[/. -] ?(?:\d\d|\d{4})\b`)
)

// dateOrderOf returns the order that the dates prove, or "". Dates with dots have the day first by convention.
func dateOrderOf(texts []string) DateOrder {
	var order DateOrder
	for _, text := range texts {
		parts := yearLast.FindStringSubmatch(plainDate(text))
		switch {
		case parts == nil:
		case integer(parts[1]) > 12:
			return DayMonthYear
		case integer(parts[3]) > 12:
			return MonthDayYear
		case parts[2] == ".":
			order = DayMonthYear
		}
	}
	return order
}

func plainDate(text string) string {
	return strings.Trim(dateFiller.ReplaceAllString(strings.ToLower(text), "$1"), " ,.")
}

// parseDate returns the midnight, in UTC, that starts the date.
func parseDate(text string, order DateOrder) (time.Time, error) {
	plain := compactDate.ReplaceAllString(plainDate(text), "$1-$2-$3")
	parts := datePart.FindAllString(plain, 4)
	if len(parts) != 3 {
		return time.Time{}, fmt.Errorf("%.40q is not a date such as 2026-03-14", text)
	}
	d, m, y := parts[0], parts[1], parts[2]
	switch {
	case len(d) == 4 && integer(d) > 0:
		y, d = d, y
	case monthNamed(m) > 0, d == m:
	case monthNamed(d) > 0, order == MonthDayYear:
		d, m = m, d
	case order == "" && integer(d) > 0 && integer(m) > 0:
		return time.Time{}, fmt.Errorf("the date %.40q may have the day or the month first; set --date-order dmy or mdy", text)
	}
	date, ok := dateOf(y, max(monthNamed(m), integer(m)), integer(d))
	if !ok {
		if order != "" && yearLast.MatchString(plain) {
			return time.Time{}, fmt.Errorf("%.40q is not a date in the order %s (see --date-order)", text, order)
		}
		return time.Time{}, fmt.Errorf("%.40q is not a date such as 2026-03-14", text)
	}
	return date, nil
}

// dateOf takes a two-digit year as 1980 to 2079, since GPS time starts in 1980.
func dateOf(yearDigits string, month, dayOfMonth int) (time.Time, bool) {
	year := integer(yearDigits)
	if len(yearDigits) == 2 && isDigits(yearDigits) {
		year = 1980 + (year+20)%100
	}
	date := time.Date(year, time.Month(month), dayOfMonth, 0, 0, 0, 0, time.UTC)
	return date, year >= 1900 && year <= 9999 && int(date.Month()) == month && date.Day() == dayOfMonth
}

func monthNamed(name string) int {
	for month := time.January; month <= time.December; month++ {
		if len(name) >= 3 && strings.HasPrefix(strings.ToLower(month.String()), name) {
			return int(month)
		}
	}
	return 0
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// nearest returns the moment at that time of day, in UTC, that is closest to the reference.
func nearest(reference time.Time, clock time.Duration) time.Time {
	return reference.UTC().Add(-clock).Round(day).Add(clock)
}
