package capture

import (
	"bytes"
	"regexp"
)

var (
	contentType   = regexp.MustCompile(`(?im)^(?:content-type|c)[ \t]*:\s*(\S+)`)
	boundary      = regexp.MustCompile(`(?i)boundary\s*=\s*(?:"([^"]+)"|([^\s;]+))`)
	prologue      = regexp.MustCompile(`(?s)^(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*>)*`)
	openingOfRoot = regexp.MustCompile(`^<([\w:.-]+)(?:\s[^<>]*?)?(/?)>`)
)

// passage gathers the lines of one message. Content-Length cannot say where that ends, since pasting changes lengths,
// so the body's own closing tag or delimiter does.
type passage struct {
	Message
	margin  []byte // what stands before each line: indentation, a mail's quote marks or a log's prefix
	escaped bool
	bare    bool // a body with no header

	lines       int
	bodyAt      int // 0 while the header lasts
	length      int // as the header has it
	closer      []byte
	closed      bool
	expectsNest bool // the next start line is that of a message/sip body
}

// add reports whether the message has ended, and then returns what is left of the line.
func (p *passage) add(whole []byte) (rest []byte, ended bool) {
	line := p.withoutMargin(whole)
	p.lines++
	switch {
	case p.closed && !isBlank(line), len(p.Data) > maxMessage:
		return whole, true
	case p.bare && p.lines == 2 && p.Data[0] == '-' && !bytes.Contains(bytes.ToLower(line), []byte("content-")):
		return whole, true
	case p.expectsNest && startsMessage(line):
		p.expectsNest = false
	case len(p.Data) > 0 && (startsMessage(line) || p.bodyAt == 0 && !p.bare && followsLogPrefix(line)):
		return whole, true
	}
	if match := contentType.FindSubmatch(line); match != nil && bytes.HasPrefix(bytes.ToLower(match[1]), []byte("message/sip")) {
		p.expectsNest = true
	}
	if !p.bare && p.bodyAt == 0 && !bytes.HasPrefix(line, []byte("<")) {
		p.Data = append(p.Data, line...)
		return nil, isBlank(line) && !p.endHeader()
	}
	if !p.bare && p.bodyAt == 0 {
		p.endHeader()
	}
	return p.addToBody(line)
}

// followsLogPrefix reports whether a line holds the start of a message, and is not a header that quotes one.
func followsLogPrefix(line []byte) bool {
	start := findStart(line)
	return start > 0 && !bytes.ContainsAny(line[:start], `"<;`)
}

// endHeader reports whether a body follows.
func (p *passage) endHeader() bool {
	p.bodyAt, p.length = len(p.Data), lengthIn(p.Data)
	if match := boundary.FindSubmatch(p.Data); match != nil {
		p.closer = []byte("--" + string(match[1]) + string(match[2]) + "--")
	}
	return p.length > 0 || contentType.Match(p.Data)
}

func (p *passage) addToBody(line []byte) (rest []byte, ended bool) {
	lineAt := len(p.Data)
	p.Data = append(p.Data, line...)
	if end := p.endIn(lineAt); end >= 0 {
		p.closed = true
		if !isBlank(p.Data[end:]) && findStart(p.Data[end:]) >= 0 { // files that were joined with no line end between
			rest, p.Data = bytes.Clone(p.Data[end:]), p.Data[:end]
			return rest, true
		}
	}
	return nil, p.closed && len(p.Data)-p.bodyAt >= p.length
}

// endIn returns where the body ends if that is after the offset, and otherwise -1.
func (p *passage) endIn(offset int) int {
	const longestPrologue, mostLines = 16 << 10, 200
	if body := p.Data[p.bodyAt:]; p.closer == nil && p.lines < mostLines {
		body = body[:min(len(body), longestPrologue)]
		rootAt := len(prologue.Find(body))
		switch root := openingOfRoot.FindSubmatch(body[rootAt:]); {
		case root != nil && len(root[2]) > 0:
			return p.bodyAt + rootAt + len(root[0])
		case root != nil:
			p.closer = []byte("</" + string(root[1]) + ">")
		case p.bare && delimiter.Match(body):
			p.closer = append(bytes.Clone(bytes.TrimSpace(body)), "--"...)
		}
	}
	at := bytes.Index(p.Data[offset:], p.closer)
	if p.closer == nil || at < 0 {
		return -1
	}
	return offset + at + len(p.closer)
}

// withoutMargin takes off what stood before the first line. Digits may differ, as in the times of a log.
func (p *passage) withoutMargin(line []byte) []byte {
	if p.lines == 0 && !p.bare && len(p.margin) == 0 { // a selection often starts after the first line's indentation
		p.margin = bytes.Clone(line[:len(line)-len(bytes.TrimLeft(line, " \t"))])
	}
	same := 0
	for same < min(len(line), len(p.margin)) && (line[same] == p.margin[same] || isDigit(line[same]) && isDigit(p.margin[same])) {
		same++
	}
	fits := same == len(p.margin) || isBlank(p.margin[same:]) && isBlank(line[same:]) // an empty line loses its last spaces
	if same == 0 || !fits {
		return line
	}
	if p.lines > 0 || !p.bare {
		p.note("indentation, quote marks or a log's prefix were taken off its lines")
	}
	return line[same:]
}

func isDigit(b byte) bool { return b >= '0' && b <= '9' }
