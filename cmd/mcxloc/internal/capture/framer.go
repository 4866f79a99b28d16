package capture

import (
	"bytes"
	"regexp"
)

const (
	maxHead = 128 << 10

	tlsNote = "TLS streams cannot be read: %d. Run the role with --pcap, or decrypt in Wireshark and export the PDUs"
)

var (
	endOfHead = regexp.MustCompile(`\n\r?\n`)
	// openStartLine matches a start line whose end has not come yet.
	openStartLine = regexp.MustCompile(`^(?:[A-Z]+(?:[ /][^\n<>]*)?)?$`)
)

// framer cuts a stream into messages (RFC 3261 18.3), and finds the next one after a fault or a gap.
type framer struct {
	out    *sink
	unread map[string]int

	buffer   []byte
	origin   Message // of the latest bytes
	open     bool    // the buffer starts with a start line
	searched int     // how much of the buffer is known not to hold the end of the header
	length   int     // of the open message, or 0 until its header is whole
	nests    bool    // its body may hold another start line
	skipped  bool    // bytes before it were part of no whole message
	isSIP    bool
	opaque   bool // TLS or WebSocket
}

func (f *framer) write(data []byte, origin Message) {
	if f.opaque || !f.isSIP && f.isOpaque(data) {
		f.opaque, f.buffer = true, nil
		return
	}
	// A sender starts each message with a new segment as a rule, which shows up a Content-Length that is too large.
	if f.length > 0 && !f.nests && startsMessage(data) {
		f.finish()
	}
	f.buffer, f.origin = append(f.buffer, data...), origin
	for f.seek() && f.measure() && len(f.buffer) >= f.length {
		f.cut(f.length + f.overrun())
	}
	if len(f.buffer) > maxMessage || f.length == 0 && len(f.buffer) > maxHead {
		f.interrupt("the message is too long to be read whole")
	}
}

func (f *framer) isOpaque(data []byte) bool {
	const handshake, applicationData, major = 0x16, 0x17, 3
	switch {
	case len(data) > 4 && (data[0] == handshake || data[0] == applicationData) && data[1] == major && data[2] <= 4:
		f.unread[tlsNote]++
	case (bytes.HasPrefix(data, []byte("GET ")) || bytes.HasPrefix(data, []byte("HTTP/1.1 101"))) &&
		bytes.Contains(bytes.ToLower(data), []byte("sec-websocket-protocol: sip")):
		f.unread["WebSocket streams are not read: %d. Run the role with --pcap"]++
	default:
		return false
	}
	return true
}

// seek drops what stands before the next start line, and reports whether there is one.
func (f *framer) seek() bool {
	if f.open {
		return true
	}
	f.buffer = bytes.TrimLeft(f.buffer, "\r\n") // keep-alives
	start := findStart(f.buffer)
	f.open = start >= 0
	if !f.open {
		start = max(0, len(f.buffer)-maxStartLine)
	}
	f.buffer, f.skipped, f.isSIP = f.buffer[start:], f.skipped || start > 0, f.isSIP || f.open
	if len(f.buffer) == 0 {
		f.buffer = nil
	}
	return f.open
}

// measure reports whether the open message's length is known.
func (f *framer) measure() bool {
	if f.length > 0 {
		return true
	}
	end := endOfHead.FindIndex(f.buffer[f.searched:])
	if end == nil {
		f.searched = max(0, len(f.buffer)-2)
		return false
	}
	head := f.buffer[:f.searched+end[1]]
	f.length = len(head) + lengthIn(head)
	f.nests = bytes.HasPrefix(head, []byte("REGISTER")) || bytes.Contains(bytes.ToLower(head), []byte("message/sip"))
	return true
}

// overrun counts the bytes after the open message that start no other: the rest of a body that is longer than it says.
func (f *framer) overrun() int {
	rest := f.buffer[f.length:]
	next := bytes.TrimLeft(rest, "\r\n")
	if startsMessage(next) || openStartLine.Match(next[:min(len(next), maxStartLine)]) {
		return 0
	}
	if start := findStart(rest); start >= 0 {
		return start
	}
	return len(rest)
}

func (f *framer) cut(length int) {
	m := f.origin
	m.Partial = false
	f.emit(m, length)
}

func (f *framer) emit(m Message, length int) {
	if f.skipped {
		m.note("bytes before this message were skipped: the capture begins, or goes on, in the middle of another")
	}
	m.Data, f.buffer = bytes.Clone(f.buffer[:length]), f.buffer[length:]
	f.open, f.skipped, f.searched, f.length = false, false, 0, 0
	f.out.emit(m)
}

// finish is for a sender that has sent all that it will of the open message.
func (f *framer) finish() {
	if f.open {
		f.cut(len(f.buffer))
	}
	f.buffer = nil
}

// interrupt is for a capture that lacks the rest of the open message.
func (f *framer) interrupt(cause string) {
	if f.open {
		m := f.origin
		m.Partial = true
		m.note(cause)
		f.emit(m, len(f.buffer))
	}
	f.buffer = nil
}
