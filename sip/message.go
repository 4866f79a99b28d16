package sip

import (
	"bytes"
	"errors"
	"slices"
	"strconv"
	"strings"

	sipgo "github.com/emiago/sipgo/sip"
)

// Method is a SIP method.
type Method string

// The methods that roles use.
const (
	Message   Method = "MESSAGE"
	Notify    Method = "NOTIFY"
	Options   Method = "OPTIONS"
	Publish   Method = "PUBLISH"
	Register  Method = "REGISTER"
	Subscribe Method = "SUBSCRIBE"
)

// Request is a request to send. The endpoint adds Via and Max-Forwards, and those of From, To, Call-ID, CSeq and
// P-Asserted-Identity that the header lacks.
type Request struct {
	Method Method
	URI    string
	Header Header
	Body   Body

	nextCSeq func() uint32 // set where CSeq counts across requests
}

// Response is a final answer with a 2xx status.
type Response struct {
	Status Status
	Header Header

	lost <-chan struct{} // closed when the connection that it came on ends; nil over UDP
	flow flow            // that the request took
}

// message is a request or a response as it came off the wire.
type message struct {
	method Method // empty in a response
	uri    string
	status Status
	header Header
	body   []byte
	head   int      // its length on the wire
	fault  *Refusal // why a request cannot be served
}

// No header is parsed ahead of its use, so one that we never read cannot spoil a request.
var parser = sipgo.NewParser(sipgo.WithHeadersParsers(map[string]sipgo.HeaderParser{}))

var errNotSIP = errors.New("not a SIP message")

// parseHead reads the start line and the header lines, up to and including the empty line.
func parseHead(head []byte) (*message, error) {
	if m := plainHead(head); m != nil {
		return m, nil
	}
	return parseAnyHead(head)
}

func parseAnyHead(head []byte) (*message, error) {
	if bytes.Count(head, []byte("\n")) != bytes.Count(head, []byte("\r\n")) {
		head = bytes.ReplaceAll(bytes.ReplaceAll(head, []byte("\r\n"), []byte("\n")), []byte("\n"), []byte("\r\n"))
	}
	parsed, _, err := parser.ParseHeaders(head, false)
	if err != nil {
		return salvage(head)
	}
	m := &message{head: len(head)}
	var lines []sipgo.Header
	switch parsed := parsed.(type) {
	case *sipgo.Request:
		m.method, m.uri, lines = Method(parsed.Method), parsed.Recipient.String(), parsed.Headers()
		if !strings.EqualFold(parsed.SipVersion, "SIP/2.0") {
			m.fault = Refuse(StatusVersionNotSupported, "only SIP/2.0 is spoken")
		}
	case *sipgo.Response:
		m.status, lines = Status(parsed.StatusCode), parsed.Headers()
	}
	m.header = make(Header, len(lines))
	for i, line := range lines {
		m.header[i] = Field{fullName(line.Name()), line.Value()}
	}
	return m, nil
}

// salvage reads enough of a malformed request to answer it with 400.
func salvage(head []byte) (*message, error) {
	lines := strings.Split(strings.TrimSpace(string(head)), "\r\n")
	method, _, _ := strings.Cut(lines[0], " ")
	if method == "" || !onlyOf(method, "") || !strings.Contains(lines[0], "SIP/") {
		return nil, errNotSIP
	}
	m := &message{method: Method(method), fault: Refuse(StatusBadRequest, "the request line is malformed")}
	for i, line := range lines[1:] {
		name, value, found := strings.Cut(line, ":")
		if !found || strings.Contains(line, "\r") {
			m.fault = Refuse(StatusBadRequest, "header line "+strconv.Itoa(i+1)+" is malformed")
			continue
		}
		m.header = append(m.header, Field{fullName(strings.TrimSpace(name)), strings.TrimSpace(value)})
	}
	return m, nil
}

// contentLength returns -1 if the header is absent, and false if it is malformed. Two that differ are malformed, since
// a proxy that believed the other one has passed on a body that we would read as a request.
func (m *message) contentLength() (int64, bool) {
	text := m.header.Get("Content-Length")
	if slices.ContainsFunc(m.header, func(f Field) bool { return f.is("Content-Length") && f.Value != text }) {
		return 0, false
	}
	if text == "" {
		return -1, true
	}
	length, err := strconv.ParseInt(text, 10, 64)
	return length, err == nil && length >= 0
}

func (h Header) cseq() (uint32, Method, bool) {
	var fields [2]string
	count := 0
	for field := range strings.FieldsSeq(h.Get("CSeq")) {
		fields[count%2] = field
		count++
	}
	if count != 2 {
		return 0, "", false
	}
	number, err := strconv.ParseUint(fields[0], 10, 32)
	return uint32(number), Method(strings.ToUpper(fields[1])), err == nil
}

var lineBreaks = strings.NewReplacer("\r", " ", "\n", " ")

// sizeOf is the length that serialize gives, or a few bytes more.
func sizeOf(startLine string, header Header, body Body) int {
	size := len(startLine) + len(body.Type) + len(body.Data) + len("\r\nContent-Type: \r\nContent-Length: 1234567\r\n\r\n")
	for _, field := range header {
		size += len(field.Name) + len(field.Value) + len(": \r\n")
	}
	return size
}

func serialize(startLine string, header Header, body Body) []byte {
	return appendRest(appendLine(make([]byte, 0, sizeOf(startLine, header, body)), startLine, ""), header, body)
}

// appendRest appends header lines, and all that follows the last of them.
func appendRest(out []byte, header Header, body Body) []byte {
	for _, field := range header {
		out = appendLine(appendText(out, field.Name), ": ", field.Value)
	}
	if len(body.Data) > 0 {
		out = appendLine(out, "Content-Type: ", body.Type)
	}
	out = strconv.AppendInt(append(out, "Content-Length: "...), int64(len(body.Data)), 10)
	return append(append(out, "\r\n\r\n"...), body.Data...)
}

func appendLine(out []byte, lead, text string) []byte {
	return append(appendText(appendText(out, lead), text), "\r\n"...)
}

// appendText keeps a text from ending its line.
func appendText(out []byte, text string) []byte {
	if strings.IndexByte(text, '\n') >= 0 || strings.IndexByte(text, '\r') >= 0 {
		text = lineBreaks.Replace(text)
	}
	return append(out, text...)
}
