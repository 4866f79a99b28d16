package sip

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
)

const (
	wholeBody = 0 // in place of a part's number
	bareLF    = "a line ends in LF, not CRLF"
)

// splitter reads one multipart body.
type splitter struct{ deviations []Deviation }

func (s *splitter) deviate(part int, reason string) {
	if slices.ContainsFunc(s.deviations, func(d Deviation) bool { return d.Reason == reason }) {
		return
	}
	place := "multipart"
	if part != wholeBody {
		place += "/" + strconv.Itoa(part)
	}
	s.deviations = append(s.deviations, Deviation{place, reason})
}

func endsInBareLF(text []byte) bool {
	return bytes.HasSuffix(text, []byte("\n")) && !bytes.HasSuffix(text, []byte("\r\n"))
}

// sections appends what stands between the delimiters. It stops at one section more than is allowed.
func (s *splitter) sections(sections [][]byte, data, delimiter []byte) [][]byte {
	start, offset := -1, 0
	closeSection := func(end int) {
		if start >= 0 && len(bytes.TrimSpace(data[start:end])) > 0 {
			sections = append(sections, bytes.TrimSuffix(bytes.TrimSuffix(data[start:end], []byte("\n")), []byte("\r")))
		}
	}
	for line := range bytes.Lines(data) {
		rest, delimits := bytes.CutPrefix(bytes.TrimSpace(line), delimiter)
		if delimits && (len(rest) == 0 || string(rest) == "--") {
			// The line end before a delimiter belongs to it (RFC 2046 5.1.1).
			if endsInBareLF(line) || endsInBareLF(data[:offset]) {
				s.deviate(wholeBody, bareLF)
			}
			if line[0] != '-' {
				s.deviate(wholeBody, "a delimiter is indented")
			}
			closeSection(offset)
			if len(rest) > 0 || len(sections) > maxParts {
				return sections
			}
			start = offset + len(line)
		}
		offset += len(line)
	}
	s.deviate(wholeBody, "the closing delimiter is missing")
	closeSection(len(data))
	return sections
}

// part takes the header off a section.
func (s *splitter) part(number int, section []byte) Body {
	part := Body{Data: section}
	inType := false
	if rest, usual := bytes.CutPrefix(section, []byte("Content-Type: ")); usual {
		if mediaType, data, _ := bytes.Cut(rest, []byte("\n")); bytes.HasSuffix(mediaType, []byte("\r")) && bytes.HasPrefix(data, []byte("\r\n")) {
			return Body{string(bytes.TrimSpace(mediaType)), data[len("\r\n"):]}
		}
	}
	for line := range bytes.Lines(section) {
		text := strings.TrimSpace(string(line))
		if strings.HasPrefix(strings.TrimPrefix(text, "\ufeff"), "<") && !isFoldedAddress(line) {
			s.deviate(number, "no empty line ends the header")
			break
		}
		if endsInBareLF(line) {
			s.deviate(number, bareLF)
		}
		part.Data = part.Data[len(line):]
		if text == "" {
			break
		}
		name, value, found := strings.Cut(text, ":")
		name = strings.TrimSpace(name)
		folded := line[0] == ' ' || line[0] == '\t'
		switch {
		case found && strings.EqualFold(fullName(name), "Content-Type"):
			if part.Type, inType = strings.TrimSpace(value), true; len(name) == 1 {
				s.deviate(number, "Content-Type has its compact name, which MIME lacks")
			}
		case found && !folded:
			inType = false
		default:
			if !folded {
				s.deviate(number, "a header line has no colon")
			}
			if inType && len(part.Type) < maxIdentity {
				part.Type += text
			}
		}
	}
	return part
}

// isFoldedAddress tells the continuation of a Content-ID from the start of a document.
func isFoldedAddress(line []byte) bool {
	text := bytes.TrimSpace(line)
	return line[0] != '<' && bytes.Contains(text, []byte("@")) && bytes.Count(text, []byte("<")) == 1 && !bytes.Contains(text, []byte(" "))
}
