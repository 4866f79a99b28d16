package xmlschema

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// value is the text of an element or an attribute. An absent value reads as zero.
type value struct {
	node      node
	attribute string // its name, if it is one
	text      string
	present   bool
}

func (v value) what() string {
	if v.attribute == "" {
		return "the value"
	}
	return "attribute " + v.attribute
}

func (v value) fail(reason string) { v.node.fail(v.what() + " " + reason) }

// expectSpelling is given one of the schema's words, never the document's.
func (v value) expectSpelling(word string) {
	if v.text != word {
		v.node.deviate(v.what() + " should be spelled " + word)
	}
}

func (v value) required() value {
	if v.text == "" && v.node.present() {
		v.fail("is missing")
	}
	return v
}

func (v value) short() string {
	if len(v.text) > maxText {
		v.node.failAs(ErrLimit, fmt.Sprintf("%s is longer than %d bytes", v.what(), maxText))
	}
	return v.text
}

func (v value) uri() URI { return URI(v.short()) }

func (v value) integer(low, high int64) int64 {
	if !v.present {
		return 0
	}
	n, err := strconv.ParseInt(v.text, 10, 64)
	if err != nil || n < low || n > high {
		v.fail(fmt.Sprintf("must be a whole number from %d to %d", low, high))
		return 0
	}
	return n
}

// optional reads an integer whose absence differs from zero.
func optional[T ~int | ~int16 | ~uint8](v value, low, high int64) *T {
	if v.text == "" {
		return nil
	}
	return new(T(v.integer(low, high)))
}

const maxSeconds = math.MaxInt32

func (v value) seconds() time.Duration { return time.Duration(v.integer(0, maxSeconds)) * time.Second }

func (v value) boolean() bool {
	switch word := strings.ToLower(v.text); word {
	case "true", "1", "false", "0", "":
		v.expectSpelling(word)
		return word == "true" || word == "1"
	}
	v.fail("must be true or false")
	return false
}

// flag reads an element that means true by being there.
func (v value) flag() bool { return v.present && (v.text == "" || v.boolean()) }

func (v value) time() time.Time {
	if v.text == "" {
		return time.Time{}
	}
	text := strings.ToUpper(v.text)
	if text != v.text {
		v.node.deviate(v.what() + " should be in capitals")
	}
	if date, clock, spaced := strings.Cut(text, " "); spaced { // the time of receipt would pass an old fix off as new
		v.node.deviate(v.what() + " should have a T between date and time")
		text = date + "T" + clock
	}
	text, endOfDay := strings.Replace(text, "T24:00:00", "T00:00:00", 1), strings.Contains(text, "T24:00:00")
	t, err := time.Parse(time.RFC3339Nano, text)
	if err != nil { // xs:dateTime allows a time without a zone, which is taken as UTC
		t, err = time.Parse("2006-01-02T15:04:05", text)
	}
	if endOfDay { // which xs:dateTime allows too
		t = t.AddDate(0, 0, 1)
	}
	if t = t.UTC(); err != nil || !hasFourDigitYear(t) {
		v.fail("must be a time such as 2026-03-01T09:30:00Z")
		return time.Time{}
	}
	return t
}

// oneOf reads an enumeration in any letter case, with or without hyphens.
func oneOf[T ~string](v value, allowed ...T) T {
	if v.text == "" {
		return ""
	}
	for _, word := range allowed {
		if sameLetters(string(word), v.text) {
			v.expectSpelling(string(word))
			return word
		}
	}
	v.fail(mustBeOneOf(allowed))
	return ""
}

func mustBeOneOf[T ~string](allowed []T) string {
	words := make([]string, len(allowed))
	for i, word := range allowed {
		words[i] = string(word)
	}
	return "must be one of " + strings.Join(words, ", ")
}
