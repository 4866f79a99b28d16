package track

import (
	"fmt"
	"slices"
	"strings"
)

// table is a CSV file's rows and what is known of how they are written.
type table struct {
	rows    []row
	columns map[field]column
	mark    decimalMark
}

func readCSV(text string, h header, options ReadOptions) ([]entry, error) {
	columns, err := h.columns()
	if err != nil {
		return nil, &lineError{h.line, err}
	}
	rows, err := readRows(text, h)
	if err != nil {
		return nil, err
	}
	t := table{rows: rows, columns: columns}
	t.dropSummaryRow()
	if err := t.takeUnitsRow(); err != nil {
		return nil, err
	}
	if err := t.checkWidths(h, strings.HasSuffix(text, "\n")); err != nil {
		return nil, err
	}
	t.mark = t.decimalMark(h.separator)
	entries := make([]entry, len(t.rows))
	for i, r := range t.rows {
		entries[i].line = r.line
		if err := t.readRow(&entries[i].Point, r); err != nil {
			return nil, &lineError{r.line, err}
		}
	}
	if err := t.readTimes(entries, options); err != nil {
		return nil, err
	}
	if err := t.checkSpeedUnit(entries); err != nil {
		return nil, &lineError{h.line, err}
	}
	return entries, nil
}

// dropSummaryRow removes a spreadsheet's row of totals. A point of that name would have a time.
func (t *table) dropSummaryRow() {
	if _, timed := t.columns[fieldTime]; !timed || len(t.rows) == 0 {
		return
	}
	last := t.rows[len(t.rows)-1]
	if slices.Contains([]string{"total", "totals", "grandtotal", "sum", "average", "mean"}, squash(last.cells[0])) &&
		!strings.ContainsAny(t.cell(last, fieldTime), "0123456789") {
		t.rows = t.rows[:len(t.rows)-1]
	}
}

// rawCell returns "" if the file or the row lacks the column.
func (t table) rawCell(r row, f field) string {
	if c, ok := t.columns[f]; ok && c.index < len(r.cells) {
		return r.cells[c.index]
	}
	return ""
}

func (t table) cell(r row, f field) string { return unlessBlank(t.rawCell(r, f)) }

// decimalMark returns the mark that the numbers agree on. Coordinates always tell, as they have no thousands.
func (t table) decimalMark(separator rune) decimalMark {
	var found decimalMark
	for _, r := range t.rows {
		for f := range fieldUnits {
			text := t.cell(r, f)
			mark := markIn(text)
			if mark == "" || f != fieldLatitude && f != fieldLongitude && doubtfulNumber.MatchString(text) {
				continue
			}
			if found != "" && found != mark {
				return ""
			}
			found = mark
		}
	}
	if found == "" && separator == ',' {
		return "."
	}
	return found
}

func (t table) readRow(p *Point, r row) (err error) {
	if north, east := t.cell(r, fieldLatitude), t.cell(r, fieldLongitude); north != "" || east != "" {
		p.Position, err = parseCoordinates(
			withHemisphere(north, t.cell(r, fieldNorthSouth)), withHemisphere(east, t.cell(r, fieldEastWest)))
		if err != nil {
			return err
		}
	}
	for f := fieldAltitude; f <= fieldSeparation; f++ {
		if err := quantityFields[f].read(p, t.cell(r, f), t.columns[f].unit, t.mark); err != nil {
			return err
		}
	}
	noFix := []string{"0", "false", "no", "n", "none", "nofix", "v", "void", "invalid"}
	if p.Position == nil || slices.Contains(noFix, squash(t.rawCell(r, fieldFix))) {
		p.dropFix()
	}
	for f := fieldECGI; f < fieldCount; f++ {
		if text := t.stateCell(r, f); text != "" {
			if err := readState(p, f, text); err != nil {
				return fmt.Errorf("column %q: %w", t.columns[f].title, err)
			}
		}
	}
	return nil
}

// stateCell does not take a link of "none" for an empty cell, which would mean that the link is up.
func (t table) stateCell(r row, f field) string {
	if text := t.rawCell(r, f); f == fieldLink && strings.EqualFold(text, "none") {
		return text
	}
	return t.cell(r, f)
}

// withHemisphere allows for loggers that write both a sign and the hemisphere that it stands for.
func withHemisphere(degrees, hemisphere string) string {
	if strings.HasPrefix(degrees, "-") && strings.ContainsAny(hemisphere, "SWsw") {
		return degrees
	}
	return degrees + hemisphere
}
