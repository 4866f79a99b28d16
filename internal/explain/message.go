package explain

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/mcxloc/mcxloc/sip"
)

// message is a request or a response. It is not read with the endpoint's parser, which stops at the first fault.
type message struct {
	method, uri string // of a request
	status      int
	phrase      string
	header      sip.Header
	body        []byte
}

var (
	requestLine = regexp.MustCompile(`^([A-Za-z]+)[ \t]+(\S.*?)[ \t]+((?i:SIP)/\d\.\d)$`)
	statusLine  = regexp.MustCompile(`^((?i:SIP)/\d\.\d)[ \t]+([1-9]\d\d)(?:[ \t]+(.*))?$`)
	headerName  = regexp.MustCompile("^[-\\w.!%*+`'~]+$")
)

var compactNames = map[string]string{
	"a": "Accept-Contact", "b": "Referred-By", "c": "Content-Type", "e": "Content-Encoding", "f": "From", "i": "Call-ID",
	"k": "Supported", "l": "Content-Length", "m": "Contact", "o": "Event", "r": "Refer-To", "s": "Subject", "t": "To",
	"u": "Allow-Events", "v": "Via",
}

const maxHeaderLines = 1000

func (r *reader) parseMessage(data []byte) (message, bool) {
	first, _, _ := bytes.Cut(data, []byte("\n"))
	m, ok := r.parseStartLine(string(bytes.TrimSpace(first)))
	if !ok {
		return m, false
	}
	restored := r.restoreLineEnds(data)
	head, body := r.cutHead(restored)
	m.header = r.parseHeader(head)
	m.body = r.fitBody(m.header, body)
	return m, true
}

func (r *reader) parseStartLine(line string) (m message, ok bool) {
	var version, proper string
	if part := statusLine.FindStringSubmatch(line); part != nil {
		m.status, _ = strconv.Atoi(part[2])
		version, m.phrase = part[1], part[3]
		proper = strings.TrimSpace(version + " " + part[2] + " " + m.phrase)
	} else if part := requestLine.FindStringSubmatch(line); part != nil {
		m.method, m.uri, version = strings.ToUpper(part[1]), part[2], part[3]
		proper = part[1] + " " + m.uri + " " + version
		if m.method != part[1] {
			r.deviate("start line", "the method must be in capitals (RFC 3261 7.1)")
		}
	} else {
		return m, false
	}
	if version != "SIP/2.0" {
		r.deviate("start line", "the version must be SIP/2.0 (RFC 3261 7.1)")
	}
	if line != proper {
		r.deviate("start line", "single spaces must separate its parts (RFC 3261 7.1)")
	}
	return m, true
}

// restoreLineEnds gives pasted text the CRLF that it had on the wire.
func (r *reader) restoreLineEnds(data []byte) []byte {
	first, _, found := bytes.Cut(data, []byte("\n"))
	if !r.pasted || !found || bytes.HasSuffix(first, []byte("\r")) {
		return data
	}
	r.note("lines end in LF, as in pasted text: read as CRLF")
	return bytes.ReplaceAll(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")), []byte("\n"), []byte("\r\n"))
}

// cutHead returns the header lines, and all that follows them.
func (r *reader) cutHead(data []byte) (lines []string, body []byte) {
	offset := 0
	for line := range bytes.Lines(data) {
		text := strings.TrimRight(string(line), "\r\n")
		if offset > 0 && (strings.HasPrefix(text, "<") || strings.HasPrefix(text, "--")) {
			r.framingFault("header", "no empty line ends it (RFC 3261 7)")
			return lines, data[offset:]
		}
		if len(line) == len(text)+1 && line[len(text)] == '\n' {
			r.framingFault("header", "a line ends in LF, not CRLF (RFC 3261 7)")
		}
		if text == "" || r.pasted && strings.TrimSpace(text) == "" {
			return lines, data[offset+len(line):]
		}
		if len(lines) == maxHeaderLines {
			r.fail(fmt.Sprintf("header: it has more than %d lines", maxHeaderLines))
			return lines, nil
		}
		if offset > 0 {
			lines = append(lines, text)
		}
		offset += len(line)
	}
	// A multipart delimiter takes the last line end of a message within it.
	if !r.pasted && r.depth == 0 {
		r.deviate("header", "no empty line ends it (RFC 3261 7)")
	}
	return lines, nil
}

func (r *reader) parseHeader(lines []string) (header sip.Header) {
	for i, line := range lines {
		name, value, found := strings.Cut(line, ":")
		name = strings.TrimSpace(name)
		switch {
		case (line[0] == ' ' || line[0] == '\t') && len(header) > 0:
			last := &header[len(header)-1]
			last.Value = strings.TrimSpace(last.Value + " " + strings.TrimSpace(line))
		case found && headerName.MatchString(name):
			if full, compact := compactNames[strings.ToLower(name)]; compact {
				name = full
			}
			header = append(header, sip.Field{Name: name, Value: strings.TrimSpace(value)})
		default:
			r.deviate(fmt.Sprintf("line %d", i+2), "is not a name, a colon and a value (RFC 3261 7.3.1)")
		}
	}
	return header
}

// fitBody compares the body with Content-Length. All that came is read, so that a wrong length hides nothing.
func (r *reader) fitBody(header sip.Header, body []byte) []byte {
	const name = "Content-Length"
	text := header.Get(name)
	length, err := strconv.Atoi(text)
	content := bytes.TrimRight(body, " \t\r\n")
	switch {
	case text == "":
		if len(content) > 0 {
			r.note("Content-Length is absent, which only UDP allows (RFC 3261 20.14)")
		}
	case err != nil || length < 0:
		r.framingFault(name, "is not a number")
	case length >= len(content) && length <= len(body):
		return body[:length]
	case r.pasted && length >= len(content)-bytes.Count(content, []byte("\r\n")) && length <= len(content)+2:
		// The sender's body may have had LF ends, and pasting may have lost the last one.
	case r.depth > 0 && length > len(body) && length <= len(body)+2:
	default:
		r.framingFault(name, fmt.Sprintf("says %d bytes, and the body has %d", length, len(body)))
	}
	return body
}

// framingFault is for what pasting also causes.
func (r *reader) framingFault(place, reason string) {
	if r.pasted {
		r.note(place + ": " + reason + "; put down to pasting, and read all the same")
	} else {
		r.deviate(place, reason)
	}
}

func (m message) cseq() (number, method string) {
	parts := append(strings.Fields(m.header.Get("CSeq")), "", "")
	return parts[0], parts[1]
}

func (m message) event() string { return firstToken(m.header.Get("Event")) }
