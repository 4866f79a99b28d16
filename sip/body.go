package sip

import (
	"bytes"
	"crypto/rand"
	"strings"
)

// Body is a message's body, or one part of it.
type Body struct {
	Type string // the Content-Type, with its parameters
	Data []byte
}

const (
	maxParts   = 32 // at all levels together
	maxNesting = 4
)

// MediaType returns the type in lower case and without parameters.
func (b Body) MediaType() string { return token(b.Type) }

// Charset returns the type's charset parameter, or "".
func (b Body) Charset() string {
	charset, _ := parameter(b.Type, "charset")
	return charset
}

// Multipart joins parts in the form that every known peer reads: an unquoted boundary, and CRLF. One part stays alone.
func Multipart(parts ...Body) Body {
	switch len(parts) {
	case 0:
		return Body{}
	case 1:
		return parts[0]
	}
	boundary := "b" + rand.Text()[:16]
	var data []byte
	for _, part := range parts {
		data = append(data, "--"+boundary+"\r\nContent-Type: "+part.Type+"\r\n\r\n"...)
		data = append(append(data, part.Data...), "\r\n"...)
	}
	return Body{"multipart/mixed;boundary=" + boundary, append(data, "--"+boundary+"--\r\n"...)}
}

// Deviation is a departure from MIME (RFC 2045, RFC 2046) that Split could read past. It quotes nothing of the body.
type Deviation struct {
	Place  string // "multipart", or "multipart/2" for the second part
	Reason string
}

// Parts is Split for a caller that has no use for the deviations.
func (b Body) Parts() ([]Body, error) {
	parts, _, err := b.Split()
	return parts, err
}

// Split splits a multipart body, and each multipart in it; any other is its own only part. Unlike mime/multipart, it
// takes LF line ends and a missing closing delimiter, as real clients send them. Each kind of deviation is named once,
// where it first occurs.
func (b Body) Split() ([]Body, []Deviation, error) {
	if len(bytes.TrimSpace(b.Data)) == 0 {
		return nil, nil, nil
	}
	if !b.isMultipart() {
		return []Body{b}, nil, nil
	}
	var s splitter
	parts, err := s.appendParts(make([]Body, 0, 2), b, 1)
	if err != nil {
		return nil, nil, err
	}
	return parts, s.deviations, nil
}

func (b Body) isMultipart() bool { return strings.HasPrefix(b.MediaType(), "multipart/") }

// appendParts appends the parts of a multipart body that lies at some depth.
func (s *splitter) appendParts(parts []Body, b Body, depth int) (_ []Body, err error) {
	boundary, _ := parameter(b.Type, "boundary")
	switch {
	case depth > maxNesting:
		return nil, Refuse(StatusTooLarge, "multipart bodies are nested more than 4 deep")
	case boundary == "":
		return nil, Refuse(StatusBadRequest, "the multipart Content-Type has no boundary")
	case strings.ContainsAny(boundary, `()<>@,:\/[]?= `) && !strings.Contains(b.Type, `"`+boundary+`"`):
		s.deviate(wholeBody, "a boundary with such marks needs quotes")
	}
	sections := s.sections(make([][]byte, 0, 4), b.Data, []byte("--"+boundary))
	if len(sections) == 0 {
		return nil, Refuse(StatusBadRequest, "the multipart body does not hold the boundary that Content-Type names")
	}
	for _, section := range sections {
		if len(parts) == maxParts {
			return nil, Refuse(StatusTooLarge, "the multipart body has more than 32 parts")
		}
		part := s.part(len(parts)+1, section)
		if !part.isMultipart() {
			parts = append(parts, part)
		} else if parts, err = s.appendParts(parts, part, depth+1); err != nil {
			return nil, err
		}
	}
	return parts, nil
}
