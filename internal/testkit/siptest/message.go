// Package siptest is a SIP peer for tests. It sends and takes literal text over loopback, and shares no code with the
// product, so that a fault in one does not hide in the other.
package siptest

import (
	"fmt"
	"strconv"
	"strings"
)

// Message is a request or a response as it came.
type Message struct {
	Start     string   // the request line or status line
	Lines     []string // the header lines
	Body      string
	Transport string // as given to New

	peer  *Peer
	reply func([]byte) error
}

func parse(head, body string) *Message {
	lines := strings.Split(strings.TrimSpace(head), "\r\n")
	return &Message{Start: lines[0], Lines: lines[1:], Body: body}
}

// Headers returns the value of each header line of a name.
func (m *Message) Headers(name string) []string {
	var values []string
	for _, line := range m.Lines {
		if key, value, _ := strings.Cut(line, ":"); strings.EqualFold(key, name) {
			values = append(values, strings.TrimSpace(value))
		}
	}
	return values
}

// Header returns the first header line of a name, or "".
func (m *Message) Header(name string) string {
	if values := m.Headers(name); len(values) > 0 {
		return values[0]
	}
	return ""
}

// Status returns a response's code, and 0 for a request.
func (m *Message) Status() int {
	rest, isResponse := strings.CutPrefix(m.Start, "SIP/2.0 ")
	if !isResponse {
		return 0
	}
	code, _, _ := strings.Cut(rest, " ")
	status, _ := strconv.Atoi(code)
	return status
}

// Method returns a request's method.
func (m *Message) Method() string {
	method, _, _ := strings.Cut(m.Start, " ")
	return method
}

// CSeq returns the number in CSeq.
func (m *Message) CSeq() int {
	number, _, _ := strings.Cut(m.Header("CSeq"), " ")
	cseq, _ := strconv.Atoi(number)
	return cseq
}

// String returns the message's text.
func (m *Message) String() string {
	return m.Start + "\n" + strings.Join(m.Lines, "\n") + "\n\n" + m.Body
}

// Reply answers a request the way that it came, with further header lines. An untagged To gets the tag "peer".
func (m *Message) Reply(status int, lines ...string) {
	m.peer.t.Helper()
	m.replyWith(status, "", lines)
}

// ReplyWith is Reply with a body.
func (m *Message) ReplyWith(status int, contentType, body string) {
	m.peer.t.Helper()
	m.replyWith(status, body, []string{"Content-Type: " + contentType})
}

func (m *Message) replyWith(status int, body string, lines []string) {
	m.peer.t.Helper()
	text := fmt.Sprintf("SIP/2.0 %d Test\r\n", status)
	for _, name := range []string{"Via", "From", "To", "Call-ID", "CSeq"} {
		for _, value := range m.Headers(name) {
			if name == "To" && !strings.Contains(value, ";tag=") {
				value += ";tag=peer"
			}
			text += name + ": " + value + "\r\n"
		}
	}
	for _, line := range lines {
		text += m.peer.expand(line) + "\r\n"
	}
	if err := m.reply(fmt.Appendf(nil, "%sContent-Length: %d\r\n\r\n%s", text, len(body), body)); err != nil {
		m.peer.t.Logf("answering %s: %v", m.Start, err)
	}
}
