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

const maxParts = 32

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

// Parts splits a multipart body; any other is its own only part. Unlike mime/multipart, it takes LF line ends and a
// missing closing delimiter, as real clients send them.
func (b Body) Parts() ([]Body, error) {
	if len(bytes.TrimSpace(b.Data)) == 0 {
		return nil, nil
	}
	if !strings.HasPrefix(b.MediaType(), "multipart/") {
		return []Body{b}, nil
	}
	boundary, _ := parameter(b.Type, "boundary")
	if boundary == "" {
		return nil, Refuse(StatusBadRequest, "the multipart Content-Type has no boundary")
	}
	sections := splitAtDelimiters(b.Data, []byte("--"+boundary))
	if len(sections) == 0 {
		return nil, Refuse(StatusBadRequest, "the multipart body does not hold the boundary that Content-Type names")
	}
	if len(sections) > maxParts {
		return nil, Refuse(StatusTooLarge, "the multipart body has more than 32 parts")
	}
	parts := make([]Body, len(sections))
	for i, section := range sections {
		parts[i] = readPart(section)
	}
	return parts, nil
}

// splitAtDelimiters stops at one section more than is allowed.
func splitAtDelimiters(data, delimiter []byte) [][]byte {
	var sections [][]byte
	start, offset := -1, 0
	closeSection := func(end int) {
		if start >= 0 && len(bytes.TrimSpace(data[start:end])) > 0 {
			sections = append(sections, bytes.TrimSuffix(bytes.TrimSuffix(data[start:end], []byte("\n")), []byte("\r")))
		}
	}
	for line := range bytes.Lines(data) {
		rest, delimits := bytes.CutPrefix(bytes.TrimSpace(line), delimiter)
		if delimits && (len(rest) == 0 || string(rest) == "--") {
			closeSection(offset)
			if len(rest) > 0 || len(sections) > maxParts {
				return sections
			}
			start = offset + len(line)
		}
		offset += len(line)
	}
	closeSection(len(data))
	return sections
}

func readPart(section []byte) Body {
	part := Body{Data: section}
	inType := false
	for line := range bytes.Lines(section) {
		text := strings.TrimSpace(string(line))
		if strings.HasPrefix(text, "<") { // the empty line was left out
			break
		}
		part.Data = part.Data[len(line):]
		if text == "" {
			break
		}
		name, value, found := strings.Cut(text, ":")
		switch {
		case found:
			if inType = strings.EqualFold(fullName(strings.TrimSpace(name)), "Content-Type"); inType {
				part.Type = strings.TrimSpace(value)
			}
		case inType && len(part.Type) < maxIdentity: // a folded line
			part.Type += text
		}
	}
	return part
}
