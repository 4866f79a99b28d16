package track

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
)

const secondsPerDay = 86400

// timeUnits holds what may follow the name of a time column. Those that are 0 do not say what a number counts.
var timeUnits = units{
	"": 0, "utc": 0, "gmt": 0, "z": 0, "local": 0, "iso": 0, "iso8601": 0, "unix": 0, "epoch": 0,
	"s": 1, "sec": 1, "secs": 1, "seconds": 1, "ms": 1e-3, "millis": 1e-3, "milliseconds": 1e-3,
	"min": 60, "minutes": 60, "h": 3600, "hours": 3600, "days": secondsPerDay,
}

// spreadsheetEpoch is day 0 of a spreadsheet's dates.
var spreadsheetEpoch = time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)

func (t table) readTimes(entries []entry, options ReadOptions) error {
	texts := make([]string, len(t.rows))
	for i, r := range t.rows {
		texts[i] = joinDate(t.cell(r, fieldDate), t.cell(r, fieldTime))
	}
	first := slices.IndexFunc(texts, func(text string) bool { return text != "" })
	if first < 0 {
		return nil
	}
	c := cmp.Or(t.columns[fieldTime], t.columns[fieldDate])
	if title := c.name + c.unit; strings.Contains(title, "utc") || c.unit == "gmt" || c.unit == "z" {
		options.Zone = time.UTC
	}
	times := newTimestamps(texts, options)
	parse := times.parse
	if isCount(texts[first]) {
		var err error
		if parse, err = t.timeCounter(texts, c, times); err != nil {
			return &lineError{entries[first].line, err}
		}
	}
	for i, text := range texts {
		if text == "" {
			continue
		}
		var err error
		if entries[i].Time, err = parse(text); err != nil {
			return &lineError{entries[i].line, err}
		}
	}
	return nil
}

// joinDate puts the date before the time, unless the time needs none.
func joinDate(date, clock string) string {
	switch parts := timestampForm.FindStringSubmatch(strings.ToUpper(clock)); {
	case date == "":
		return clock
	case clock == "":
		return date
	case parts != nil && parts[1] != "", plainNumber.MatchString(clock) && len(clock) != len("hhmmss"):
		return clock
	}
	// A spreadsheet may show a date as its midnight.
	return strings.TrimSuffix(date, " 00:00:00") + " " + clock
}

// isCount tells a number from a date and time run together.
func isCount(text string) bool {
	compact := len(text) == len("20260314083000") && isDigits(text)
	return !compact && (plainNumber.MatchString(text) || groupedNumber.MatchString(text))
}

// timeCounter returns the reader for a column of numbers. One unit serves the whole column.
func (t table) timeCounter(texts []string, c column, times *timestamps) (func(string) (time.Time, error), error) {
	unit, err := t.timeUnit(texts, c)
	if err != nil {
		return nil, err
	}
	return func(text string) (time.Time, error) {
		count, err := t.mark.parse(text)
		switch {
		case err != nil:
			return time.Time{}, fmt.Errorf("the time %w", err)
		case count >= 1e8 && strings.ContainsAny(text, "eE") && strings.IndexAny(text, "eE") <= len("1.77347700"):
			return time.Time{}, fmt.Errorf("the time %q has lost digits; save the column as whole numbers", text)
		case math.Abs(count*unit) > 1e10:
			return time.Time{}, fmt.Errorf("the time %.40q is out of range", text)
		case unit != secondsPerDay:
			return time.UnixMicro(int64(math.Round(count * unit * 1e6))).UTC(), nil
		}
		since := time.UnixMilli(int64(math.Round(count*unit*10)) * 100) // day numbers are saved with few digits
		times.previous, err = times.local(since.UTC().Add(spreadsheetEpoch.Sub(undated)), "")
		return times.previous, err
	}, nil
}

// timeUnit returns the seconds that one count stands for: by the title, or else by the size of the numbers.
func (t table) timeUnit(texts []string, c column) (float64, error) {
	if unit := cmp.Or(timeUnits[c.unit], timeUnits[c.name]); unit > 0 {
		return unit, nil
	}
	least, most, count := math.Inf(1), math.Inf(-1), 0.0
	for _, text := range texts {
		if value, err := t.mark.parse(text); err == nil {
			least, most, count = min(least, value), max(most, value), count+1
		}
	}
	_, knownUnit := timeUnits[c.unit]
	switch {
	case count == 0:
		return 1, nil
	case least >= 1e17:
		return 1e-9, nil
	case least >= 1e14:
		return 1e-6, nil
	case least >= 1e11:
		return 1e-3, nil
	case least >= 1e8:
		return 1, nil
	case least > 30000 && most < 80000 && most > least && (most-least)/(count-1) < 0.01: // too close to be seconds
		return secondsPerDay, nil
	case least < 10000 && knownUnit && (least <= 0 || most >= 1):
		return 1, nil
	}
	return 0, errors.New(`the times may be seconds, spreadsheet days or something else; ` +
		`title the column "time (s)", "time (ms)" or "time (days)", or write 2026-03-14T08:30:00Z`)
}
