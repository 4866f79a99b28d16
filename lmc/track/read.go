package track

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"
)

// ReadOptions settles what a file leaves open. The zero value detects what it can and refuses what is ambiguous.
type ReadOptions struct {
	Encoding  string         // such as "windows-1252"; a byte-order mark overrules it
	DateOrder DateOrder      // of dates such as 01/02/2026
	Zone      *time.Location // of times that name none; UTC by default
}

// DateOrder says whether the day or the month comes first in a date.
type DateOrder string

// The orders of a date that ends with its year.
const (
	DayMonthYear DateOrder = "dmy"
	MonthDayYear DateOrder = "mdy"
)

const (
	maxFileBytes = 64 << 20
	maxLineBytes = 64 << 10
	maxPoints    = 500_000
)

var errTooManyPoints = fmt.Errorf("the track has more than %d points; split it", maxPoints)

// entry is a point and the line on which it starts.
type entry struct {
	Point
	line int
}

// lineError is a fault at one line of a file.
type lineError struct {
	line  int
	cause error
}

func (e *lineError) Error() string { return fmt.Sprintf("line %d: %v", e.line, e.cause) }
func (e *lineError) Unwrap() error { return e.cause }

// ReadFile reads a track as [Read] does. Its errors read "path:line: cause".
func ReadFile(path string, options ReadOptions) ([]Point, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	points, err := Read(file, options)
	if at, ok := errors.AsType[*lineError](err); ok {
		return nil, fmt.Errorf("%s:%d: %w", path, at.line, at.cause)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return points, nil
}

// Read reads a GPX, NMEA 0183 or CSV track, telling the format by its content. It returns at least one point,
// oldest first, with times in UTC. Times that have no date count from 1970-01-01.
func Read(r io.Reader, options ReadOptions) ([]Point, error) {
	if order := options.DateOrder; order != "" && order != DayMonthYear && order != MonthDayYear {
		return nil, fmt.Errorf("--date-order must be dmy or mdy, not %q", order)
	}
	data, err := io.ReadAll(io.LimitReader(r, maxFileBytes+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxFileBytes {
		return nil, fmt.Errorf("the track is larger than %d MiB; split it", maxFileBytes>>20)
	}
	if err := refuseBinary(data); err != nil {
		return nil, err
	}
	text, err := decodeText(data, options.Encoding)
	if err != nil {
		return nil, err
	}
	entries, err := readEntries(text, options)
	if err != nil {
		return nil, err
	}
	if len(entries) == 0 {
		return nil, errors.New("the track has no points")
	}
	return chronological(entries)
}

func readEntries(text string, options ReadOptions) ([]entry, error) {
	start := strings.TrimSpace(text)
	if start == "" {
		return nil, errors.New("the file is empty")
	}
	isNMEA := positionSentence.MatchString(text)
	if start[0] == '<' && (!isNMEA || strings.Contains(text, "<gpx")) {
		return readGPX(text, options)
	}
	if err := checkLineLengths(text); err != nil {
		return nil, err
	}
	header, found := findHeader(text)
	switch {
	case isNMEA && (!found || header.commented):
		return readNMEA(text)
	case start[0] == '{':
		return nil, &lineError{1, errors.New("this is JSON; save the track as GPX, NMEA or CSV")}
	case found:
		return readCSV(text, header, options)
	}
	return nil, &lineError{1, errors.New(
		"this is not GPX, NMEA with RMC, GGA or GLL sentences, or CSV with a header row such as time,lat,lon")}
}

func refuseBinary(data []byte) error {
	switch start := string(data[:min(len(data), 4)]); {
	case start == "PK\x03\x04", start == "\xd0\xcf\x11\xe0":
		return errors.New("this is a workbook or an archive; save the track as CSV, or unpack it")
	case strings.HasPrefix(start, "\x1f\x8b"):
		return errors.New("the file is compressed with gzip; unpack it")
	}
	return nil
}

func checkLineLengths(text string) error {
	number := 0
	for line := range strings.Lines(text) {
		number++
		if len(line) > maxLineBytes {
			return &lineError{number, fmt.Errorf("the line is longer than %d KiB", maxLineBytes>>10)}
		}
	}
	return nil
}
