package capture

import (
	"bytes"
	"regexp"
	"strconv"
	"unicode/utf8"
)

var (
	// escapedEnd is a line end as a string literal, rsyslog or cat -v writes it.
	escapedEnd = regexp.MustCompile(`SIP/2\.0[^\\#^]*(?:\\r|\\n|#01[25]|\^M)|>(?:\\r)?\\n|xmlns(?::\w+)?=\\"`)
	escapes    = regexp.MustCompile(`\\r\\n\r?\n|\\n\r?\n|\\u[0-9a-fA-F]{4}|\\[rnt"'/\\]|#01[125]|\^M\r?`)
)

var unescaped = map[string]string{`\r`: "\r", `\n`: "\n", `\t`: "\t", "#011": "\t", "#012": "\n", "#015": "\r", "^M": "\r", "^M\r": "\r"}

// unescape turns a message that a log has put on one line back into lines. Within such a message, it does so always.
func unescape(line []byte, within bool) (lines []byte, escaped bool) {
	if !within && (!bytes.ContainsAny(line, `\#^`) || !escapedEnd.Match(line)) {
		return line, false
	}
	start := findStart(line)
	if at := bodyStart.FindIndex(line); start < 0 && at != nil {
		start = at[0]
	}
	if start > 0 && (line[start-1] == '"' || line[start-1] == '\'') {
		line = append(bytes.Clone(line[:start+closingQuote(line[start:], line[start-1])]), '\n')
	}
	return escapes.ReplaceAllFunc(line, unescapeOne), true
}

func closingQuote(text []byte, quote byte) int {
	end := len(bytes.TrimRight(text, "\r\n\"'"))
	for i := 1; i < end; i++ {
		switch {
		case text[i] == '\\':
			i++
		case text[i] != quote:
		case text[i-1] == '=': // the log leaves inner quotes as they are
			return end
		default:
			return i
		}
	}
	return end
}

func unescapeOne(escape []byte) []byte {
	if plain, found := unescaped[string(escape)]; found {
		return []byte(plain)
	}
	switch {
	case bytes.HasSuffix(escape, []byte("\n")): // the line end was both written out and kept
		return []byte("\r\n")
	case escape[1] == 'u':
		code, _ := strconv.ParseUint(string(escape[2:]), 16, 16) // the pattern allows only hex
		return utf8.AppendRune(nil, rune(code))
	}
	return escape[1:]
}
