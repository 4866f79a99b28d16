package track

import (
	"fmt"
	"strings"
)

// checkWidths refuses a row whose cells may lie under the wrong titles, or that was cut short.
// Empty cells at the end may be left out if that is the file's habit.
func (t table) checkWidths(h header, endsInNewline bool) error {
	width := len(h.titles)
	for width > 0 && h.titles[width-1] == "" {
		width--
	}
	needed := 0
	for f := fieldTime; f <= fieldEastWest; f++ {
		if c, ok := t.columns[f]; ok {
			needed = max(needed, c.index+1)
		}
	}
	short, keepsEmptyCells := 0, false
	for _, r := range t.rows {
		if len(r.cells) < width {
			short++
		} else if r.cells[width-1] == "" {
			keepsEmptyCells = true
		}
	}
	for i, r := range t.rows {
		cutOff := i > 0 && i == len(t.rows)-1 && !endsInNewline
		switch count := len(r.cells); {
		case count > width && strings.Join(r.cells[width:], "") != "":
			return &lineError{r.line, fmt.Errorf("the row has %d cells and the header %d; quote any value that holds %q",
				count, width, h.separator)}
		case count < needed, count < width && short == 1 && (keepsEmptyCells || cutOff):
			return &lineError{r.line, fmt.Errorf(
				"the row has %d of the header's %d cells; complete it, or make it a comment with #", count, width)}
		}
	}
	return nil
}
