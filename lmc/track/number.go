package track

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// decimalMark is the point or comma with which a file writes fractions. The zero value is unknown.
type decimalMark string

var (
	plainNumber = regexp.MustCompile(`^[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?$`)
	// The mark in 1,234 may start a fraction or a group of thousands.
	doubtfulNumber = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`)
	groupedNumber  = regexp.MustCompile(
		`^([+-]?[1-9]\d{0,2})(?:((?:,\d{3})+)(\.\d+)?|((?:\.\d{3})+)(,\d+)?|((?:[ '’]\d{3})+)([.,]\d+)?)$`)
	withoutGrouping = strings.NewReplacer(",", "", ".", "", " ", "", "'", "", "’", "")
)

// parseDecimal reads a number that has no groups of thousands. Unlike strconv, it refuses NaN, infinity and hex.
func parseDecimal(text string) (float64, error) {
	value, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if err != nil || !plainNumber.MatchString(text) {
		return 0, fmt.Errorf("%.40q is not a number", text)
	}
	return value, nil
}

// parse reads a number that may have groups of thousands.
func (m decimalMark) parse(text string) (float64, error) {
	parts := groupedNumber.FindStringSubmatch(text)
	if parts == nil {
		return parseDecimal(text)
	}
	whole := parts[1] + withoutGrouping.Replace(parts[2]+parts[4]+parts[6])
	if doubtfulNumber.MatchString(text) {
		if m == "" {
			return 0, fmt.Errorf("%q is ambiguous: write %s if it is whole, or %s0 if it has a fraction", text, whole, text)
		}
		if markIn(text) == m {
			return parseDecimal(text)
		}
	}
	return parseDecimal(whole + parts[3] + parts[5] + parts[7])
}

// markIn returns the mark of a plain number that has one.
func markIn(text string) decimalMark {
	if i := strings.IndexAny(text, ".,"); i >= 0 && plainNumber.MatchString(text) {
		return decimalMark(text[i : i+1])
	}
	return ""
}

// integer converts digits that a pattern has already matched. An absent group is 0.
func integer(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}
