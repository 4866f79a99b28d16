package track

import (
	"fmt"
	"slices"
	"strings"
)

// maxTitleLines bounds the search for the header row.
const maxTitleLines = 100

// header is the row that names the columns.
type header struct {
	line      int
	end       int // offset of the next line
	commented bool
	separator rune
	titles    []string
	known     []column
}

// findHeader skips title rows. A row with one known column, or in a comment, counts only if no better one follows.
func findHeader(text string) (header, bool) {
	var best header
	number, end := 0, 0
	for line := range strings.Lines(text) {
		if number, end = number+1, end+len(line); number > maxTitleLines {
			break
		}
		h := headerIn(line)
		h.line, h.end = number, end
		if !slices.ContainsFunc(h.known, column.locates) {
			continue
		}
		if len(h.known) > 1 && !h.commented {
			return h, true
		}
		if len(h.known) > len(best.known) {
			best = h
		}
	}
	return best, len(best.known) > 0
}

// headerIn splits the line at the separator that gives the most known columns.
func headerIn(line string) header {
	var best header
	for _, separator := range ",;\t|" {
		h := header{separator: separator}
		h.titles, _ = newCSVReader(line, separator, true).Read()
		for i, title := range h.titles {
			h.titles[i] = trimCell(title)
			if c, ok := columnTitled(h.titles[i]); ok {
				c.index = i
				h.known = append(h.known, c)
			}
		}
		if len(h.known) > len(best.known) {
			h.commented = isComment(line)
			best = h
		}
	}
	return best
}

// columns returns the column that serves each field.
func (h header) columns() (map[field]column, error) {
	chosen := map[field]column{}
	for _, c := range h.known {
		rival, taken := chosen[c.field]
		if taken && (c.locates() || c.name == rival.name && c.unit == rival.unit) {
			return nil, fmt.Errorf("the columns %q and %q hold the same thing; rename one", rival.title, c.title)
		}
		if !taken || c.rank() < rival.rank() {
			chosen[c.field] = c
		}
	}
	for f := fieldLatitude; f <= fieldBearing; f++ {
		if units, measured := fieldUnits[f]; measured && units[chosen[f].unit] == 0 {
			return nil, fmt.Errorf("the column %q has an unknown unit; known are m, ft, m/s, km/h, mph, knots and deg",
				chosen[f].title)
		}
	}
	_, hasLatitude := chosen[fieldLatitude]
	if _, hasLongitude := chosen[fieldLongitude]; hasLatitude != hasLongitude {
		return nil, fmt.Errorf("the header needs both lat and lon, or neither, but has %.200q", strings.Join(h.titles, ","))
	}
	return chosen, nil
}
