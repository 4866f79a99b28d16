package sip

import (
	"iter"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Field is one header line.
type Field struct {
	Name  string
	Value string
}

// Header is a message's header lines in order. Names compare in any letter case, and compact forms are spelled out.
type Header []Field

var compactForms = map[string]string{
	"a": "Accept-Contact", "c": "Content-Type", "e": "Content-Encoding", "f": "From", "i": "Call-ID", "k": "Supported",
	"l": "Content-Length", "m": "Contact", "o": "Event", "t": "To", "u": "Allow-Events", "v": "Via",
}

func fullName(name string) string {
	if len(name) == 1 {
		if full, ok := compactForms[strings.ToLower(name)]; ok {
			return full
		}
	}
	return name
}

func (f Field) is(name string) bool {
	return len(f.Name) == len(name) && strings.EqualFold(f.Name, name)
}

// Get returns the first line of a name, or "".
func (h Header) Get(name string) string {
	for _, field := range h {
		if field.is(name) {
			return field.Value
		}
	}
	return ""
}

// lines returns the values of all lines of a name, whole.
func (h Header) lines(name string) (values []string) {
	for _, field := range h {
		if field.is(name) {
			values = append(values, field.Value)
		}
	}
	return values
}

// identities returns those of the addresses in all lines of a name that can be read.
func (h Header) identities(name string) (identities []Identity) {
	for _, field := range h {
		if !field.is(name) {
			continue
		}
		for value := range itemsOf(field.Value, ',') {
			if address, err := parseNameAddr(value); err == nil {
				if identity, err := address.identity(); err == nil {
					identities = append(identities, identity)
				}
			}
		}
	}
	return identities
}

// List returns the comma-separated values of all lines of a name.
func (h Header) List(name string) []string {
	var values []string
	for _, field := range h {
		if field.is(name) {
			values = slices.AppendSeq(values, itemsOf(field.Value, ','))
		}
	}
	return values
}

func splitOutsideQuotes(text string, separator byte) []string {
	return slices.Collect(itemsOf(text, separator))
}

// itemsOf splits where the separator is neither quoted nor in angle brackets, and drops empty items.
func itemsOf(text string, separator byte) iter.Seq[string] {
	return func(yield func(string) bool) {
		for rest := text; rest != ""; {
			end := separatorIn(rest, separator)
			if item := strings.TrimSpace(rest[:end]); item != "" && !yield(item) {
				return
			}
			rest = rest[min(end+1, len(rest)):]
		}
	}
}

// separatorIn returns the length of the text if it has none.
func separatorIn(text string, separator byte) int {
	if at := strings.IndexByte(text, separator); at < 0 {
		return len(text)
	} else if isUnquoted(text[:at]) {
		return at
	}
	quoted, bracketed := false, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case quoted && c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '<', c == '>':
			bracketed = c == '<'
		case c == separator && !bracketed:
			return i
		}
	}
	return len(text)
}

// token returns a value without its parameters, in lower case.
func token(value string) string {
	first, _, _ := strings.Cut(value, ";")
	return strings.ToLower(strings.TrimSpace(first))
}

// parameter returns a header parameter without its quotes. Those of a URI in angle brackets do not count.
func parameter(value, name string) (string, bool) {
	leading := !strings.HasPrefix(value, ";")
	for item := range itemsOf(value, ';') {
		if leading {
			leading = false
			continue
		}
		if key, text, _ := strings.Cut(item, "="); strings.EqualFold(strings.TrimSpace(key), name) {
			return strings.Trim(strings.TrimSpace(text), `"`), true
		}
	}
	return "", false
}

// longestExpiry is the largest value of Expires (RFC 3261 20.19). TS 24.379 uses it to mean "for ever".
const longestExpiry = (1<<32 - 1) * time.Second

func parseSeconds(text string) (time.Duration, bool) {
	if text == "" || strings.Trim(text, "0123456789") != "" {
		return 0, false
	}
	// A value out of range comes back as the largest, which is what the RFC asks for.
	n, _ := strconv.ParseUint(text, 10, 32)
	return time.Duration(n) * time.Second, true
}

func formatSeconds(d time.Duration) string {
	return strconv.FormatInt(int64((min(max(d, 0), longestExpiry)+time.Second-1)/time.Second), 10)
}

// quote makes any text a quoted string that cannot end its header line.
func quote(text string) string {
	var out strings.Builder
	out.WriteByte('"')
	for _, r := range text {
		switch {
		case r == '"', r == '\\':
			out.WriteByte('\\')
		case r < ' ', r == 0x7F:
			r = ' '
		}
		out.WriteRune(r)
	}
	out.WriteByte('"')
	return out.String()
}

// unquote returns the content of the quoted string in a value, or the value if it has none.
func unquote(value string) string {
	start := strings.IndexByte(value, '"')
	if start < 0 {
		return value
	}
	var out strings.Builder
	for i := start + 1; i < len(value) && value[i] != '"'; i++ {
		if value[i] == '\\' && i+1 < len(value) {
			i++
		}
		out.WriteByte(value[i])
	}
	return out.String()
}
