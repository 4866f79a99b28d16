package track

import (
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
)

// row is a record of a CSV file, with its cells trimmed.
type row struct {
	line  int
	cells []string
}

func newCSVReader(text string, separator rune, bareQuotes bool) *csv.Reader {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = separator, -1, bareQuotes
	reader.TrimLeadingSpace = separator != '\t' // which would swallow empty cells
	return reader
}

// readRows returns the rows below the header, without comments, empty rows and repeats of the header.
func readRows(text string, h header) ([]row, error) {
	body := blankComments(text[h.end:])
	rows, err := splitRows(body, h, false)
	if errors.Is(err, csv.ErrBareQuote) { // as in 48°51'30"N
		return splitRows(body, h, true)
	}
	return rows, err
}

// blankComments comes before the CSV reader, which a quote in a comment would upset.
func blankComments(text string) string {
	var kept strings.Builder
	for line := range strings.Lines(text) {
		if isComment(line) {
			line = "\n"
		}
		kept.WriteString(line)
	}
	return kept.String()
}

func splitRows(body string, h header, bareQuotes bool) ([]row, error) {
	var rows []row
	reader := newCSVReader(body, h.separator, bareQuotes)
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return rows, nil
		}
		if fault, ok := errors.AsType[*csv.ParseError](err); ok {
			return nil, &lineError{h.line + fault.StartLine, fault.Err}
		}
		if err != nil {
			return nil, err
		}
		line, _ := reader.FieldPos(0)
		for i, cell := range cells {
			if bareQuotes && strings.Contains(cell, "\n") { // it has swallowed the rows that follow
				return nil, &lineError{h.line + line, errors.New("a quote is not closed")}
			}
			cells[i] = trimCell(cell)
		}
		if strings.Trim(strings.Join(cells, ""), "-=:` ") == "" || slices.Equal(cells, h.titles) {
			continue
		}
		if len(rows) == maxPoints {
			return nil, errTooManyPoints
		}
		rows = append(rows, row{h.line + line, cells})
	}
}

// trimCell also removes the marks that make a spreadsheet keep a value as text.
func trimCell(cell string) string {
	cell = strings.TrimSpace(cell)
	if inner, ok := strings.CutPrefix(cell, `="`); ok {
		return strings.TrimSuffix(inner, `"`)
	}
	if inner, ok := strings.CutPrefix(cell, "'"); ok {
		return strings.TrimSuffix(inner, "'")
	}
	return cell
}

// hashCell matches a first cell such as #N/A, #VALUE!, #### or the row number #12.
var hashCell = regexp.MustCompile(`^#(#*|\d+|N/A|[A-Z/0]+[!?])[,;\t|]`)

func isComment(line string) bool {
	line = strings.TrimSpace(line)
	return strings.HasPrefix(line, "#") && !hashCell.MatchString(line)
}

// unlessBlank returns "" for the ways in which programs write that there is no value.
func unlessBlank(text string) string {
	switch strings.ToLower(text) {
	case "-", "--", "—", "na", "n/a", "#n/a", "nan", "null", "nil", "none", `\n`:
		return ""
	}
	return text
}
